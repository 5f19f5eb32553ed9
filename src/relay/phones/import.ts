import { currentKey } from '../keys';
import { checkTopics, EVERY_TOPIC } from '../names';
import { Refusal } from '../publishing';
import type { Store } from '../storage/store';
import type { Sql } from '../storage/tables';
import { serviceIdOf } from './subscribe';
import type { Subscription } from './subscription';

const BATCH = 500;

export interface Imported {
  imported: number;
  added: number;
  updated: number;
}

async function follow(db: Sql, endpoints: string[], topic: string): Promise<void> {
  const phones = db
    .selectFrom('phones')
    .select((eb) => [eb.val(topic).as('topic'), 'id'])
    .where('endpoint', 'in', endpoints)
    // One that follows every topic would get each message twice.
    .where((eb) =>
      eb.not(
        eb.exists(
          eb
            .selectFrom('phone_topics')
            .select('topic')
            .where('topic', '=', EVERY_TOPIC)
            .whereRef('phone_id', '=', 'phones.id'),
        ),
      ),
    );
  await db
    .insertInto('phone_topics')
    .columns(['topic', 'phone_id'])
    .expression(phones)
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}

/** Returns the subscriptions whose endpoints are new. The others get their keys brought up to date. */
async function updateKnown(db: Sql, batch: Subscription[]): Promise<Subscription[]> {
  const unknown = new Map(batch.map((subscription) => [subscription.endpoint, subscription]));
  const known = await db
    .selectFrom('phones')
    .select(['id', 'endpoint', 'p256dh', 'auth', 'token_hash'])
    .where('endpoint', 'in', [...unknown.keys()])
    .execute();
  for (const phone of known) {
    const given = unknown.get(phone.endpoint ?? '');
    unknown.delete(phone.endpoint ?? '');
    // A paired phone is the authority on its own keys.
    if (!given || phone.token_hash || (given.p256dh === phone.p256dh && given.auth === phone.auth)) continue;
    await db
      .updateTable('phones')
      .set({ ...given, gone: 0, push_error: null })
      .where('id', '=', phone.id)
      .execute();
  }
  return [...unknown.values()];
}

/** Adds all of them or none. An endpoint that is already known gains the topics, so importing twice is harmless. */
export async function importPhones(
  store: Store,
  given: Subscription[],
  wantedTopics: string[],
): Promise<Imported> {
  const topics = checkTopics(wantedTopics);
  if (!topics.length) throw new Refusal('invalid', 'Give a topic for the phones to follow.');
  const subscriptions = [
    ...new Map(given.map((subscription) => [subscription.endpoint, subscription])).values(),
  ];
  const key = await currentKey(store);
  return store.write(async ({ db, lock }) => {
    await lock('import');
    const services = new Map<string, number>();
    const common = { name: '', vapid_key_id: key.id, created_at: Date.now() };
    let added = 0;
    for (let start = 0; start < subscriptions.length; start += BATCH) {
      const batch = subscriptions.slice(start, start + BATCH);
      const rows = [];
      for (const subscription of await updateKnown(db, batch)) {
        const { origin } = new URL(subscription.endpoint);
        if (!services.has(origin)) services.set(origin, await serviceIdOf(db, origin));
        rows.push({ ...common, ...subscription, service_id: services.get(origin) });
      }
      if (rows.length) await db.insertInto('phones').values(rows).execute();
      added += rows.length;
      const endpoints = batch.map(({ endpoint }) => endpoint);
      for (const topic of topics) await follow(db, endpoints, topic);
    }
    return { imported: subscriptions.length, added, updated: subscriptions.length - added };
  });
}
