/** Settles as `work` does, or after `ms` as `otherwise` does. Gecko 48 cannot abort the work itself. */
export function within<T>(ms: number, work: Promise<T>, otherwise: () => T): Promise<T> {
  let timer: ReturnType<typeof setTimeout>;
  const stop = (): void => clearTimeout(timer);
  const late = new Promise((resolve) => (timer = setTimeout(resolve, ms))).then(otherwise);
  work.then(stop, stop);
  return Promise.race([work, late]);
}

const OPTIONAL_MS = 5000;

/** Runs a step that the rest must not depend on: if it throws or hangs, the result is undefined. */
export function optional<T>(step: () => T, ms = OPTIONAL_MS): Promise<Awaited<T> | undefined> {
  const nothing = (): undefined => undefined;
  const work = new Promise<unknown>((resolve) => resolve(step())) as Promise<Awaited<T>>;
  return within(ms, work.catch(nothing), nothing);
}

/** Starts the step for each item when the one before has finished. */
export function oneByOne<T>(items: T[], step: (item: T) => Promise<unknown>): Promise<unknown> {
  return items.reduce<Promise<unknown>>((done, item) => done.then(() => step(item)), Promise.resolve());
}
