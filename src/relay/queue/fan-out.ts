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

export function followersOf(db: Sql, topic: string): Audience {
  return db.selectFrom('phone_topics').select('phone_id').where('topic', 'in', [topic, EVERY_TOPIC]);
}

export async function sizeOf(db: Sql, audience: Audience): Promise<number> {
  const query = db.selectFrom(audience.as('audience')).select(db.fn.countAll<number>().as('size'));
  return (await query.executeTakeFirstOrThrow()).size;
}

/** Queues a message for each phone of the audience inside the database, and returns how many they are. */
export async function fanOut(
  { db, announce }: Transaction,
  seq: number,
  message: Message,
  audience: Audience,
): Promise<number> {
  const size = await sizeOf(db, audience);
  if (!size) return 0;
  const rank = (5 - message.priority) * 2 + (size > SMALL_AUDIENCE ? 1 : 0);
  await sql`
    insert into deliveries (message_seq, phone_id, state, reason, pending, push_at, service_id, rank, updated_at)
    select ${seq}, id, 'queued',
      case when endpoint is null then 'no subscription' when gone = 1 then 'subscription gone' end, 1,
      case when endpoint is not null and gone = 0 then ${sql.lit(READY)} end, service_id, ${rank}, ${Date.now()}
    from ${audience} as audience join phones on phones.id = audience.phone_id`.execute(db);
  announce('queue');
  announce(`topic:${message.topic}`);
  announce(`topic:${EVERY_TOPIC}`);
  return size;
}
