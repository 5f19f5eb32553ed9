import { appNotice } from '../message/notice';
import { readPayload } from '../message/payload';
import { optional } from '../platform/waiting';
import type { Client } from './client';
import { showNotice } from './notifications';
import { codeOf } from './problem';
import { receive } from './receive';
import { DEFAULT_STATE, readState } from './store/state';
import { sync } from './sync';

/** An empty push from a relay means "come and fetch". From any other backend it is itself the news. */
function receiveEmptyPush(client: Client): Promise<unknown> {
  return optional(() => readState(client.db)).then((state) => {
    const { link, phrases } = state || DEFAULT_STATE;
    if (link.kind !== 'relay') return receivePush(client, JSON.stringify(phrases.newMessage));
    return sync(client).then(
      (failure) =>
        failure && failure !== 'unpaired' && showNotice(client.platform, appNotice(phrases.openToRead)),
    );
  });
}

/** Stores, alerts, and only then uses the network: for the receipt, and for any message whose push was lost. */
export function receivePush(client: Client, payload: string): Promise<unknown> {
  if (!payload.trim()) return receiveEmptyPush(client);
  return receive(client, [readPayload(payload)]).then(() => sync(client), codeOf);
}
