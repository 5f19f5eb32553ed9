import type { Verdict } from '../queue/settle';
import { PAYLOAD_LIMITS } from './payload';
import type { Answer } from './transport';

const MAX_ATTEMPTS = 20;
const MAX_BACK_OFF_MS = 15 * 60 * 1000;
const MAX_RETRY_AFTER_MS = 24 * 3600 * 1000;

/** KaiOS's service often refuses with an empty body, so the likely cause is given here. */
const CAUSES: Record<number, string> = {
  400: 'it did not accept the form of the request, such as its encoding or VAPID header',
  401: 'it did not accept the VAPID token: check the key, the subject and this machine’s clock',
  403: 'the subscription was probably made with another VAPID key',
  404: 'the subscription is gone',
  410: 'the subscription is gone',
  413: 'the payload is too large',
  429: 'it is limiting the rate of pushes',
};

export interface Attempt {
  endpoint: URL;
  bytes: number;
  /** How many attempts failed before this one. */
  failures: number;
  firstBackOffMs: number;
}

function describe(answer: Answer, endpoint: URL): string {
  if (answer.status === undefined) return `${endpoint.host} could not be reached: ${answer.error}`;
  const redirect = answer.status >= 300 && answer.status < 400;
  const cause = redirect ? 'redirects are not followed' : CAUSES[answer.status];
  // The reply may quote the endpoint, which is a secret, whole or cut short.
  const text = answer.text
    .replace(/[^ -~]+/g, ' ')
    .replace(/[^\s"'<>]*\/[^\s"'<>]*|[\w%=+-]{24,}/g, '…')
    .trim();
  return `${endpoint.host} answered ${answer.status}${cause ? `: ${cause}` : ''}${text && ` (${text})`}`;
}

/** `Retry-After` is in seconds, or a date. */
function askedWait(retryAfter = ''): number {
  const wait = /^\s*\d+\s*$/.test(retryAfter)
    ? Number(retryAfter) * 1000
    : Date.parse(retryAfter) - Date.now();
  return wait > 0 ? Math.min(wait, MAX_RETRY_AFTER_MS) : 0;
}

export function judge(answer: Answer, { endpoint, bytes, failures, firstBackOffMs }: Attempt): Verdict {
  const { status } = answer;
  if (status && status < 300) return { kind: 'accepted' };
  const reason = describe(answer, endpoint);
  if (status === 404 || status === 410) return { kind: 'gone', reason };
  const limit = status === 413 && PAYLOAD_LIMITS.find((smaller) => smaller < bytes);
  if (limit) return { kind: 'too-large', reason, limit };
  const passing = !status || status === 408 || status === 429 || status >= 500;
  if (!passing || failures + 1 >= MAX_ATTEMPTS) return { kind: 'failed', reason };
  const backOff = Math.min(firstBackOffMs * 2 ** failures, MAX_BACK_OFF_MS);
  const wait =
    Math.max(status ? askedWait(answer.retryAfter) : 0, backOff / 2) + (Math.random() * backOff) / 2;
  return { kind: 'retry', reason, at: Math.ceil(Date.now() + wait) };
}
