// The one way in, for push and sync alike: store, then alert.
import { tagOf, type Message } from '../message/message';
import { optional, within } from '../platform/waiting';
import { alertFor, isLate, type Taken } from './alerting';
import type { Client } from './client';
import { failWith } from './problem';
import { evict, writeInbox } from './store/inbox';
import { takeIn } from './store/intake';
import type { Row } from './store/schema';
import { DEFAULT_STATE, isSameLink, readState, type RelayLink, type State } from './store/state';

/** How many read messages give way when the disk is full. They go only if the new ones then fit. */
const ROOM = 50;
/** KaiOS 2.5 keeps the CPU awake for 6 s after a push, and the alert must come within them. */
const PUSH_STORE_MS = 4000;

function ringKey(message: Message): string {
  return `${message.id} ${message.ring}`;
}

function accepts(state: State, link?: RelayLink): boolean {
  return link ? isSameLink(state.link, link) : state.link.kind !== 'ended';
}

function store(
  client: Client,
  messages: Message[],
  link: RelayLink | undefined,
  room: number,
): Promise<Taken> {
  /** By notification tag, since a later message replaces an earlier one's alert too. */
  const arrived = new Map<string, Row>();
  return writeInbox(client.db, (inbox) => {
    const { changes, state } = inbox;
    if (!accepts(state, link)) return;
    function keep(row: Row): void {
      arrived.set(row.notice, row);
      if (link && state.confirmed && isLate(row) && row.time > state.lastPush) changes.pushSilent = true;
    }
    if (!link) Object.assign(changes, { lastPush: Date.now(), pushSilent: false });
    evict(inbox, room, false);
    inbox.inTurn(messages.map((message) => () => takeIn(inbox, message, link ? 'sync' : 'push', keep)));
  }).then(({ state, stale }) => ({
    state,
    stale,
    rows: Array.from(arrived.values()).filter(
      (row) => !stale.has(row.notice) && !client.unsaved.delete(ringKey(row)),
    ),
  }));
}

/** What could not be stored alerts all the same, but not again at each retry. */
function withoutStoring({ unsaved }: Client, messages: Message[], link?: RelayLink, known?: State): Taken {
  const rows: Row[] = [];
  for (const message of messages) {
    if ((known && !accepts(known, link)) || message.command || unsaved.has(ringKey(message))) continue;
    unsaved.add(ringKey(message));
    rows.push({ ...message, tag: tagOf(message), notice: tagOf(message), unread: 1 });
  }
  return { state: known || DEFAULT_STATE, rows, stale: new Set() };
}

/**
 * Stores messages, and alerts for the new ones. If storing fails, nothing is confirmed, and it rejects after alerting.
 * `link` is the pairing under which a sync asked; a push has none. `inBacklog` says that more came just before.
 */
export function receive(
  client: Client,
  messages: Message[],
  link?: RelayLink,
  inBacklog?: boolean,
): Promise<unknown> {
  // Read first: if the write then waits for a busy database, a later read would wait behind it.
  const reading = optional(() => readState(client.db), PUSH_STORE_MS);
  const attempt = (room: number): Promise<Taken> => store(client, messages, link, room);
  // The first failure may be only a lost connection, which is no reason to evict.
  const writing = attempt(0)
    .catch(() => attempt(0))
    .catch(() => attempt(ROOM));
  const storing = link ? writing : within(PUSH_STORE_MS, writing, failWith('storage'));
  return storing
    .catch(() => reading.then((known) => withoutStoring(client, messages, link, known)))
    .then((taken) => alertFor(client, taken, inBacklog))
    .then(() => {
      client.platform.announceChange();
      return storing;
    });
}
