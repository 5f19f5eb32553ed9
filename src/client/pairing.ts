import { appNotice } from '../message/notice';
import type { Phrases } from '../message/phrases';
import { changeState } from './changes';
import type { Client } from './client';
import { showNotice } from './notifications';
import { codeOf, problem } from './problem';
import { callRelay } from './server';
import { isSameLink, readState, type Link, type RelayLink, type State } from './store/state';
import type { Stores } from './store/database';
import { reconcile } from './subscription';

export function readTopics(value: unknown): string[] {
  return Array.isArray(value) ? value.filter((topic): topic is string => typeof topic === 'string') : [];
}

/** Forgets all that belonged to the old link. Its endpoint is retired, since the old server knows it. */
function relink(state: State, stores: Stores, link: Link): Partial<State> {
  stores.outbox.clear();
  const retired = state.confirmed?.endpoint ?? state.retired;
  return {
    link,
    retired,
    confirmed: null,
    pushProblem: null,
    syncProblem: null,
    pushSilent: false,
    lastSync: 0,
  };
}

/** Trades a code for a token. Subscribing comes after, by `reconcile`: sync works without it. */
export async function pair(client: Client, url: string, code: string): Promise<void> {
  const { token, vapidKey, topics } = await callRelay(client, { url }, 'POST', 'pair', { body: { code } });
  if (typeof token !== 'string' || typeof vapidKey !== 'string') throw problem('not-a-relay');
  const link: RelayLink = {
    kind: 'relay',
    url,
    token,
    vapidKey,
    topics: readTopics(topics),
    wantsPush: true,
  };
  await changeState(client, (state, stores) => relink(state, stores, link));
}

/** Links the phone to the owner's own backend, or follows a new package to another address or key. */
export function linkToBackend(client: Client, url: string, vapidKey: string | undefined): Promise<void> {
  return changeState(client, (state, stores) => {
    const old = state.link.kind === 'backend' ? state.link : undefined;
    if (old?.url === url && old.vapidKey === vapidKey) return {};
    return relink(state, stores, { kind: 'backend', url, vapidKey, wantsPush: old?.wantsPush ?? true });
  });
}

/** Tells relays that this phone has left. Those that cannot be reached are told another time. */
export async function sendFarewells(client: Client): Promise<void> {
  for (const relay of (await readState(client.db)).farewells) {
    const told = await callRelay(client, relay, 'DELETE', 'device').then(
      () => true,
      (error: unknown) => codeOf(error) === 'unpaired',
    );
    if (!told) continue;
    await changeState(client, ({ farewells }) => ({
      farewells: farewells.filter(({ token }) => token !== relay.token),
    }));
  }
}

/** Takes effect at once, even offline, and keeps the inbox. `catchUp` then unsubscribes and tells the relay. */
export function unpair(client: Client): Promise<void> {
  return changeState(client, (state, stores) => {
    const { link, farewells } = state;
    return {
      ...relink(state, stores, { kind: 'ended', byRelay: false }),
      farewells: link.kind === 'relay' ? farewells.concat({ url: link.url, token: link.token }) : farewells,
    };
  });
}

/** The relay has removed this phone. The owner is told, because no message will come again. */
export async function acceptRemoval(client: Client, link: RelayLink): Promise<void> {
  let phrases: Phrases | undefined;
  await changeState(client, (state, stores) => {
    if (!isSameLink(state.link, link)) return {};
    phrases = state.phrases;
    return relink(state, stores, { kind: 'ended', byRelay: true });
  });
  if (!phrases) return;
  await showNotice(client.platform, appNotice(phrases.unpaired));
  await reconcile(client);
}
