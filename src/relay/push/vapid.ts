import { getVapidHeaders } from 'web-push';
import { keyById } from '../keys';
import type { Sql } from '../storage/tables';
import type { Encoding } from './services';

// The hour short of twelve and the early renewal leave room for a push service whose clock is off.
const LIFE_MS = 11 * 3600 * 1000;
const RENEW_MS = 6 * 3600 * 1000;

export interface VapidHeaders {
  Authorization: string;
  'Crypto-Key'?: string;
}

/** Throws for a subject that no service takes, and returns a warning for one that some refuse. */
export function checkSubject(subject: string): string | undefined {
  const url = URL.canParse(subject) ? new URL(subject) : undefined;
  const host = url?.protocol === 'https:' ? url.hostname : /^mailto:[^@\s]+@(\S+)$/i.exec(subject)?.[1];
  if (!host) throw new Error(`The VAPID subject must be a mailto: or https: address, not "${subject}".`);
  if (host.includes('.') && !/\.(localhost|local|invalid)$|^127\./i.test(host)) return undefined;
  return `Apple's push service refuses the VAPID subject ${subject}. Set --vapid-subject to a real address.`;
}

/** Signing costs more than encrypting, so one token serves each key and push service for hours. */
export class VapidTokens {
  private readonly cache = new Map<string, { headers: Promise<VapidHeaders>; signedAt: number }>();

  constructor(
    private readonly db: Sql,
    private readonly subject: string,
  ) {}

  headers(keyId: number, audience: string, encoding: Encoding): Promise<VapidHeaders> {
    const name = `${keyId} ${audience}`;
    const now = Date.now();
    const cached = this.cache.get(name);
    if (cached && now >= cached.signedAt && now < cached.signedAt + RENEW_MS) return cached.headers;
    const expiry = Math.floor((now + LIFE_MS) / 1000);
    const headers = keyById(this.db, keyId).then(({ publicKey, privateKey }) =>
      getVapidHeaders(audience, this.subject, publicKey, privateKey, encoding, expiry),
    );
    this.cache.set(name, { headers, signedAt: now });
    headers.catch(() => this.cache.delete(name));
    return headers;
  }
}
