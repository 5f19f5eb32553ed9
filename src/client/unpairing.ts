// The end of a pairing, as far as the worker takes part in it.
import { appNotice } from '../message/notice';
import { oneByOne } from '../platform/waiting';
import { changeState } from './changes';
import type { Client } from './client';
import { showNotice } from './notifications';
import { codeOf } from './problem';
import { callServer } from './server';
import {
  isSameLink,
  readState,
  type Link,
  type RelayAccess,
  type RelayLink,
  type State,
} from './store/state';
import type { Transaction } from './store/transaction';
import { reconcile } from './subscription';

/** The changes that make `reconcile` start over, with a new endpoint. */
export function retire({ confirmed, retired }: State): Partial<State> {
  return {
    retired: confirmed ? confirmed.endpoint : retired,
    confirmed: null,
    pushProblem: null,
    pushSilent: false,
  };
}

/** Forgets all that belonged to the old link, and its endpoint too, since the old server knows it. */
export function relink(transaction: Transaction, link: Link): Partial<State> {
  transaction.stores.outbox.clear();
  return { ...retire(transaction.state), link, syncProblem: null, lastSync: 0 };
}

/** Tells relays that this phone has left. Those that cannot be reached are told another time. It never fails. */
export function sendFarewells(client: Client): Promise<unknown> {
  function tell(relay: RelayAccess): Promise<unknown> {
    const done = (): Promise<void> =>
      changeState(client, (state) => ({
        farewells: state.farewells.filter((other) => other.token !== relay.token),
      }));
    return callServer(client, relay, 'DELETE', 'device').then(done, (error: unknown) =>
      codeOf(error) === 'unpaired' ? done() : undefined,
    );
  }
  return readState(client.db)
    .then((state) => oneByOne(state.farewells, tell))
    .catch(codeOf);
}

/** The relay has removed this phone. The owner is told, because no message will come again. */
export function acceptRemoval(client: Client, link: RelayLink): Promise<unknown> {
  let news = '';
  return changeState(client, (state, transaction) => {
    if (!isSameLink(state.link, link)) return {};
    news = state.phrases.unpaired;
    return relink(transaction, { kind: 'ended', byRelay: true });
  }).then(() => Promise.all(news ? [showNotice(client.platform, appNotice(news)), reconcile(client)] : []));
}
