// A relay leases deliveries before it pushes them. If it dies, the lease runs out and another takes them.
import { sql } from 'kysely';
import type { Message } from '../../message/message';
import type { Store } from '../storage/store';
import type { Flag, Sql } from '../storage/tables';
import { messageOf } from './messages';

/** The `push_at` of a delivery that waits for nothing but its turn. */
export const READY = 0;

export interface Service {
  id: number;
  origin: string;
}

/** Where a phone is pushed to. All is null for one that was removed. */
export interface Target {
  endpoint: string | null;
  p256dh: string | null;
  auth: string | null;
  vapid_key_id: number | null;
  gone: Flag | null;
  payload_limit: number | null;
}

interface Delivery extends Target {
  message_seq: number;
  phone_id: number;
  attempts: number;
}

/** One message, leased for some of its phones. */
export interface Lease {
  seq: number;
  message: Message;
  expires: number;
  takenAt: number;
  /** Also proves ownership: whatever changes a delivery meanwhile changes its `push_at`. */
  until: number;
  deliveries: Delivery[];
}

export interface Claim {
  serviceId: number;
  limit: number;
  leaseMs: number;
  /** Phones to pass over. */
  except: number[];
}

export function servicesWithWork(db: Sql): Promise<Service[]> {
  const firstReady = sql`(
    select 1 from deliveries where push_at = ${sql.lit(READY)} and service_id = push_services.id
    order by rank limit 1)`;
  return db.selectFrom('push_services').select(['id', 'origin']).where(firstReady, 'is not', null).execute();
}

function lockReady(db: Sql, { serviceId, limit, except }: Claim): Promise<Delivery[]> {
  return db
    .selectFrom('deliveries')
    .leftJoin('phones', 'phones.id', 'phone_id')
    .select([
      'message_seq',
      'phone_id',
      'attempts',
      'endpoint',
      'p256dh',
      'auth',
      'vapid_key_id',
      'gone',
      'payload_limit',
    ])
    .where('push_at', '=', sql.lit(READY))
    .where('deliveries.service_id', '=', serviceId)
    .$if(except.length > 0, (query) => query.where('phone_id', 'not in', except))
    .orderBy(sql`rank, message_seq, phone_id`)
    .limit(limit)
    .forUpdate('deliveries')
    .skipLocked()
    .execute();
}

/** Leases the most urgent deliveries that are ready for one push service. */
export function claim(store: Store, wanted: Claim): Promise<Lease[]> {
  return store.note(async ({ db }) => {
    const ready = await lockReady(db, wanted);
    const takenAt = Date.now();
    const until = takenAt + wanted.leaseMs;
    const leases: Lease[] = [];
    for (const seq of new Set(ready.map(({ message_seq }) => message_seq))) {
      const deliveries = ready.filter(({ message_seq }) => message_seq === seq);
      const phoneIds = deliveries.map(({ phone_id }) => phone_id);
      await db
        .updateTable('deliveries')
        .set({ push_at: until, leased: 1 })
        .where('message_seq', '=', seq)
        .where('phone_id', 'in', phoneIds)
        .execute();
      const row = await db
        .selectFrom('messages')
        .select(['content', 'ring', 'expires_at'])
        .where('seq', '=', seq)
        .executeTakeFirstOrThrow();
      leases.push({ seq, message: messageOf(row), expires: row.expires_at, takenAt, until, deliveries });
    }
    return leases;
  });
}

/** Makes ready the deliveries whose back-off or lease has run out. */
export async function readyOverdue(store: Store): Promise<void> {
  const overdue = sql<boolean>`push_at > ${sql.lit(READY)} and push_at <= ${Date.now()}`;
  if (!(await store.db.selectFrom('deliveries').select('push_at').where(overdue).limit(1).executeTakeFirst()))
    return;
  await store.note(async ({ db, announce }) => {
    await db.updateTable('deliveries').set({ push_at: READY, leased: 0 }).where(overdue).execute();
    announce('queue');
  });
}

/** For a relay that has its database to itself: any lease found at its start is from before a crash. */
export async function breakLeases(store: Store): Promise<void> {
  await store.note(({ db }) =>
    db
      .updateTable('deliveries')
      .set({ push_at: READY, leased: 0 })
      .where('push_at', '>', READY)
      .where('leased', '=', 1)
      .execute(),
  );
}
