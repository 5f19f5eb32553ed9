// The one way to a subscription.
import { optional, within } from '../platform/waiting';
import { changeState } from './changes';
import type { Client } from './client';
import { codeOf, failWith, nameOf, problem, type ProblemCode } from './problem';
import { callServer } from './server';
import {
  isLinked,
  isSameLink,
  readState,
  wantsPush,
  type BackendLink,
  type RelayLink,
  type State,
} from './store/state';
import { decodeKey, isSameKey } from './vapid-key';

/** KaiOS gives up after 10 s by itself. Chromium never does when it cannot reach its push service. */
const PUSH_SERVICE_MS = 15000;
const WORKER_MS = 10000;

const BY_ERROR: Record<string, ProblemCode> = {
  NotAllowedError: 'denied',
  InvalidAccessError: 'bad-key',
  InvalidStateError: 'other-key',
  NotSupportedError: 'unsupported',
};

function causeOf(client: Client, error: unknown): ProblemCode {
  const code = BY_ERROR[nameOf(error)] || codeOf(error, 'push-service');
  return (code === 'push-service' || code === 'timeout') && !client.platform.isOnline() ? 'offline' : code;
}

function pushManagerOf({ platform }: Client): Promise<PushManager> {
  const permission = platform.permission();
  if (permission !== 'granted')
    return Promise.reject(problem(permission === 'default' ? 'not-asked' : permission));
  const noWorker = failWith('no-worker');
  return within(WORKER_MS, platform.registration().catch(noWorker), noWorker).then(
    (registration) => registration.pushManager || failWith('unsupported')(),
  );
}

function liveSubscription(
  pushManager: PushManager,
  { confirmed, retired }: State,
  vapidKey?: string,
): Promise<PushSubscription> {
  const key = vapidKey ? decodeKey(vapidKey) : undefined;
  const subscribe = (): Promise<PushSubscription> =>
    pushManager.subscribe({ userVisibleOnly: true, applicationServerKey: key });
  return pushManager.getSubscription().then((held) => {
    if (!held) return subscribe();
    // Where a subscription does not tell its key, the one that was confirmed with it stands in.
    const rightKey = held.options
      ? isSameKey(held.options.applicationServerKey, key)
      : confirmed && confirmed.vapidKey === vapidKey;
    return rightKey && held.endpoint !== retired ? held : held.unsubscribe().then(subscribe);
  });
}

/** Resolves to the changes that record the repair. */
function repair(client: Client, state: State, link: RelayLink | BackendLink): Promise<Partial<State>> {
  const { vapidKey } = link;
  const toRelay = link.kind === 'relay';
  return pushManagerOf(client)
    .then((pushManager) =>
      within(PUSH_SERVICE_MS, liveSubscription(pushManager, state, vapidKey), failWith('timeout')),
    )
    .then((subscription) => {
      const { endpoint } = subscription;
      const json = subscription.toJSON();
      const body = toRelay ? { endpoint, keys: json.keys, vapidKey } : json;
      const upload = JSON.stringify(body);
      if (state.confirmed && state.confirmed.upload === upload) return {};
      return callServer(
        client,
        link,
        toRelay ? 'PUT' : 'POST',
        toRelay ? 'device/subscription' : '',
        body,
      ).then(() => {
        client.owesSync = true;
        return { confirmed: { endpoint, vapidKey, upload }, retired: null, pushSilent: false };
      });
    });
}

function reconcileWith(client: Client, state: State): Promise<ProblemCode | null> | null {
  const { link } = state;
  if (link.kind === 'none') return null;
  if (!isLinked(link) || !link.wantsPush) {
    const drop = (): Promise<unknown> =>
      pushManagerOf(client)
        .then((pushManager) => pushManager.getSubscription())
        .then((held) => held && held.unsubscribe());
    return optional(drop).then(() => null);
  }
  const record = (pushProblem: ProblemCode | null, changes?: Partial<State>): Promise<ProblemCode | null> =>
    changeState(client, (now) =>
      isSameLink(now.link, link) && wantsPush(now) ? { ...changes, pushProblem } : {},
    ).then(() => pushProblem);
  return repair(client, state, link).then(
    (changes) => record(null, changes),
    (error: unknown) => record(causeOf(client, error)),
  );
}

/**
 * Compares the live subscription with the wanted key and with what the server last confirmed, and repairs the
 * difference. It is safe to call at any time, from page or worker. Resolves to what stands in the way, if anything.
 */
export function reconcile(client: Client): Promise<ProblemCode | null> {
  return (client.reconciling = client.reconciling
    .then(() => readState(client.db))
    .then((state) => reconcileWith(client, state))
    .catch(codeOf));
}
