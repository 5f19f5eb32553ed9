import { sql } from 'kysely';
import { currentKey } from '../keys';
import { READY } from '../queue/leases';
import type { Store, Transaction } from '../storage/store';
import type { Sql } from '../storage/tables';
import type { Phone } from './phones';
import type { Subscription } from './subscription';

/** A longer backlog is left to sync, which sums it up in one alert. */
const MAX_PUSHED_AGAIN = 3;

const FRESH = {
  gone: 0,
  payload_limit: null,
  unanswered_since: null,
  arrived_at: null,
  push_error: null,
} as const;
const NO_SUBSCRIPTION = {
  ...FRESH,
  endpoint: null,
  p256dh: null,
  auth: null,
  service_id: null,
  vapid_key_id: null,
};

export async function serviceIdOf(db: Sql, origin: string): Promise<number> {
  const find = db.selectFrom('push_services').select('id').where('origin', '=', origin);
  const known = await find.executeTakeFirst();
  if (known) return known.id;
  await db
    .insertInto('push_services')
    .values({ origin })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
  return (await find.executeTakeFirstOrThrow()).id;
}

async function moveQueue({ db, announce }: Transaction, phoneId: number, serviceId: number): Promise<void> {
  const backlog = await db
    .selectFrom('deliveries')
    .select('message_seq')
    .where('phone_id', '=', phoneId)
    .where('pending', '=', sql.lit(1))
    .limit(MAX_PUSHED_AGAIN + 1)
    .execute();
  const again = { push_at: READY, attempts: 0, reason: null };
  await db
    .updateTable('deliveries')
    .set({
      service_id: serviceId,
      leased: 0,
      ...(backlog.length > MAX_PUSHED_AGAIN ? { push_at: null } : again),
    })
    .where('phone_id', '=', phoneId)
    .where('pending', '=', sql.lit(1))
    .execute();
  announce('queue');
}

/** A phone that paired again without unpairing would otherwise get the pushes of both pairings. */
async function takeFromOthers(
  { db, announce }: Transaction,
  phone: Phone,
  taken: Subscription,
): Promise<void> {
  const others = await db
    .updateTable('phones')
    .set(NO_SUBSCRIPTION)
    .where('endpoint', '=', taken.endpoint)
    .where('auth', '=', taken.auth)
    .where('id', '!=', phone.id)
    .returning('id')
    .execute();
  for (const { id } of others) announce(`phone:${id}`);
}

export async function subscribe(
  store: Store,
  phone: Phone,
  subscription: Subscription,
  vapidKey?: string,
): Promise<void> {
  const publicKey = vapidKey ?? (await currentKey(store)).publicKey;
  await store.write(async (transaction) => {
    const { db, announce } = transaction;
    const key = await db
      .selectFrom('vapid_keys')
      .select('id')
      .where('public_key', '=', publicKey)
      .executeTakeFirst();
    const same = (['endpoint', 'p256dh', 'auth'] as const).every(
      (field) => phone[field] === subscription[field],
    );
    if (same && !phone.gone && key?.id === phone.vapid_key_id) return;
    const serviceId = await serviceIdOf(db, new URL(subscription.endpoint).origin);
    // Nothing can be pushed under a key that this relay does not hold. `gone` makes the phone subscribe again.
    const gone = key ? 0 : 1;
    await moveQueue(transaction, phone.id, serviceId);
    await takeFromOthers(transaction, phone, subscription);
    await db
      .updateTable('phones')
      .set({ ...FRESH, ...subscription, service_id: serviceId, vapid_key_id: key?.id ?? null, gone })
      .where('id', '=', phone.id)
      .execute();
    announce(`phone:${phone.id}`);
  });
}
