// The one way in, for push and sync alike: store, then alert.
import { tagOf, type Message } from '../message/message';
import { optional, within } from '../platform/waiting';
import { alertFor, isLate } from './alerting';
import type { Client } from './client';
import { closeNotices } from './notifications';
import { failWith } from './problem';
import { evict, writeInbox, type Inbox } from './store/inbox';
import { takeIn } from './store/intake';
import type { Row } from './store/schema';
import { DEFAULT_STATE, isSameLink, readState, type RelayLink, type State } from './store/state';

/** Stores a batch. If it rejects, nothing was stored or confirmed, and the messages will alert all the same. */
export type Store = (messages: Message[]) => Promise<void>;

/** How many read messages give way when the disk is full. They go only if the new ones then fit. */
const ROOM = 50;
/** KaiOS 2.5 keeps the CPU awake for 6 s after a push, and the alert must come within them. */
const PUSH_STORE_MS = 4000;
const LAST_READ_MS = 1000;

function ringKey(message: Message): string {
  return `${message.id} ${message.ring}`;
}

/**
 * Lets `source` store one or more batches, and then alerts for all of them together, even if it fails.
 * `link` is the pairing under which a sync asked. A push has none.
 */
export function receive<T>(
  client: Client,
  link: RelayLink | undefined,
  source: (store: Store) => Promise<T>,
): Promise<T> {
  const { db, platform, unsaved } = client;
  /** By notification tag, since a later message replaces an earlier one's alert too. */
  const arrived = new Map<string, Row>();
  const stale = new Set<string>();
  let state: State | undefined;

  const accepts = (now: State): boolean => (link ? isSameLink(now.link, link) : now.link.kind !== 'ended');

  function write(messages: Message[], room: number): Promise<void> {
    const rows: Row[] = [];
    function takeAll(inbox: Inbox): void {
      const { changes, state: now } = inbox;
      if (!accepts(now)) return;
      function keep(row: Row): void {
        rows.push(row);
        if (link && now.confirmed && isLate(row) && row.time > now.lastPush) changes.pushSilent = true;
      }
      if (!link) Object.assign(changes, { lastPush: Date.now(), pushSilent: false });
      evict(inbox, room, false);
      inbox.inTurn(messages.map((message) => () => takeIn(inbox, message, link ? 'sync' : 'push', keep)));
    }
    return writeInbox(db, takeAll).then((inbox) => {
      state = inbox.state;
      for (const row of rows) {
        stale.delete(row.notice);
        if (!unsaved.delete(ringKey(row))) arrived.set(row.notice, row);
      }
      inbox.stale.forEach((tag) => {
        stale.add(tag);
        arrived.delete(tag);
      });
    });
  }

  function keepUnsaved(messages: Message[], readable?: State): void {
    state = readable || DEFAULT_STATE;
    if (readable && !accepts(readable)) return;
    for (const message of messages) {
      if (message.command || unsaved.has(ringKey(message))) continue;
      const tag = tagOf(message);
      unsaved.add(ringKey(message));
      arrived.set(tag, { ...message, tag, notice: tag, unread: 1 });
    }
  }

  function store(messages: Message[]): Promise<void> {
    const writing = write(messages, 0).catch(() => write(messages, ROOM));
    return (link ? writing : within(PUSH_STORE_MS, writing, failWith('storage'))).catch((error: unknown) =>
      optional(() => readState(db), LAST_READ_MS).then((readable) => {
        keepUnsaved(messages, readable);
        throw error;
      }),
    );
  }

  const storing = source(store);
  return storing
    .catch(String)
    .then(() => state && alertFor(client, Array.from(arrived.values()), state))
    .then(() => {
      if (state) platform.announceChange();
      return closeNotices(platform, stale);
    })
    .then(() => storing);
}
