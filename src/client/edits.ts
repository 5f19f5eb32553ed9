// What the owner does to the inbox.
import type { Client } from './client';
import { closeNotices } from './notifications';
import { sendReceipts } from './outbox';
import { codeOf } from './problem';
import { writeInbox, type Inbox } from './store/inbox';
import type { Row } from './store/schema';
import type { Settings } from './store/state';
import { result, type Steps } from './store/steps';

/** Resolves once it is stored. Notifications and receipts follow, and the outbox keeps what cannot be sent. */
export async function edit<T>(client: Client, work: (inbox: Inbox) => Steps<T>): Promise<T> {
  const { value, inbox } = await writeInbox(client.db, work);
  client.platform.announceChange();
  void closeNotices(client.platform, inbox.staleNotices);
  if (inbox.hasReported) void sendReceipts(client).catch(codeOf);
  return value;
}

function read(inbox: Inbox, row: Row): void {
  inbox.put({ ...row, unread: 0 }, row);
  if (!row.partial) inbox.report({ id: row.id, state: 'read', ring: row.ring });
}

export function setRead(client: Client, id: string, isRead: boolean): Promise<void> {
  return edit(client, function* (inbox) {
    const row = yield* inbox.get(id);
    if (!row || isRead === !row.unread) return;
    if (isRead) read(inbox, row);
    else inbox.put({ ...row, unread: 1 }, row);
  });
}

/** Of one topic, or of all. */
export function markAllRead(client: Client, topic?: string): Promise<void> {
  return edit(client, function* (inbox) {
    const unread = inbox.stores.messages.index('unread').getAllKeys(IDBKeyRange.lowerBound([1]));
    for (const id of yield* result<string[]>(unread)) {
      const row = yield* inbox.get(id);
      if (row && (topic ?? row.topic) === row.topic) read(inbox, row);
    }
  });
}

/** Resolves to the row, which `restore` takes back. */
export function remove(client: Client, id: string): Promise<Row | undefined> {
  return edit(client, function* (inbox) {
    const row = yield* inbox.get(id);
    if (row) inbox.remove(row);
    return row;
  });
}

/** Puts a row back, unless it is there or a later message has its tag. Says whether it did. */
export function* putBack(inbox: Inbox, row: Row): Steps<boolean> {
  const rival = (yield* inbox.withTag(row.tag)).find((other) => other.topic === row.topic);
  if ((rival && rival.time >= row.time) || (yield* inbox.get(row.id))) return false;
  inbox.put(row, rival);
  return true;
}

export function restore(client: Client, row: Row): Promise<boolean> {
  return edit(client, (inbox) => putBack(inbox, row));
}

/** Of one topic, or of all. */
export function clearInbox(client: Client, topic?: string): Promise<void> {
  return edit(client, function* (inbox) {
    const range = topic === undefined ? null : IDBKeyRange.bound([topic], [topic, Infinity]);
    for (const id of yield* result<string[]>(inbox.stores.messages.index('topic').getAllKeys(range))) {
      const row = yield* inbox.get(id);
      if (row) inbox.remove(row);
    }
  });
}

/** A smaller inbox size takes effect in the same transaction. */
export function changeSettings(client: Client, changes: Partial<Settings>): Promise<void> {
  // eslint-disable-next-line require-yield -- it has nothing to wait for
  return edit(client, function* (inbox) {
    inbox.changes.settings = { ...inbox.state.settings, ...changes };
  });
}
