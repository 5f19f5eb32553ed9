import { MAX_RECEIPTS, type Receipt } from '../message/protocol';
import type { Client } from './client';
import { callServer } from './server';
import type { RelayLink } from './store/state';
import { transact } from './store/transaction';

export function postReceipts(client: Client, link: RelayLink, receipts: Receipt[]): Promise<unknown> {
  return callServer(client, link, 'POST', 'device/receipts', { receipts });
}

/** Sends every waiting receipt. One leaves the outbox only when the relay has taken it. */
export function sendReceipts(client: Client): Promise<void> {
  const receipts: Receipt[] = [];
  let lastKey: IDBValidKey;
  return transact<RelayLink | undefined>(client.db, 'readonly', (transaction, give) => {
    const { link } = transaction.state;
    if (link.kind !== 'relay') return;
    transaction.ask<IDBCursorWithValue | null>(transaction.stores.outbox.openCursor(), (cursor) => {
      if (!cursor) return false;
      give(link);
      lastKey = cursor.key;
      return receipts.push(cursor.value as Receipt) < MAX_RECEIPTS;
    });
  }).then(
    (link) =>
      link &&
      postReceipts(client, link, receipts)
        .then(() =>
          transact(client.db, 'readwrite', ({ stores }) =>
            stores.outbox.delete(IDBKeyRange.upperBound(lastKey)),
          ),
        )
        .then(() => sendReceipts(client)),
  );
}
