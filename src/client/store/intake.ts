// What an arriving message does to the inbox, whatever the order and however often it comes.
import { tagOf, type Message } from '../../message/message';
import type { ReceiptState } from '../../message/protocol';
import type { Inbox } from './inbox';
import type { Memory, Row } from './schema';
import type { Steps } from './steps';

export type Via = 'push' | 'sync';

/** What is known before the message is taken in. */
interface Known {
  ofId: Partial<Memory>;
  ofTag: Partial<Memory>;
  /** The topic's row with this tag: the message itself, or one that it replaces. */
  row?: Row;
  /** Another topic's notification has the tag. */
  tagTaken: boolean;
}

function tagKey(message: Message): string {
  return `${message.topic}\n${tagOf(message)}`;
}

function* lookUp(inbox: Inbox, message: Message): Steps<Known> {
  const tag = tagOf(message);
  const asked = {
    id: inbox.recall(message.id),
    tag: inbox.recall(tagKey(message)),
    rows: inbox.withTag(tag),
  };
  const rows = yield* asked.rows;
  return {
    ofId: (yield* asked.id) ?? {},
    ofTag: (yield* asked.tag) ?? {},
    row: rows.find((row) => row.topic === message.topic),
    tagTaken: rows.some((row) => row.notice === tag),
  };
}

function* obey(inbox: Inbox, command: Message, { ofTag, row }: Known): Steps<void> {
  const { time, ref } = command;
  const earlier = row && row.time <= time ? row : undefined;
  if (command.command === 'delete') {
    inbox.remember(tagKey(command), { ...ofTag, replacedAt: Math.max(time, ofTag.replacedAt ?? 0) });
    if (earlier) inbox.remove(earlier);
  } else if (command.command === 'clear') {
    inbox.remember(tagKey(command), { ...ofTag, clearedAt: Math.max(time, ofTag.clearedAt ?? 0) });
    if (earlier) inbox.put({ ...earlier, unread: 0 }, earlier);
  } else if (command.command === 'acknowledged' && ref) {
    inbox.remember(ref, { ...(yield* inbox.recall(ref)), acknowledged: true });
    if (row?.id !== ref) return;
    // It stays unread: this phone's owner has not seen it.
    inbox.put({ ...row, acknowledged: true }, row);
    inbox.staleNotices.add(row.notice);
  }
}

/** Stores a message that is new, or that rings again. Gives nothing if a later one has overtaken it. */
function store(inbox: Inbox, message: Message, { ofId, ofTag, row, tagTaken }: Known): Row | undefined {
  const tag = tagOf(message);
  // Only a relay's times give an order. Another backend's may be the phone's own, which can be set back.
  if (inbox.state.link.kind === 'relay') {
    if (message.time < (ofTag.replacedAt ?? 0)) return undefined;
    if (message.tag) inbox.remember(tagKey(message), { ...ofTag, replacedAt: message.time });
  }
  const same = row?.id === message.id ? row : undefined;
  const stored: Row = {
    ...(same && message.partial ? same : message),
    tag,
    notice: row?.notice ?? (tagTaken ? `${message.topic}/${tag}` : tag),
    unread: message.time < (ofTag.clearedAt ?? 0) ? 0 : ofId.acknowledged && same ? same.unread : 1,
    acknowledged: ofId.acknowledged,
  };
  inbox.put(stored, row);
  return stored;
}

/** What the owner did while only a preview was here could not be reported then. */
function heldBack(preview: Row | undefined, ofId: Partial<Memory>): ReceiptState {
  return ofId.owesAcknowledgement ? 'acknowledged' : preview && !preview.unread ? 'read' : 'delivered';
}

/** Takes one message in, and gives its row if it should alert. */
export function* takeIn(inbox: Inbox, message: Message, via: Via): Steps<Row | undefined> {
  const { id, ring = 1 } = message;
  if (message.command === 'test') {
    inbox.changes.lastTest = id;
    inbox.report({ id, state: 'delivered', via: 'push' });
    return undefined;
  }

  const known = yield* lookUp(inbox, message);
  const before = known.row?.id === id ? known.row : undefined;
  const preview = before?.partial ? before : undefined;
  const fresh = ring > (known.ofId.ring ?? 0);
  let row = before;
  if (fresh) {
    inbox.remember(id, { ...known.ofId, ring });
    if (message.command) yield* obey(inbox, message, known);
    else row = store(inbox, message, known);
  } else if (preview && !message.partial) {
    row = { ...preview, ...message, tag: preview.tag, partial: undefined };
    inbox.put(row, preview);
  }

  // Any receipt makes the relay stop offering the message, so none is sent while text is missing.
  if (!row?.partial) {
    const pushed = via === 'push' || preview;
    inbox.report({
      id,
      state: heldBack(preview, known.ofId),
      ring: message.ring,
      via: pushed ? 'push' : undefined,
    });
  }
  if (!fresh || !row?.unread || row.acknowledged) return undefined;
  inbox.staleNotices.delete(row.notice);
  return row;
}
