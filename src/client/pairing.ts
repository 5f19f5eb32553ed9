// What the owner does to the link with a server.
import { readTopics } from '../message/fields';
import { changeState } from './changes';
import type { Client } from './client';
import { problem, type ProblemCode } from './problem';
import { callServer } from './server';
import { isLinked, type RelayLink } from './store/state';
import { reconcile } from './subscription';
import { relink, retire } from './unpairing';

/** Trades a code for a token. Subscribing comes after, by `reconcile`: sync works without it. */
export function pair(client: Client, url: string, code: string): Promise<void> {
  return callServer(client, { url }, 'POST', 'pair', { code }).then(({ token, vapidKey, topics }) => {
    if (typeof token !== 'string' || typeof vapidKey !== 'string') throw problem('not-a-relay');
    const link: RelayLink = {
      kind: 'relay',
      url,
      token,
      vapidKey,
      topics: readTopics(topics),
      wantsPush: true,
    };
    return changeState(client, (_state, transaction) => relink(transaction, link));
  });
}

/** Links the phone to the owner's own backend, or follows a new package to another address or key. */
export function linkToBackend(client: Client, url: string, vapidKey: string | undefined): Promise<void> {
  return changeState(client, ({ link }, transaction) => {
    const old = link.kind === 'backend' && link;
    if (old && old.url === url && old.vapidKey === vapidKey) return {};
    return relink(transaction, { kind: 'backend', url, vapidKey, wantsPush: !old || old.wantsPush });
  });
}

/** Subscribes afresh, with a new endpoint, or unsubscribes. The pairing stays, and so sync goes on. */
export function setPush(client: Client, wantsPush: boolean): Promise<ProblemCode | null> {
  return changeState(client, (state) =>
    isLinked(state.link) ? { ...retire(state), link: { ...state.link, wantsPush } } : {},
  ).then(() => reconcile(client));
}

/** Takes effect at once, even offline, and keeps the inbox. `catchUp` then unsubscribes and tells the relay. */
export function unpair(client: Client): Promise<void> {
  return changeState(client, ({ link, farewells }, transaction) => ({
    ...relink(transaction, { kind: 'ended', byRelay: false }),
    farewells: link.kind === 'relay' ? farewells.concat({ url: link.url, token: link.token }) : farewells,
  }));
}
