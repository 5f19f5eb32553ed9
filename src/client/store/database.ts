import { wrap, type IDBPDatabase, type IDBPObjectStore, type StoreNames } from 'idb';
import { within } from '../../platform/waiting';
import { codeOf, failWith, nameOf, problem } from '../problem';
import { MIGRATIONS, type Schema } from './schema';

/**
 * Only idb's `wrap` and `unwrap` are imported. `openDB` would bring shortcuts such as `db.get`, and with them the
 * ES5 runtime for async functions: a tenth of the worker's size.
 */
export type Connection = Pick<IDBPDatabase<Schema>, 'transaction' | 'close'>;

/** Opens on first use, and again after any failure. */
export interface Database {
  /** A failure that is not already a problem becomes `storage` or `newer-data`. */
  use<T>(work: (db: Connection) => Promise<T>): Promise<T>;
  close(): void;
}

const OPEN_MS = 30000;

export function createDatabase(name: string): Database {
  let connection: Promise<Connection> | undefined;

  function close(): void {
    if (connection) connection.then((db) => db.close(), String);
    connection = undefined;
  }

  function open(): Promise<Connection> {
    const request = indexedDB.open(name, MIGRATIONS.length);
    request.onupgradeneeded = (event) => {
      for (const migrate of MIGRATIONS.slice(event.oldVersion))
        migrate(request.result, request.transaction as IDBTransaction);
    };
    // Steps aside for a newer version of the app.
    request.onsuccess = () => (request.result.onversionchange = close);
    return wrap(request) as unknown as Promise<Connection>;
  }

  function fail(error: unknown): never {
    // Gecko 48 has no event for a connection that was lost, so any failure may mean that.
    close();
    throw problem(codeOf(error, nameOf(error) === 'VersionError' ? 'newer-data' : 'storage'));
  }

  return {
    close,
    use(work) {
      connection ||= within(OPEN_MS, Promise.resolve().then(open), failWith('storage'));
      return connection.then(work).catch(fail);
    },
  };
}

/** Makes a single request, for which idb's promises are safe on Gecko 48. */
export function readOnce<Name extends StoreNames<Schema>, T>(
  db: Database,
  name: Name,
  ask: (store: IDBPObjectStore<Schema, [Name], Name>) => Promise<T>,
): Promise<T> {
  return db.use((open) => {
    const transaction = open.transaction(name);
    // The request reports the same failure.
    transaction.done.catch(String);
    return ask(transaction.objectStore(name));
  });
}
