import { randomUUID } from 'node:crypto';
import { PostgresDialect, sql } from 'kysely';
import { Client, Pool, TypeOverrides, types, type ClientConfig } from 'pg';
import type { Change, Engine } from './engine';

const CHANNEL = 'kaipush';
const RECONNECT_MS = 500;

/** A lost connection also fails the query that is using it, and that is where it gets reported. */
const ignore = (): void => {};

function listen(
  config: ClientConfig,
  onNotice: (payload: string) => void,
  onGap: () => void,
): () => Promise<void> {
  let client: Client;
  let retry: NodeJS.Timeout | undefined;
  let stopped = false;
  const connect = (): void => {
    const current = (client = new Client(config));
    current.on('error', ignore);
    current.on('notification', ({ payload }) => onNotice(payload ?? ''));
    current.once('end', () => {
      if (!stopped) retry = setTimeout(connect, RECONNECT_MS);
    });
    current
      .connect()
      .then(() => current.query(`listen ${CHANNEL}`))
      .then(onGap, () => current.end());
  };
  connect();
  return () => {
    stopped = true;
    clearTimeout(retry);
    return client.end();
  };
}

export function postgresEngine(url: string): Engine {
  if (!/^postgres(ql)?:\/\//i.test(url)) throw new Error('the address must start with postgres://');
  const numbers = new TypeOverrides();
  numbers.setTypeParser(types.builtins.INT8, Number);
  const config = {
    connectionString: url,
    application_name: 'kaipush',
    connectionTimeoutMillis: 10_000,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
    // Frees the locks of a relay whose machine vanished.
    idle_in_transaction_session_timeout: 60_000,
    types: numbers,
  };
  const pool = new Pool(config).on('error', ignore).on('connect', (client) => client.on('error', ignore));
  const self = randomUUID();

  return {
    kind: 'postgres',
    dialect: new PostgresDialect({ pool }),
    prepare: () => Promise.resolve(),
    hasTable: (name) =>
      sql`select 1 from pg_tables where schemaname = current_schema() and tablename = ${name}`,
    begin: (durable) => (durable ? 'begin' : 'begin; set local synchronous_commit = off'),
    beginSnapshot: 'begin isolation level repeatable read read only',
    async skipIds(db, table, column, last) {
      await sql`select setval(pg_get_serial_sequence(${table}, ${column}), ${last + 1}, false)`.execute(db);
    },
    async lock(db, name) {
      await sql`select pg_advisory_xact_lock(hashtextextended(${name}, 0))`.execute(db);
    },
    async announce(db, changes) {
      const notices = changes.map((change) => `${self} ${change}`);
      await sql`select pg_notify(${CHANNEL}, notice) from unnest(${notices}::text[]) as notice`.execute(db);
    },
    watch(onChange) {
      const onNotice = (payload: string): void => {
        const [sender, change] = payload.split(' ');
        if (sender !== self && change) onChange(change as Change);
      };
      return listen(config, onNotice, () => onChange('everything'));
    },
  };
}
