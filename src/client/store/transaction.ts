// On Gecko 48 a transaction has ended by the time a promise callback runs. So idb's promises serve for single
// requests, and anything that reads and then writes goes on inside the requests' own success events.
import { unwrap, type IDBPDatabase } from 'idb';
import type { Database } from './database';
import { STORES } from './schema';
import { stateFrom, type State, type StateEntry } from './state';

export interface Transaction {
  stores: Record<(typeof STORES)[number], IDBObjectStore>;
  /** As it was when the transaction began. */
  state: State;
  /** Passes on a request's result; a cursor's, at each `continue`, which is asked for by returning true. */
  ask<T>(request: IDBRequest, take: (result: T) => boolean | void): void;
  /** Runs steps one by one, each when all that was asked before it has been answered. */
  inTurn(steps: (() => void)[]): void;
}

/** It calls `give` with what the transaction should resolve to. If it throws, everything is undone. */
export type Work<T> = (transaction: Transaction, give: (value: T) => void) => void;

function run<T>(raw: IDBTransaction, work: Work<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const stores = {} as Transaction['stores'];
    let waiting: (() => void)[] = [];
    let unanswered = 0;
    let outcome: T;
    let failure: unknown;

    function ask<R>(request: IDBRequest, take: (result: R) => boolean | void): void {
      unanswered++;
      request.onsuccess = () => {
        try {
          if (take(request.result as R) === true) return (request.result as IDBCursor).continue();
          unanswered--;
          while (!unanswered && waiting.length) (waiting.shift() as () => void)();
        } catch (error) {
          failure = error;
          raw.abort();
        }
      };
    }

    for (const name of STORES) stores[name] = raw.objectStore(name);
    raw.oncomplete = () => resolve(outcome);
    // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- Gecko 48 gives a DOMError
    raw.onabort = () => reject(failure || raw.error);
    ask<StateEntry[]>(stores.state.getAll(), (entries) => {
      const inTurn: Transaction['inTurn'] = (steps) => void (waiting = steps.concat(waiting));
      work({ stores, state: stateFrom(entries), ask, inTurn }, (value) => (outcome = value));
    });
  });
}

/** Resolves once the transaction has committed. */
export function transact<T = void>(db: Database, mode: IDBTransactionMode, work: Work<T>): Promise<T> {
  return db.use((open) => run(unwrap(open as IDBPDatabase).transaction(STORES.slice(), mode), work));
}

/** Writes only what differs, and says whether anything did. */
export function putState({ stores, state }: Transaction, changes: Partial<State>): boolean {
  const names = (Object.keys(changes) as (keyof State)[]).filter(
    (name) => JSON.stringify(changes[name]) !== JSON.stringify(state[name]),
  );
  for (const name of names) stores.state.put({ name, value: changes[name] });
  return names.length > 0;
}
