// The one way to a subscription.
import { optional, within } from '../platform/waiting';
import { changeState } from './changes';
import type { Client } from './client';
import { codeOf, failWith, nameOf, problem, type ProblemCode } from './problem';
import { callRelay, callServer } from './server';
import { isLinked, isSameLink, readState, type BackendLink, type RelayLink, type State } from './store/state';
import { decodeKey, isSameKey } from './vapid-key';

/** KaiOS gives up after 10 s by itself. Chromium never does when it cannot reach its push service. */
const PUSH_SERVICE_MS = 15000;
const WORKER_MS = 10000;

const BY_PERMISSION = { unsupported: 'unsupported', denied: 'denied', default: 'not-asked' } as const;

function causeOf(client: Client, error: unknown): ProblemCode {
  const name = nameOf(error);
  if (name === 'NotAllowedError') return 'denied';
  if (name === 'InvalidAccessError' || name === 'InvalidCharacterError') return 'bad-key';
  if (name === 'InvalidStateError') return 'other-key';
  if (name === 'NotSupportedError') return 'unsupported';
  const code = codeOf(error, 'push-service');
  return (code === 'push-service' || code === 'timeout') && !client.platform.isOnline() ? 'offline' : code;
}

async function pushManagerOf({ platform }: Client): Promise<PushManager> {
  const registering = platform.registration().catch(failWith('no-worker'));
  const { pushManager } = await within(WORKER_MS, registering, failWith('no-worker'));
  if (!pushManager) throw problem('unsupported');
  return pushManager;
}

async function dropSubscription(pushManager: PushManager): Promise<void> {
  await (await pushManager.getSubscription())?.unsubscribe();
}

async function liveSubscription(
  pushManager: PushManager,
  state: State,
  vapidKey?: string,
): Promise<PushSubscription> {
  const key = vapidKey ? decodeKey(vapidKey) : undefined;
  const held = await pushManager.getSubscription();
  if (held) {
    const heldKey = held.options?.applicationServerKey;
    // Where a subscription does not tell its key, the one that was confirmed with it stands in.
    const rightKey = heldKey === undefined ? state.confirmed?.vapidKey === vapidKey : isSameKey(heldKey, key);
    if (rightKey && held.endpoint !== state.retired) return held;
    await held.unsubscribe();
  }
  return pushManager.subscribe({ userVisibleOnly: true, ...(key && { applicationServerKey: key }) });
}

async function repair(client: Client, state: State, link: RelayLink | BackendLink): Promise<Partial<State>> {
  const permission = client.platform.permission();
  if (permission !== 'granted') throw problem(BY_PERMISSION[permission]);
  const { vapidKey } = link;
  const subscribing = liveSubscription(await pushManagerOf(client), state, vapidKey);
  const subscription = await within(PUSH_SERVICE_MS, subscribing, failWith('timeout'));
  const { endpoint } = subscription;
  const json = subscription.toJSON();
  const body = link.kind === 'relay' ? { endpoint, keys: json.keys, vapidKey } : json;
  const upload = JSON.stringify(body);
  if (upload === state.confirmed?.upload && endpoint !== state.retired) return {};
  await (link.kind === 'relay'
    ? callRelay(client, link, 'PUT', 'device/subscription', { body })
    : callServer(client, { method: 'POST', url: link.url, body }));
  return { confirmed: { endpoint, vapidKey, upload }, retired: null, pushSilent: false };
}

async function reconcileNow(client: Client): Promise<ProblemCode | null> {
  const state = await readState(client.db);
  const { link } = state;
  if (link.kind === 'none') return null;
  if (!isLinked(link) || !link.wantsPush) {
    if (client.platform.permission() === 'granted') {
      await optional(async () => dropSubscription(await pushManagerOf(client)));
    }
    return null;
  }
  const outcome = await repair(client, state, link).then(
    (changes) => ({ ...changes, pushProblem: null }),
    (error: unknown) => ({ pushProblem: causeOf(client, error) }),
  );
  await changeState(client, (now) => (isSameLink(now.link, link) && wantsPush(now) ? outcome : {}));
  return outcome.pushProblem;
}

export function wantsPush({ link }: State): boolean {
  return isLinked(link) && link.wantsPush;
}

/**
 * Compares the live subscription with the wanted key and with what the server last confirmed, and repairs the
 * difference. It is safe to call at any time, from page or worker. Resolves to what stands in the way, if anything.
 */
export function reconcile(client: Client): Promise<ProblemCode | null> {
  const turn = client.reconciling.then(() => reconcileNow(client)).catch(codeOf);
  client.reconciling = turn;
  return turn;
}

/** Subscribes afresh, with a new endpoint, or unsubscribes. The pairing stays, and so sync goes on. */
export async function setPush(client: Client, wanted: boolean): Promise<ProblemCode | null> {
  await changeState(client, ({ link, confirmed, retired }) =>
    isLinked(link)
      ? {
          link: { ...link, wantsPush: wanted },
          retired: confirmed?.endpoint ?? retired,
          confirmed: null,
          pushProblem: null,
          pushSilent: false,
        }
      : {},
  );
  return reconcile(client);
}
