import { LIMITS } from '../message/message';
import { optional } from '../platform/waiting';
import type { Client } from './client';
import { codeOf, type ProblemCode } from './problem';
import { isLinked } from './store/state';
import { transact } from './store/transaction';
import { reconcile } from './subscription';
import { sync } from './sync';
import { sendFarewells } from './unpairing';

const MINUTE_MS = 60 * 1000;
const RETRY_MINUTES = 15;
const MEMORY_MARGIN_SECONDS = 10 * 24 * 3600;
const PRUNE_BATCH = 500;

/** Problems that can pass by themselves. The others wait for the owner. */
export function isPassing(code: ProblemCode | null): boolean {
  return !!code && !/^(unsupported|denied|not-asked|bad-key|endpoint-refused|unpaired)$/.test(code);
}

/** Unfinished business gets an early check, even when regular ones are off. 0 means none. */
function minutesToCheck(client: Client): Promise<number> {
  return transact(client.db, 'readonly', (transaction, give) => {
    const { link, settings, pushProblem, farewells } = transaction.state;
    transaction.ask<number>(transaction.stores.outbox.count(), (receipts) => {
      const unfinished = receipts || farewells.length || isPassing(pushProblem);
      give(unfinished ? RETRY_MINUTES : isLinked(link) ? settings.checkMinutes : 0);
    });
  });
}

/** Sets the next alarm. It never fails. */
export function scheduleCheck(client: Client): Promise<unknown> {
  return minutesToCheck(client)
    .catch(() => RETRY_MINUTES)
    .then((minutes) =>
      optional(() => client.platform.setAlarm(minutes ? Date.now() + minutes * MINUTE_MS : undefined)),
    );
}

function forgetOldIds(client: Client): Promise<void> {
  const old = IDBKeyRange.upperBound(Date.now() - 1000 * (LIMITS.ttlSeconds + MEMORY_MARGIN_SECONDS));
  return transact(client.db, 'readwrite', (transaction) => {
    const { memories } = transaction.stores;
    transaction.ask<string[]>(memories.index('at').getAllKeys(old, PRUNE_BATCH), (keys) => {
      for (const key of keys) memories.delete(key);
    });
  });
}

/** Does all that may be overdue. It runs at launch, on the worker's events, on coming online and from the alarm. */
export function catchUp(client: Client): Promise<unknown> {
  // The alarm is set before the work too: it fires only once, and the system may stop the app half way.
  return Promise.all([scheduleCheck(client), sync(client), reconcile(client), sendFarewells(client)])
    .then(() => (client.owesSync ? sync(client) : null))
    .then(() => scheduleCheck(client))
    .then(() => forgetOldIds(client))
    .catch(codeOf);
}
