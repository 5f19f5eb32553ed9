/**
 * Work inside one transaction. On Gecko 48 a transaction has ended by the time a promise callback runs, so
 * `await` cannot be used in one. A generator reads the same, with `yield*` for `await`, and is resumed inside
 * each request's own success event, where the transaction is still active.
 */
export type Steps<T> = Generator<IDBRequest, T, void>;

/** Waits for a request. Make several before waiting for the first, and they share one round trip. */
export function* result<T>(request: IDBRequest): Steps<T> {
  if (request.readyState !== 'done') yield request;
  return request.result as T;
}

/** Resolves to what the steps return, once the transaction has committed. If they throw, it is undone. */
export function runSteps<T>(transaction: IDBTransaction, steps: Steps<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    let failure: unknown;
    let outcome: { value: T } | undefined;
    function resume(): void {
      try {
        const step = steps.next();
        if (step.done) outcome = step;
        else step.value.onsuccess = resume;
      } catch (error) {
        failure = error;
        transaction.abort();
      }
    }
    // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- Gecko 48 gives a DOMError
    const fail = (): void => reject(failure ?? transaction.error ?? new Error('The transaction ended early'));
    transaction.oncomplete = () => (outcome ? resolve(outcome.value) : fail());
    transaction.onabort = fail;
    resume();
  });
}
