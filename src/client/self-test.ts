import type { TestReply } from '../message/protocol';
import { changeState } from './changes';
import type { Client } from './client';
import { setPush } from './pairing';
import { codeOf, failWith, problem, type ProblemCode } from './problem';
import { callServer } from './server';
import { readState, type RelayLink } from './store/state';
import { reconcile } from './subscription';

/** `subscribed` is as far as a test can go without a relay to send the push. */
export type TestResult = { roundTripMs: number } | { problem: ProblemCode } | { subscribed: true };

const ARRIVAL_MS = 20000;
const LOOK_MS = 100;

function stopAt(obstacle: ProblemCode | null): void {
  if (obstacle) throw problem(obstacle);
}

/** Watches the database, since the worker that takes the push may be in another process. */
function arrival(client: Client, id: unknown, patienceMs: number): Promise<void> {
  if (patienceMs <= 0)
    return changeState(client, () => ({ pushSilent: true })).then(failWith('not-arriving'));
  return new Promise((resolve) => setTimeout(resolve, LOOK_MS))
    .then(() => readState(client.db))
    .then((state) => (state.lastTest === id ? undefined : arrival(client, id, patienceMs - LOOK_MS)));
}

function roundTrip(
  client: Client,
  link: RelayLink,
  patienceMs: number,
  mayRenew: boolean,
): Promise<TestResult> {
  const started = Date.now();
  return callServer(client, link, 'POST', 'device/test', {}).then(({ id, result }: Partial<TestReply>) => {
    if (mayRenew && (result === 'gone' || result === 'no-subscription')) {
      return setPush(client, true)
        .then(stopAt)
        .then(() => roundTrip(client, link, patienceMs, false));
    }
    if (result !== 'accepted') throw problem(result === 'unreachable' ? 'push-unreachable' : 'push-refused');
    return arrival(client, id, patienceMs).then(() => ({ roundTripMs: Date.now() - started }));
  });
}

/** Has the relay send a real push to this phone, and reports the round trip or the step that failed. */
export function selfTest(client: Client, patienceMs = ARRIVAL_MS): Promise<TestResult> {
  return reconcile(client)
    .then(stopAt)
    .then(() => readState(client.db))
    .then<TestResult>(({ link }) =>
      link.kind === 'relay' ? roundTrip(client, link, patienceMs, true) : { subscribed: true },
    )
    .catch((error: unknown) => ({ problem: codeOf(error) }));
}
