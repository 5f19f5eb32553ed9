import { openDB, unwrap, type IDBPDatabase } from 'idb';
import { within } from '../../platform/waiting';
import { codeOf, failWith, nameOf, problem } from '../problem';
import { MIGRATIONS, STORES, type Schema } from './schema';
import { runSteps, type Steps } from './steps';

export type Stores = Record<(typeof STORES)[number], IDBObjectStore>;

const OPEN_MS = 30000;

/** Opens on first use, and again after any failure. Every failure is a `storage` or `newer-data` problem. */
export class Database {
  private connection?: Promise<IDBPDatabase<Schema>>;

  constructor(private readonly name: string) {}

  read<T>(work: (stores: Stores) => Steps<T>): Promise<T> {
    return this.transact('readonly', work);
  }

  write<T>(work: (stores: Stores) => Steps<T>): Promise<T> {
    return this.transact('readwrite', work);
  }

  close(): void {
    this.connection?.then((db) => db.close(), String);
    this.connection = undefined;
  }

  private open(): Promise<IDBPDatabase<Schema>> {
    const opening = openDB<Schema>(this.name, MIGRATIONS.length, {
      upgrade(db, version, _latest, transaction) {
        MIGRATIONS.slice(version).forEach((migrate) => migrate(db, unwrap(transaction)));
      },
      // Steps aside for a newer version of the app.
      blocking: () => this.close(),
    });
    return within(OPEN_MS, opening, failWith('storage'));
  }

  private async transact<T>(mode: IDBTransactionMode, work: (stores: Stores) => Steps<T>): Promise<T> {
    try {
      const db = await (this.connection ??= this.open());
      const transaction = unwrap(db as IDBPDatabase).transaction(STORES.slice(), mode);
      const stores = {} as Stores;
      STORES.forEach((name) => (stores[name] = transaction.objectStore(name)));
      return await runSteps(transaction, work(stores));
    } catch (error) {
      const code = codeOf(error, nameOf(error) === 'VersionError' ? 'newer-data' : 'storage');
      if (code === 'storage') console.warn('KaiPush could not use its database:', nameOf(error));
      // Gecko 48 has no event for a connection that was lost, so any failure may mean that.
      this.close();
      throw problem(code);
    }
  }
}
