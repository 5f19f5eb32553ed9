// What the owner does to the inbox.
import { SUMMARY_TAG } from '../message/notice';
import type { Client } from './client';
import { closeNotices } from './notifications';
import { sendReceipts } from './outbox';
import { codeOf } from './problem';
import {
  askRow,
  askTagged,
  changeRow,
  putRow,
  removeRow,
  report,
  totalOf,
  writeInbox,
  type Inbox,
} from './store/inbox';
import type { Row } from './store/schema';
import type { Settings } from './store/state';

/** Resolves once it is stored. Notifications and receipts follow, and the outbox keeps what cannot be sent. */
export function edit(client: Client, work: (inbox: Inbox) => void): Promise<void> {
  return writeInbox(client.db, work).then((inbox) => {
    client.platform.announceChange();
    if (!totalOf(inbox.counts, 'unread')) inbox.stale.add(SUMMARY_TAG);
    void closeNotices(client.platform, inbox.stale);
    if (inbox.hasReported) sendReceipts(client).catch(codeOf);
  });
}

/** Walks the rows of one topic, or of all, so that only one is in memory at a time. */
function editEach(
  client: Client,
  topic: string | undefined,
  work: (inbox: Inbox, row: Row) => void,
): Promise<void> {
  const range = topic === undefined ? null : IDBKeyRange.bound([topic], [topic, Infinity]);
  return edit(client, (inbox) =>
    inbox.ask<IDBCursorWithValue | null>(inbox.stores.messages.index('topic').openCursor(range), (cursor) => {
      if (cursor) work(inbox, cursor.value as Row);
      return !!cursor;
    }),
  );
}

function read(inbox: Inbox, row: Row): void {
  if (!row.unread) return;
  changeRow(inbox, row, { unread: 0 });
  if (!row.partial) report(inbox, { id: row.id, state: 'read', ring: row.ring });
}

export function setRead(client: Client, id: string, isRead: boolean): Promise<void> {
  return edit(client, (inbox) =>
    askRow(inbox, id, (row) => row && (isRead ? read(inbox, row) : changeRow(inbox, row, { unread: 1 }))),
  );
}

export function markAllRead(client: Client, topic?: string): Promise<void> {
  return editEach(client, topic, read);
}

export function clearInbox(client: Client, topic?: string): Promise<void> {
  return editEach(client, topic, removeRow);
}

/** Resolves to the row, which `restore` takes back. */
export function remove(client: Client, id: string): Promise<Row | undefined> {
  let removed: Row | undefined;
  return edit(client, (inbox) =>
    askRow(inbox, id, (row) => {
      removed = row;
      if (row) removeRow(inbox, row);
    }),
  ).then(() => removed);
}

/** Puts a row back and calls `done`, unless it is there or a later message has its tag. */
export function putBack(inbox: Inbox, row: Row, done?: () => void): void {
  askRow(inbox, row.id, (present) =>
    askTagged(inbox, row.tag, (tagged) => {
      const rival = tagged.find((other) => other.topic === row.topic);
      if (present || (rival && rival.time >= row.time)) return;
      putRow(inbox, row, rival);
      if (done) done();
    }),
  );
}

/** Resolves to whether it did. */
export function restore(client: Client, row: Row): Promise<boolean> {
  let restored = false;
  return edit(client, (inbox) => putBack(inbox, row, () => (restored = true))).then(() => restored);
}

/** A smaller inbox size takes effect in the same transaction. */
export function changeSettings(client: Client, changes: Partial<Settings>): Promise<void> {
  return edit(client, (inbox) => (inbox.changes.settings = { ...inbox.state.settings, ...changes }));
}
