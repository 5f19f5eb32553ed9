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
export function optional<T>(step: () => T | Promise<T>, ms = OPTIONAL_MS): Promise<T | undefined> {
  const work = new Promise<T | undefined>((resolve) => resolve(step())).catch((error: unknown) => {
    console.warn('KaiPush went on after', String(error));
    return undefined;
  });
  return within(ms, work, () => undefined);
}
