import { appNotice } from '../message/notice';
import { readPayload, type Defaults } from '../message/payload';
import { optional } from '../platform/waiting';
import type { Client } from './client';
import { showNotice } from './notifications';
import { Reception } from './receive';
import { DEFAULT_STATE, readState } from './store/state';
import { sync } from './sync';

function defaults(): Defaults {
  const [high = 0, low = 0] = Array.from(crypto.getRandomValues(new Uint32Array(2)));
  return { id: high.toString(36) + low.toString(36), time: Date.now() };
}

/** An empty push from a relay means "come and fetch". From any other backend it is itself the news. */
async function receiveEmptyPush(client: Client): Promise<void> {
  const { link, phrases } = (await optional(() => readState(client.db))) ?? DEFAULT_STATE;
  if (link.kind !== 'relay') return receivePush(client, JSON.stringify({ body: phrases.newMessage }));
  const failure = await sync(client);
  if (failure && failure !== 'unpaired') await showNotice(client.platform, appNotice(phrases.openToRead));
}

/** Stores, alerts, and only then uses the network: for the receipt, and for any message whose push was lost. */
export async function receivePush(client: Client, payload: string): Promise<void> {
  if (!payload.trim()) return receiveEmptyPush(client);
  const reception = new Reception(client, 'push');
  const stored = await reception.store([readPayload(payload, defaults())]).then(
    () => true,
    () => false,
  );
  await reception.alert();
  if (stored) await sync(client);
}
