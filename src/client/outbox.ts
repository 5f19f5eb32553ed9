import { MAX_RECEIPTS, type Receipt } from '../message/protocol';
import type { Client } from './client';
import { callRelay } from './server';
import { getState } from './store/state';
import { result } from './store/steps';

/** Sends every waiting receipt. One leaves the outbox only when the relay has taken it. */
export async function sendReceipts(client: Client): Promise<void> {
  for (;;) {
    const { link, receipts, keys } = await client.db.read(function* (stores) {
      return {
        link: (yield* getState(stores)).link,
        receipts: yield* result<Receipt[]>(stores.outbox.getAll(null, MAX_RECEIPTS)),
        keys: yield* result<number[]>(stores.outbox.getAllKeys(null, MAX_RECEIPTS)),
      };
    });
    if (link.kind !== 'relay' || !receipts.length) return;
    await callRelay(client, link, 'POST', 'device/receipts', { body: { receipts } });
    await client.db.write((stores) => result(stores.outbox.delete(IDBKeyRange.upperBound(keys.pop()))));
  }
}

export async function hasReceipts(client: Client): Promise<boolean> {
  return (await client.db.read((stores) => result<number>(stores.outbox.count()))) > 0;
}
