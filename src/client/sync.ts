// Push is the fast path; this is the guarantee.
import { readTopics, type Fields } from '../message/fields';
import { isRelayMessage, readMessage } from '../message/payload';
import type { SyncReply } from '../message/protocol';
import { changeState } from './changes';
import type { Client } from './client';
import { sendReceipts } from './outbox';
import { codeOf, problem, type ProblemCode } from './problem';
import { receive } from './receive';
import { callServer } from './server';
import { isSameLink, readState, type RelayLink, type State } from './store/state';
import { reconcile } from './subscription';
import { acceptRemoval, retire } from './unpairing';

/** A bound on one sync. The next takes the rest. */
const MAX_PAGES = 100;

/** Fetches until nothing is left, and resolves to the last reply. Only receipts make the relay turn the page. */
function fetchPages(client: Client, link: RelayLink, waitSeconds: number, page: number): Promise<Fields> {
  return callServer(client, link, 'GET', 'device/messages', undefined, waitSeconds).then((reply) => {
    if (!Array.isArray(reply.messages)) throw problem('not-a-relay');
    const messages = reply.messages.filter(isRelayMessage).map(readMessage);
    if (!messages.length) return reply;
    return receive(client, messages, link, page > 1).then(() =>
      reply.more && page < MAX_PAGES
        ? sendReceipts(client).then(() => fetchPages(client, link, 0, page + 1))
        : reply,
    );
  });
}

/** What the reply shows to be wrong with the subscription that was confirmed when it was `asked` for. */
function faultOf({ subscription }: Partial<SyncReply>, asked: State, now: State): Partial<State> | false {
  const { confirmed } = now;
  // A reply that crossed an upload says nothing about it.
  if (
    subscription === undefined ||
    !confirmed ||
    !asked.confirmed ||
    confirmed.upload !== asked.confirmed.upload
  )
    return false;
  if (!subscription || subscription.endpoint !== confirmed.endpoint) return { confirmed: null };
  return subscription.gone && retire(now);
}

/** Records a reply's news about key, topics and subscription, and repairs what they call for. */
function learn(client: Client, reply: Partial<SyncReply>, asked: State, link: RelayLink): Promise<unknown> {
  let mustRepair = false;
  return changeState(client, (now) => {
    if (!isSameLink(now.link, link)) return {};
    const current = now.link as RelayLink;
    const { vapidKey = current.vapidKey, topics = current.topics } = reply;
    const fault = faultOf(reply, asked, now);
    mustRepair = !!fault || vapidKey !== current.vapidKey;
    return {
      ...fault,
      link: { ...current, vapidKey, topics: readTopics(topics) },
      lastSync: Date.now(),
      syncProblem: null,
    };
  }).then(() => Promise.all([sendReceipts(client), mustRepair ? reconcile(client) : Promise.resolve()]));
}

function syncWith(
  client: Client,
  asked: State,
  link: RelayLink,
  waitSeconds: number,
): Promise<ProblemCode | null> {
  function record(error: unknown): Promise<ProblemCode> {
    const syncProblem = codeOf(error);
    const recording =
      syncProblem === 'unpaired'
        ? acceptRemoval(client, link)
        : changeState(client, (now) => (isSameLink(now.link, link) ? { syncProblem } : {}));
    return recording.catch(codeOf).then(() => syncProblem);
  }
  // Receipts go first, or the relay would offer their messages again. If they fail, fetching may still work.
  return sendReceipts(client)
    .catch(codeOf)
    .then(() => fetchPages(client, link, waitSeconds, 1))
    .then((reply) => learn(client, reply, asked, link))
    .then(() => null, record);
}

function syncOnce(client: Client, waitSeconds: number): Promise<ProblemCode | null> {
  client.owesSync = false;
  return readState(client.db).then(
    (state) => (state.link.kind === 'relay' ? syncWith(client, state, state.link, waitSeconds) : null),
    codeOf,
  );
}

function syncNow(client: Client, waitSeconds: number): Promise<ProblemCode | null> {
  return syncOnce(client, waitSeconds).then((failure) => (client.owesSync ? syncOnce(client, 0) : failure));
}

/**
 * Sends the receipts, fetches every message that is not yet confirmed, and repairs the subscription if the relay's
 * reply calls for it. With `waitSeconds` it long-polls. Resolves to what went wrong, if anything.
 */
export function sync(client: Client, waitSeconds?: number): Promise<ProblemCode | null> {
  if (waitSeconds) return syncNow(client, waitSeconds);
  // Held pushes come in a burst, and each asks for a sync. All who ask while one runs share the next.
  return (client.nextSync ||= client.syncing =
    client.syncing.then(() => {
      client.nextSync = undefined;
      return syncNow(client, 0);
    }));
}
