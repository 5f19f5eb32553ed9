// What happens to a message as time passes: it is released, rings again, and expires.
import { setImmediate } from 'node:timers/promises';
import { sql } from 'kysely';
import type { Store, Transaction } from '../storage/store';
import { announceDeliveries, READY_IF_SUBSCRIBED } from './fan-out';
import { endMessage, messageOf, nextWake, type MessageRow } from './messages';
import { findEarlier, latestTime, lockTag, release } from './publish';

const BATCH = 200;

/** It is inserted anew, so that it takes its place in the order of sync as of now. */
async function releaseScheduled(transaction: Transaction, row: MessageRow): Promise<void> {
  await transaction.db.deleteFrom('messages').where('seq', '=', row.seq).execute();
  const message = messageOf(row);
  const earlier = (await findEarlier(transaction, message)).filter(({ scheduled }) => !scheduled);
  const time = Math.max(message.time, latestTime(earlier) + 1);
  const { expires_at, ring_every, ring_until } = row;
  await release(transaction, { ...message, time }, { expires_at, ring_every, ring_until }, earlier);
}

async function ringAgain(transaction: Transaction, row: MessageRow, now: number): Promise<void> {
  const { db } = transaction;
  // After an outage, the deadline may have passed since this ring fell due.
  const late = now > (row.ring_until ?? 0) + (row.ring_every ?? 0);
  await db
    .updateTable('messages')
    .set({ wake_at: nextWake(now, row), ring: (row.ring ?? 1) + (late ? 0 : 1) })
    .where('seq', '=', row.seq)
    .execute();
  if (late) return;
  await db
    .updateTable('deliveries')
    .from('phones')
    .set({
      pending: 1,
      leased: 0,
      attempts: 0,
      service_id: sql.ref('phones.service_id'),
      push_at: READY_IF_SUBSCRIBED,
    })
    .whereRef('phones.id', '=', 'deliveries.phone_id')
    .where('message_seq', '=', row.seq)
    .execute();
  announceDeliveries(transaction, row.topic);
}

async function wake(transaction: Transaction, due: Pick<MessageRow, 'seq' | 'topic' | 'tag'>): Promise<void> {
  await lockTag(transaction, due);
  const now = Date.now();
  const row = await transaction.db
    .selectFrom('messages')
    .selectAll()
    .where('seq', '=', due.seq)
    .where('wake_at', '<=', now)
    .forUpdate()
    .skipLocked()
    .executeTakeFirst();
  if (!row) return;
  if (row.expires_at <= now) await endMessage(transaction, row, 'expired');
  else if (row.scheduled) await releaseScheduled(transaction, row);
  else await ringAgain(transaction, row, now);
}

export async function wakeDueMessages(store: Store): Promise<void> {
  const due = await store.db
    .selectFrom('messages')
    .select(['seq', 'topic', 'tag'])
    .where('wake_at', '<=', Date.now())
    .orderBy('wake_at')
    .limit(BATCH)
    .execute();
  for (const row of due) {
    await store.write((transaction) => wake(transaction, row));
    await setImmediate();
  }
}
