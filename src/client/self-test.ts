import type { TestReply } from '../message/protocol';
import { changeState } from './changes';
import type { Client } from './client';
import { codeOf, problem, type ProblemCode } from './problem';
import { callRelay } from './server';
import { readState, type RelayLink } from './store/state';
import { reconcile, setPush } from './subscription';

/** `subscribed` is as far as a test can go without a relay to send the push. */
export type TestResult = { roundTripMs: number } | { problem: ProblemCode } | { subscribed: true };

const ARRIVAL_MS = 20000;
const LOOK_MS = 100;

async function requestPush(client: Client, link: RelayLink): Promise<TestReply> {
  return (await callRelay(client, link, 'POST', 'device/test', { body: {} })) as unknown as TestReply;
}

/** Watches the database, since the worker that takes the push may be in another process. */
async function arrives(client: Client, id: string, patienceMs: number): Promise<boolean> {
  for (let waited = 0; waited < patienceMs; waited += LOOK_MS) {
    if ((await readState(client.db)).lastTest === id) return true;
    await new Promise((resolve) => setTimeout(resolve, LOOK_MS));
  }
  return false;
}

async function runTest(client: Client, patienceMs: number, mayRenew: boolean): Promise<TestResult> {
  const { link } = await readState(client.db);
  if (link.kind !== 'relay') return { subscribed: true };
  const started = Date.now();
  const { id, result } = await requestPush(client, link);
  if (mayRenew && (result === 'gone' || result === 'no-subscription')) {
    const obstacle = await setPush(client, true);
    return obstacle ? { problem: obstacle } : runTest(client, patienceMs, false);
  }
  if (result !== 'accepted') throw problem(result === 'unreachable' ? 'push-unreachable' : 'push-refused');
  if (await arrives(client, id, patienceMs)) return { roundTripMs: Date.now() - started };
  await changeState(client, () => ({ pushSilent: true }));
  throw problem('not-arriving');
}

/** Has the relay send a real push to this phone, and reports the round trip or the step that failed. */
export async function selfTest(client: Client, patienceMs = ARRIVAL_MS): Promise<TestResult> {
  const obstacle = await reconcile(client);
  if (obstacle) return { problem: obstacle };
  return runTest(client, patienceMs, true).catch((error: unknown) => ({ problem: codeOf(error) }));
}
