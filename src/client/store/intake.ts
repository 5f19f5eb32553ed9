// What an arriving message does to the inbox, whatever the order and however often it comes.
import { tagOf, type Message } from '../../message/message';
import {
  askRow,
  askTagged,
  changeRow,
  putRow,
  recall,
  remember,
  removeRow,
  report,
  type Inbox,
} from './inbox';
import type { Memory, Row } from './schema';

export type Via = 'push' | 'sync';

/** `row` is the topic's row with the command's tag. */
function obey(inbox: Inbox, { command, time, ref }: Message, ofTag: Memory, row?: Row): void {
  const earlier = row && row.time <= time && row;
  if (command === 'delete') {
    remember(inbox, ofTag, { replacedAt: Math.max(time, ofTag.replacedAt || 0) });
    if (earlier) removeRow(inbox, earlier);
  } else if (command === 'clear') {
    remember(inbox, ofTag, { clearedAt: Math.max(time, ofTag.clearedAt || 0) });
    if (earlier) changeRow(inbox, earlier, { unread: 0 });
  } else if (command === 'acknowledged' && ref) {
    recall(inbox, ref, (memory) => remember(inbox, memory, { acknowledged: true }));
    if (!row || row.id !== ref) return;
    // It stays unread: this phone's owner has not seen it.
    changeRow(inbox, row, { acknowledged: true });
    inbox.stale.add(row.notice);
  }
}

/** Takes in a message of which all that matters has been looked up. Gives its row if it should alert. */
function takeKnown(
  inbox: Inbox,
  message: Message,
  via: Via,
  ofId: Memory,
  ofTag: Memory,
  tagged: Row[],
  held?: Row,
): Row | undefined {
  const { id, topic, time, ring = 1 } = message;
  const tag = tagOf(message);
  // The message itself, or one that it replaces.
  const earlier = tagged.find((other) => other.topic === topic);
  let row = held;
  const preview = row && row.partial && row;
  const fresh = ring > (ofId.ring || 0);
  // Only a relay's times give an order. Another backend's may be the phone's own, which can be set back.
  const ordered = inbox.state.link.kind === 'relay';

  if (fresh) remember(inbox, ofId, { ring });
  if (fresh && message.command) {
    obey(inbox, message, ofTag, earlier);
  } else if (fresh && !(ordered && time < (ofTag.replacedAt || 0))) {
    if (ordered && message.tag) remember(inbox, ofTag, { replacedAt: time });
    const tagTaken = tagged.some((other) => other.notice === tag);
    row = {
      ...((message.partial && row) || message),
      tag,
      notice: earlier ? earlier.notice : tagTaken ? `${topic}/${tag}` : tag,
      unread: time < (ofTag.clearedAt || 0) ? 0 : ofId.acknowledged && row ? row.unread : 1,
      acknowledged: ofId.acknowledged,
    };
    // Another backend may reuse an id under a new tag.
    if (held && (!earlier || earlier.id !== id)) removeRow(inbox, held);
    putRow(inbox, row, earlier);
  } else if (preview && !message.partial) {
    putRow(inbox, (row = { ...preview, ...message, tag, partial: undefined }), preview);
  }

  // Any receipt makes the relay stop offering the message, so none is sent while text is missing.
  // What the owner did in the meantime is reported now.
  if (!row || !row.partial) {
    const state = ofId.owesAcknowledgement
      ? 'acknowledged'
      : preview && !preview.unread
        ? 'read'
        : 'delivered';
    report(inbox, { id, state, ring: message.ring, via: via === 'push' || preview ? 'push' : undefined });
  }
  return fresh && row && row.unread && !row.acknowledged ? row : undefined;
}

/** Takes one message in, and passes its row to `alert` if it should alert. */
export function takeIn(inbox: Inbox, message: Message, via: Via, alert: (row: Row) => void): void {
  const { id } = message;
  if (message.command === 'test') {
    inbox.changes.lastTest = id;
    return report(inbox, { id, state: 'delivered', via: 'push' });
  }
  // Asked together and answered in order, so they cost one round trip.
  let ofId: Memory;
  let ofTag: Memory;
  let held: Row | undefined;
  askRow(inbox, id, (row) => (held = row));
  recall(inbox, id, (memory) => (ofId = memory));
  recall(inbox, `${message.topic}\n${tagOf(message)}`, (memory) => (ofTag = memory));
  askTagged(inbox, tagOf(message), (tagged) => {
    const row = takeKnown(inbox, message, via, ofId, ofTag, tagged, held);
    if (!row) return;
    inbox.stale.delete(row.notice);
    alert(row);
  });
}
