import { compact } from '../../message/fields';
import type { Receipt } from '../../message/protocol';
import type { Database, Stores } from './database';
import type { Memory, Row } from './schema';
import { getState, putState, type State, type TopicCount } from './state';
import { result, type Steps } from './steps';

/** The inbox inside one transaction. Every write goes through it, so the counts and the limit always hold. */
export class Inbox {
  /** Tags of the notifications that no longer stand for an unread message. */
  readonly staleNotices = new Set<string>();
  /** Written with the counts when the work is done. */
  readonly changes: Partial<State> = {};
  hasReported = false;
  private readonly counts: TopicCount[];

  constructor(
    readonly stores: Stores,
    readonly state: State,
  ) {
    this.counts = state.counts.map((count) => ({ ...count }));
  }

  total(): number {
    return totalOf(this.counts, 'total');
  }

  get(id: string): Steps<Row | undefined> {
    return result(this.stores.messages.get(id));
  }

  /** In any topic. */
  withTag(tag: string): Steps<Row[]> {
    return result(this.stores.messages.index('tag').getAll(tag));
  }

  recall(key: string): Steps<Memory | undefined> {
    return result(this.stores.memories.get(key));
  }

  remember(key: string, memory: Partial<Memory>): void {
    this.stores.memories.put({ ...memory, key, at: Date.now() });
  }

  /** Stores a row, in place of `earlier` if there is one. */
  put(row: Row, earlier?: Row): void {
    if (earlier?.id === row.id) this.count(earlier, -1);
    else if (earlier) this.remove(earlier);
    this.count(row, 1);
    this.stores.messages.put(compact(row));
    if (!row.unread) this.staleNotices.add(row.notice);
  }

  remove(row: Row): void {
    this.count(row, -1);
    this.stores.messages.delete(row.id);
    this.staleNotices.add(row.notice);
  }

  /** Committed with the change that it reports, so it can be neither lost nor sent too early. */
  report(receipt: Receipt): void {
    if (this.state.link.kind !== 'relay') return;
    this.stores.outbox.add(compact(receipt));
    this.hasReported = true;
  }

  /** Removes up to `count` rows: the oldest read ones first and, if allowed, then the oldest unread ones. */
  *evict(count: number, unreadToo: boolean): Steps<void> {
    if (count <= 0) return;
    const range = IDBKeyRange.upperBound([unreadToo ? 1 : 0, Infinity]);
    const request = this.stores.messages.index('unread').openCursor(range);
    for (let left = count; left > 0; left--) {
      const cursor = yield* result<IDBCursorWithValue | null>(request);
      if (!cursor) return;
      const row = cursor.value as Row;
      this.remove(row);
      if (row.unread) this.changes.dropped = (this.changes.dropped ?? this.state.dropped) + 1;
      if (left > 1) cursor.continue();
    }
  }

  *finish(): Steps<void> {
    const { inboxSize } = this.changes.settings ?? this.state.settings;
    yield* this.evict(this.total() - inboxSize, true);
    putState(this.stores, this.state, {
      ...this.changes,
      counts: this.counts.filter((count) => count.total),
    });
  }

  private count({ topic, unread }: Row, sign: 1 | -1): void {
    let count = this.counts.find((known) => known.topic === topic);
    if (!count) this.counts.push((count = { topic, total: 0, unread: 0 }));
    count.total += sign;
    count.unread += sign * unread;
  }
}

export function totalOf(counts: TopicCount[], of: 'total' | 'unread'): number {
  return counts.reduce((sum, count) => sum + count[of], 0);
}

export function writeInbox<T>(
  db: Database,
  work: (inbox: Inbox) => Steps<T>,
): Promise<{ value: T; inbox: Inbox }> {
  return db.write(function* (stores) {
    const inbox = new Inbox(stores, yield* getState(stores));
    const value = yield* work(inbox);
    yield* inbox.finish();
    return { value, inbox };
  });
}
