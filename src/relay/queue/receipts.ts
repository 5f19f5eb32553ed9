import { tagOf, type Message } from '../../message/message';
import { RECEIPT_STATES, type Receipt } from '../../message/protocol';
import type { Store, Transaction } from '../storage/store';
import type { DeliveryState } from '../storage/tables';
import { DEFAULT_TTL_MS } from './draft';
import { fanOut } from './fan-out';
import {
  CLOSED,
  insertMessage,
  isMessageId,
  messageOf,
  stopRinging,
  UNDELIVERED,
  type MessageRow,
} from './messages';
import { newMessageId } from './publish';

/** The first acknowledgement stops the ringing, and the message's other phones are told. */
async function acknowledge(transaction: Transaction, seq: number, phoneId: number): Promise<void> {
  const { db, nextTime } = transaction;
  const row = await db
    .updateTable('messages')
    .set({ acknowledged_at: Date.now() })
    .where('seq', '=', seq)
    .where('acknowledged_at', 'is', null)
    .returningAll()
    .executeTakeFirst();
  if (!row) return;
  await stopRinging(transaction, row);
  const original = messageOf(row);
  if (original.command || (original.priority < 5 && !original.ring)) return;
  const command: Message = {
    id: newMessageId(),
    topic: original.topic,
    title: '',
    body: '',
    priority: original.priority,
    time: nextTime(original.time),
    tag: tagOf(original),
    command: 'acknowledged',
    ref: original.id,
  };
  const timing = { expires_at: command.time + DEFAULT_TTL_MS, ring_every: null, ring_until: null };
  const others = db
    .selectFrom('deliveries')
    .select('phone_id')
    .where('message_seq', '=', seq)
    .where('phone_id', '!=', phoneId);
  await fanOut(transaction, await insertMessage(db, command, timing), command, others);
}

async function record(
  transaction: Transaction,
  phoneId: number,
  { seq, ring }: Pick<MessageRow, 'seq' | 'ring'>,
  receipt: Receipt,
): Promise<void> {
  const { db } = transaction;
  // The lock keeps the next ring from starting between this read and the update below.
  const current = ring
    ? await db.selectFrom('messages').select('ring').where('seq', '=', seq).forUpdate().executeTakeFirst()
    : undefined;
  const earlier: DeliveryState[] = [
    ...UNDELIVERED,
    'expired',
    ...RECEIPT_STATES.slice(0, RECEIPT_STATES.indexOf(receipt.state)),
  ];
  const confirms = receipt.state === 'acknowledged' || (receipt.ring ?? Infinity) >= (current?.ring ?? 0);
  const delivery = db
    .updateTable('deliveries')
    .where('message_seq', '=', seq)
    .where('phone_id', '=', phoneId);
  const { numUpdatedRows: advanced } = await delivery
    .set({ state: receipt.state, reason: null, updated_at: Date.now(), ...(confirms && CLOSED) })
    .where('state', 'in', earlier)
    .executeTakeFirstOrThrow();
  if (!advanced && ring && confirms) await delivery.set(CLOSED).execute();
  if (advanced && receipt.state === 'acknowledged') await acknowledge(transaction, seq, phoneId);
}

/** A state only moves forward, and only for the phone's own deliveries. */
export function recordReceipts(store: Store, phoneId: number, receipts: Receipt[]): Promise<void> {
  return store.write(async (transaction) => {
    const { db } = transaction;
    for (const receipt of receipts.filter(({ id }) => isMessageId(id))) {
      const row = await db
        .selectFrom('messages')
        .select(['seq', 'ring'])
        .where('id', '=', receipt.id)
        .executeTakeFirst();
      if (row) await record(transaction, phoneId, row, receipt);
    }
    if (receipts.some(({ via }) => via === 'push')) {
      await db
        .updateTable('phones')
        .set({ arrived_at: Date.now(), unanswered_since: null })
        .where('id', '=', phoneId)
        .execute();
    }
  });
}
