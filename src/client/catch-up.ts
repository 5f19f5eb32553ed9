import { LIMITS } from '../message/message';
import { optional } from '../platform/waiting';
import type { Client } from './client';
import { hasReceipts } from './outbox';
import { sendFarewells } from './pairing';
import { codeOf, type ProblemCode } from './problem';
import { isLinked, readState } from './store/state';
import { result } from './store/steps';
import { reconcile } from './subscription';
import { sync } from './sync';

const MINUTE_MS = 60 * 1000;
const RETRY_MINUTES = 15;
const MEMORY_MS = (LIMITS.ttlSeconds + 10 * 24 * 3600) * 1000;
const PRUNE_BATCH = 500;

/** Problems that can pass by themselves. The others wait for the owner. */
export function isPassing(code: ProblemCode | null): boolean {
  return !!code && !/^(unsupported|denied|not-asked|bad-key|endpoint-refused|unpaired)$/.test(code);
}

/** Sets the next alarm. Unfinished business gets an early one, even when regular checks are off. */
export async function scheduleCheck(client: Client): Promise<void> {
  await optional(async () => {
    const { link, settings, pushProblem, farewells } = await readState(client.db);
    const unfinished = isPassing(pushProblem) || farewells.length > 0 || (await hasReceipts(client));
    const regular = (isLinked(link) && settings.checkMinutes) || Infinity;
    const minutes = Math.min(regular, unfinished ? RETRY_MINUTES : Infinity);
    await client.platform.setAlarm(minutes === Infinity ? undefined : Date.now() + minutes * MINUTE_MS);
  });
}

function forgetOldIds(client: Client): Promise<void> {
  return client.db.write(function* ({ memories }) {
    const old = memories.index('at').getAllKeys(IDBKeyRange.upperBound(Date.now() - MEMORY_MS), PRUNE_BATCH);
    (yield* result<string[]>(old)).forEach((key) => memories.delete(key));
  });
}

/** Does all that may be overdue. It runs at launch, on the worker's events, on coming online and from the alarm. */
export async function catchUp(client: Client): Promise<void> {
  // Set before the work too: the system may stop the app during it, and an alarm fires only once.
  const scheduling = scheduleCheck(client);
  await Promise.all([scheduling, sync(client), reconcile(client), sendFarewells(client).catch(codeOf)]);
  await scheduleCheck(client);
  await forgetOldIds(client).catch(codeOf);
}
