import type { Client } from './client';
import type { State } from './store/state';
import { putState, transact, type Transaction } from './store/transaction';

/** Changes the state in one transaction, so that page and worker cannot undo each other, and tells the page. */
export function changeState(
  client: Client,
  change: (state: State, transaction: Transaction) => Partial<State>,
): Promise<void> {
  return transact<boolean>(client.db, 'readwrite', (transaction, give) =>
    give(putState(transaction, change(transaction.state, transaction))),
  ).then((changed) => {
    if (changed) client.platform.announceChange();
  });
}
