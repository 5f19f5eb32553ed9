import { compact } from '../../message/fields';
import type { Receipt } from '../../message/protocol';
import type { Database } from './database';
import type { Memory, Row } from './schema';
import type { State, TopicCount } from './state';
import { putState, transact, type Transaction } from './transaction';

/** The inbox inside one transaction. Every write goes through it, so the counts and the limit always hold. */
export interface Inbox extends Transaction {
  counts: TopicCount[];
  /** Written with the counts when the work is done. */
  changes: Partial<State>;
  /** Tags of the notifications that no longer stand for an unread message. */
  stale: Set<string>;
  hasReported?: boolean;
}

export function totalOf(counts: TopicCount[], of: 'total' | 'unread'): number {
  return counts.reduce((sum, count) => sum + count[of], 0);
}

function tally({ counts }: Inbox, row: Row, sign: 1 | -1): void {
  let count = counts.find((known) => known.topic === row.topic);
  if (!count) counts.push((count = { topic: row.topic, total: 0, unread: 0 }));
  count.total += sign;
  count.unread += sign * row.unread;
}

export function askRow(inbox: Inbox, id: string, take: (row?: Row) => void): void {
  inbox.ask(inbox.stores.messages.get(id), take);
}

/** The rows with this tag, in any topic. */
export function askTagged(inbox: Inbox, tag: string, take: (rows: Row[]) => void): void {
  inbox.ask(inbox.stores.messages.index('tag').getAll(tag), take);
}

export function recall(inbox: Inbox, key: string, take: (memory: Memory) => void): void {
  inbox.ask<Memory | undefined>(inbox.stores.memories.get(key), (memory) => take(memory || { key, at: 0 }));
}

export function remember(inbox: Inbox, memory: Memory, news: Partial<Memory>): void {
  inbox.stores.memories.put({ ...memory, ...news, at: Date.now() });
}

export function removeRow(inbox: Inbox, row: Row): void {
  tally(inbox, row, -1);
  inbox.stores.messages.delete(row.id);
  inbox.stale.add(row.notice);
}

/** Stores a row, in place of `earlier` if there is one. */
export function putRow(inbox: Inbox, row: Row, earlier?: Row): void {
  if (earlier && earlier.id === row.id) tally(inbox, earlier, -1);
  else if (earlier) removeRow(inbox, earlier);
  tally(inbox, row, 1);
  inbox.stores.messages.put(compact(row));
  if (!row.unread) inbox.stale.add(row.notice);
}

export function changeRow(inbox: Inbox, row: Row, changes: Partial<Row>): void {
  putRow(inbox, { ...row, ...changes }, row);
}

/** Committed with the change that it reports, so it can be neither lost nor sent too early. */
export function report(inbox: Inbox, receipt: Receipt): void {
  if (inbox.state.link.kind !== 'relay') return;
  inbox.stores.outbox.add(compact(receipt));
  inbox.hasReported = true;
}

/** Removes up to `count` rows: the oldest read ones first and, if allowed, then the oldest unread ones. */
export function evict(inbox: Inbox, count: number, unreadToo: boolean): void {
  if (count <= 0) return;
  const range = IDBKeyRange.upperBound([unreadToo ? 1 : 0, Infinity]);
  inbox.ask<IDBCursorWithValue | null>(inbox.stores.messages.index('unread').openCursor(range), (cursor) => {
    if (!cursor) return false;
    const row = cursor.value as Row;
    removeRow(inbox, row);
    inbox.changes.dropped = (inbox.changes.dropped || inbox.state.dropped) + row.unread;
    return --count > 0;
  });
}

/** Resolves to the inbox once the work has committed. */
export function writeInbox(db: Database, work: (inbox: Inbox) => void): Promise<Inbox> {
  return transact(db, 'readwrite', (transaction, give) => {
    const { state } = transaction;
    const counts = state.counts.map((count) => ({ ...count }));
    const changes: Partial<State> = {};
    const inbox: Inbox = { ...transaction, counts, changes, stale: new Set() };
    give(inbox);
    inbox.inTurn([
      () => work(inbox),
      () => evict(inbox, totalOf(counts, 'total') - (changes.settings || state.settings).inboxSize, true),
      () => putState(inbox, { ...changes, counts: counts.filter((count) => count.total) }),
    ]);
  });
}
