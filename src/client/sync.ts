// Push is the fast path; this is the guarantee.
import type { Fields } from '../message/fields';
import { isRelayMessage, readMessage } from '../message/payload';
import type { SyncReply } from '../message/protocol';
import { optional } from '../platform/waiting';
import { changeState } from './changes';
import type { Client } from './client';
import { sendReceipts } from './outbox';
import { acceptRemoval, readTopics } from './pairing';
import { codeOf, problem, type ProblemCode } from './problem';
import { Reception } from './receive';
import { callRelay } from './server';
import { isSameLink, readState, type RelayLink, type State } from './store/state';
import { reconcile } from './subscription';

/** A bound on one sync. The next takes the rest. */
const MAX_PAGES = 100;

/** What the reply shows to be wrong with the subscription that was confirmed when it was asked for. */
function lessonsOf(reply: Fields, asked: State, now: State, link: RelayLink): Partial<State> {
  const { vapidKey = link.vapidKey, topics, subscription } = reply as Partial<SyncReply>;
  const lessons: Partial<State> = { link: { ...link, vapidKey, topics: readTopics(topics ?? link.topics) } };
  const { confirmed } = now;
  // A reply that crossed an upload says nothing about it.
  if (subscription === undefined || !confirmed || confirmed.upload !== asked.confirmed?.upload)
    return lessons;
  if (subscription?.endpoint !== confirmed.endpoint) return { ...lessons, confirmed: null };
  return subscription.gone ? { ...lessons, confirmed: null, retired: confirmed.endpoint } : lessons;
}

/** Fetches until nothing is left, and resolves to the last reply. Only receipts make the relay turn the page. */
async function fetchAll(client: Client, link: RelayLink, waitSeconds: number): Promise<Fields> {
  const reception = new Reception(client, 'sync', link);
  try {
    for (let page = 1; ; page++) {
      const wait = page === 1 && waitSeconds ? `?wait=${waitSeconds}` : '';
      const reply = await callRelay(client, link, 'GET', `device/messages${wait}`, { waitSeconds });
      if (!Array.isArray(reply.messages)) throw problem('not-a-relay');
      const messages = reply.messages
        .filter(isRelayMessage)
        .map((fields) => readMessage(fields, { id: '', time: 0 }));
      if (messages.length) await reception.store(messages);
      if (!reply.more || page === MAX_PAGES) return reply;
      await sendReceipts(client);
    }
  } finally {
    await reception.alert();
  }
}

async function exchange(client: Client, asked: State, link: RelayLink, waitSeconds: number): Promise<void> {
  // Receipts go first, or the relay would offer their messages again. If they fail, fetching may still work.
  await sendReceipts(client).catch(codeOf);
  const reply = await fetchAll(client, link, waitSeconds);
  let mustRepair = false;
  await changeState(client, (now) => {
    if (now.link.kind !== 'relay' || !isSameLink(now.link, link)) return {};
    const lessons = lessonsOf(reply, asked, now, now.link);
    mustRepair = lessons.confirmed === null || (reply.vapidKey ?? now.link.vapidKey) !== now.link.vapidKey;
    return { ...lessons, lastSync: Date.now(), syncProblem: null };
  });
  await Promise.all([mustRepair ? reconcile(client) : Promise.resolve(), sendReceipts(client)]);
}

/**
 * Sends the receipts, fetches every message that is not yet confirmed, and repairs the subscription if the relay's
 * reply calls for it. With `waitSeconds` it long-polls. Resolves to what went wrong, if anything.
 */
export async function sync(client: Client, waitSeconds = 0): Promise<ProblemCode | null> {
  const state = await optional(() => readState(client.db));
  if (!state) return 'storage';
  const { link } = state;
  if (link.kind !== 'relay') return null;
  try {
    await exchange(client, state, link, waitSeconds);
    return null;
  } catch (error) {
    const syncProblem = codeOf(error);
    await (
      syncProblem === 'unpaired'
        ? acceptRemoval(client, link)
        : changeState(client, (now) => (isSameLink(now.link, link) ? { syncProblem } : {}))
    ).catch(codeOf);
    return syncProblem;
  }
}
