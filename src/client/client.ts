import type { Platform } from '../platform/platform';
import type { ProblemCode } from './problem';
import { createDatabase, type Database } from './store/database';
import { DEFAULT_STATE, type Backlog } from './store/state';

/** What every function of this layer works on. Page and worker each have one, and share the database. */
export interface Client {
  platform: Platform;
  db: Database;
  fetch(url: string, init: RequestInit): Promise<Response>;
  /** The end of the line of `reconcile` calls, which must not overlap. */
  reconciling: Promise<unknown>;
  /** The same for `sync`, and the one that has yet to start. */
  syncing: Promise<ProblemCode | null>;
  nextSync?: Promise<ProblemCode | null>;
  /** A subscription was uploaded after the last sync began. What was queued in between may get no push. */
  owesSync?: boolean;
  /** Messages that alerted but could not be stored, so that each failed retry does not ring again. */
  unsaved: Set<string>;
  /** The latest alert, which the next one follows. */
  alerting?: Promise<unknown>;
  /** What this process alone has counted of a backlog. */
  backlog: Backlog;
}

export function createClient(platform: Platform, databaseName = 'kaipush'): Client {
  return {
    platform,
    db: createDatabase(databaseName),
    fetch: (url, init) => fetch(url, init),
    reconciling: Promise.resolve(),
    syncing: Promise.resolve(null),
    unsaved: new Set(),
    backlog: DEFAULT_STATE.backlog,
  };
}
