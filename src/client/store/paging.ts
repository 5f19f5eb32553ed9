import { plainBody } from '../../message/markdown';
import type { Stores } from './database';
import type { Row } from './schema';
import { result, type Steps } from './steps';

export interface Filter {
  topic?: string;
  /** Every word must occur in the title, the text or the topic. */
  search?: string;
}

/** A place in the list, which is ordered newest first. It need not be a row that still exists. */
export type Place = Pick<Row, 'time' | 'id'>;

export interface Reach {
  /** With none, it starts at that end of the list from which `toward` leads away. */
  from?: Place;
  toward: 'older' | 'newer';
  inclusive?: boolean;
  count: number;
}

/** Accents are hard to type on a keypad, so search ignores them, and Arabic vowel marks too. */
function fold(text: string): string {
  const lower = text.toLowerCase();
  // Gecko 48 has `normalize` only when it was built with Intl.
  return (lower.normalize?.('NFD') ?? lower).replace(/[\u0300-\u036f\u064b-\u0655]/g, '');
}

function matcher(search = ''): (row: Row) => boolean {
  if (!search) return () => true;
  const words = fold(search).split(/\s+/);
  return (row) => {
    const text = fold(`${row.title} ${plainBody(row)} ${row.topic}`);
    return words.every((word) => text.includes(word));
  };
}

function rangeOf({ topic }: Filter, { from, toward, inclusive }: Reach): IDBKeyRange {
  const key = (...parts: (string | number)[]): IDBValidKey =>
    topic === undefined ? parts : [topic, ...parts];
  const [oldest, newest] = [key(-Infinity), key(Infinity)];
  if (!from) return IDBKeyRange.bound(oldest, newest);
  return toward === 'older'
    ? IDBKeyRange.bound(oldest, key(from.time, from.id), false, !inclusive)
    : IDBKeyRange.bound(key(from.time, from.id), newest, !inclusive);
}

/** Reads rows outward from a place, nearest first. The cost does not grow with the inbox, except in a search. */
export function* getRows(stores: Stores, filter: Filter, reach: Reach): Steps<Row[]> {
  const index = stores.messages.index(filter.topic === undefined ? 'time' : 'topic');
  const request = index.openCursor(rangeOf(filter, reach), reach.toward === 'older' ? 'prev' : 'next');
  const matches = matcher(filter.search);
  const rows: Row[] = [];
  for (;;) {
    const cursor = yield* result<IDBCursorWithValue | null>(request);
    if (!cursor) return rows;
    const row = cursor.value as Row;
    if (matches(row) && rows.push(row) === reach.count) return rows;
    cursor.continue();
  }
}

export function getRow(stores: Stores, id: string): Steps<Row | undefined> {
  return result(stores.messages.get(id));
}
