import type { Client } from './client';
import type { Stores } from './store/database';
import { getState, putState, type State } from './store/state';

/** Changes the state in one transaction, so that page and worker cannot undo each other, and tells the page. */
export async function changeState(
  client: Client,
  change: (state: State, stores: Stores) => Partial<State>,
): Promise<void> {
  const changed = await client.db.write(function* (stores) {
    const state = yield* getState(stores);
    return putState(stores, state, change(state, stores));
  });
  if (changed) client.platform.announceChange();
}
