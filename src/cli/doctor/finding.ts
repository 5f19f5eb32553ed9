export interface Verdict {
  status: 'ok' | 'warn' | 'fail';
  /** What was seen and, unless all is well, what to do about it. */
  detail: string;
}

export interface Finding extends Verdict {
  check: 'address' | 'reachable' | 'tls' | 'certificate' | 'cors' | 'clock' | 'vapid';
}

export const ok = (detail: string): Verdict => ({ status: 'ok', detail });
export const caution = (detail: string): Verdict => ({ status: 'warn', detail });
export const fail = (detail: string): Verdict => ({ status: 'fail', detail });

/** A network error's code, such as ECONNREFUSED. */
export function causeOf(error: unknown): string {
  const { name, code, message } = error as NodeJS.ErrnoException;
  return /Timeout|Abort/.test(name) ? 'no answer in time' : (code ?? message);
}
