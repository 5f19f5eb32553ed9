import { sql, type SelectQueryBuilder } from 'kysely';
import type { Message } from '../../message/message';
import { EVERY_TOPIC } from '../names';
import type { Transaction } from '../storage/store';
import type { Sql, Tables } from '../storage/tables';
import { READY } from './leases';

/** A query for the ids of the phones that a message goes to. */
export type Audience = SelectQueryBuilder<Tables, 'phone_topics' | 'deliveries', { phone_id: number }>;

/** At the same priority, a message for no more phones than this overtakes a broadcast. */
const SMALL_AUDIENCE = 100;

/** A new delivery's `push_at`, in a query that joins `phones`. */
export const READY_IF_SUBSCRIBED = sql<
  number | null
>`case when endpoint is not null and gone = 0 then ${sql.lit(READY)} end`;

/** Wakes the pushers, and the long-polls of the topic's phones. */
export function announceDeliveries({ announce }: Transaction, topic: string): void {
  announce('queue');
  announce(`topic:${topic}`);
  announce(`topic:${EVERY_TOPIC}`);
}

export function followersOf(db: Sql, topic: string): Audience {
  return db.selectFrom('phone_topics').select('phone_id').where('topic', 'in', [topic, EVERY_TOPIC]);
}

export async function sizeOf(db: Sql, audience: Audience): Promise<number> {
  const query = db.selectFrom(audience.as('audience')).select(db.fn.countAll<number>().as('size'));
  return (await query.executeTakeFirstOrThrow()).size;
}

/** Queues a message for each phone of the audience inside the database, and returns how many they are. */
export async function fanOut(
  transaction: Transaction,
  seq: number,
  message: Message,
  audience: Audience,
): Promise<number> {
  const rank = sql`${(5 - message.priority) * 2} + (
    select count(*) from (select 1 from ${audience} as audience limit 1 offset ${sql.lit(SMALL_AUDIENCE)}) as beyond)`;
  const { numAffectedRows } = await sql`
    insert into deliveries (message_seq, phone_id, state, reason, pending, push_at, service_id, rank, updated_at)
    select ${seq}, id, 'queued',
      case when endpoint is null then 'no subscription' when gone = 1 then 'subscription gone' end, 1,
      ${READY_IF_SUBSCRIBED}, service_id, ${rank}, ${Date.now()}
    from ${audience} as audience join phones on phones.id = audience.phone_id`.execute(transaction.db);
  announceDeliveries(transaction, message.topic);
  return Number(numAffectedRows);
}
