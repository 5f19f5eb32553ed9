import { checkTopics, cleanName } from '../names';
import type { Grant } from '../publishing';
import type { Store } from '../storage/store';
import type { Role, Sql, Tokens } from '../storage/tables';
import { hashOf, randomText } from './secrets';

export interface TokenInfo extends Grant {
  role: Role;
  createdAt: number;
}

export interface NewToken {
  name?: string;
  /** None means all. */
  topics?: string[];
  role?: Role;
}

function describe({ id, name, role, topics, created_at }: Tokens): TokenInfo {
  return { id, name, role, topics: JSON.parse(topics) as string[], createdAt: created_at };
}

/** Some ntfy clients know a token by its `tk_`, so any token may be written with that prefix. */
function hashOfToken(token: string): string {
  return hashOf(token.replace(/^tk_/, ''));
}

/** The token itself is returned this once; only its hash is kept. */
export async function addToken(store: Store, wanted: NewToken): Promise<TokenInfo & { token: string }> {
  // The only shape that shoutrrr takes for Gotify.
  const token = `A${randomText(14)}`;
  const row = {
    id: randomText(8, 'abcdefghijkmnpqrstuvwxyz23456789'),
    hash: hashOfToken(token),
    name: cleanName(wanted.name),
    role: wanted.role ?? 'publish',
    topics: JSON.stringify(checkTopics(wanted.topics)),
    created_at: Date.now(),
  };
  await store.write(({ db }) => db.insertInto('tokens').values(row).execute());
  return { token, ...describe(row) };
}

export async function findToken(db: Sql, token: string): Promise<TokenInfo | undefined> {
  const row = await db
    .selectFrom('tokens')
    .selectAll()
    .where('hash', '=', hashOfToken(token))
    .executeTakeFirst();
  return row && describe(row);
}

export async function listTokens(db: Sql): Promise<TokenInfo[]> {
  return (await db.selectFrom('tokens').selectAll().orderBy('created_at').orderBy('id').execute()).map(
    describe,
  );
}

/** Takes the token's id, or the token itself. Says whether there was one. */
export async function removeToken(store: Store, idOrToken: string): Promise<boolean> {
  const { numDeletedRows } = await store.write(({ db }) =>
    db
      .deleteFrom('tokens')
      .where((eb) => eb('id', '=', cleanName(idOrToken)).or('hash', '=', hashOfToken(idOrToken)))
      .executeTakeFirstOrThrow(),
  );
  return numDeletedRows > 0;
}
