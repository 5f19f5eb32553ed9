import type { FastifyBaseLogger } from 'fastify';
import type { Message } from '../../message/message';
import { hashOf } from '../access/secrets';
import type { Target } from '../queue/leases';
import type { Verdict } from '../queue/settle';
import type { Settings } from '../settings';
import type { Sql } from '../storage/tables';
import { PAYLOAD_LIMITS, payloadOf } from './payload';
import { Sealer } from './sealer';
import { encodingFor, refusalOf, type Encoding } from './services';
import { Transport } from './transport';
import { VapidTokens } from './vapid';
import { judge } from './verdict';

const URGENCY = { 1: 'very-low', 2: 'low', 3: 'normal', 4: 'high', 5: 'high' };
/** The most that Google's service takes. */
const MAX_TTL_SECONDS = 28 * 24 * 3600;

/** A message as it is pushed, worked out once for all of its phones. */
export class Parcel {
  readonly headers: Record<string, string>;
  private readonly payloads = new Map<string, string>();

  constructor(
    private readonly message: Message,
    readonly expires: number,
  ) {
    const ttl = Math.min(Math.ceil((expires - Date.now()) / 1000), MAX_TTL_SECONDS);
    this.headers = {
      'Content-Type': 'application/octet-stream',
      TTL: String(ttl),
      Urgency: URGENCY[message.priority],
    };
    // Lets the service drop an older push that it still holds. Hashed, since the service can read headers.
    if (message.tag && !message.command)
      this.headers.Topic = hashOf(`${message.topic} ${message.tag}`).slice(0, 32);
  }

  payload(limit: number, encoding: Encoding): string {
    const name = `${limit} ${encoding}`;
    const payload = this.payloads.get(name) ?? payloadOf(this.message, limit, encoding);
    this.payloads.set(name, payload);
    return payload;
  }
}

export interface Pushed {
  verdict: Verdict;
  /** The push service's, if it answered. */
  status?: number;
}

const skipped = (reason: string | null, again = false): Pushed => ({
  verdict: { kind: 'skipped', reason, again },
});

/** Makes one attempt at one push. */
export class Pusher {
  private readonly tokens: VapidTokens;
  private readonly sealer: Sealer;
  private readonly transport: Transport;
  private closed = false;

  constructor(
    db: Sql,
    private readonly settings: Settings,
    log: FastifyBaseLogger,
  ) {
    this.tokens = new VapidTokens(db, settings.vapidSubject);
    this.sealer = new Sealer(settings.threads, (err) => log.error({ err }, 'an encryption thread failed'));
    this.transport = new Transport(settings.pushTimeoutMs);
  }

  async push(parcel: Parcel, target: Target, failures = 0): Promise<Pushed> {
    if (parcel.expires <= Date.now()) return skipped(null);
    if (target.gone) return skipped('subscription gone');
    if (!target.endpoint || !target.p256dh || !target.auth || !target.vapid_key_id)
      return skipped('no subscription');
    const endpoint = new URL(target.endpoint);
    const encoding = encodingFor(endpoint, this.settings.allowEndpoints);
    if (!encoding) return { verdict: { kind: 'failed', reason: refusalOf(endpoint) } };

    const vapid = await this.tokens.headers(target.vapid_key_id, endpoint.origin, encoding);
    const payload = parcel.payload(target.payload_limit ?? PAYLOAD_LIMITS[0], encoding);
    const sealed = await this.sealer.seal({ payload, p256dh: target.p256dh, auth: target.auth, encoding });
    if (!sealed) return { verdict: { kind: 'gone', reason: 'the subscription’s keys are not valid' } };
    const headers: Record<string, string> = { ...parcel.headers, ...vapid, 'Content-Encoding': encoding };
    if (encoding === 'aesgcm') {
      headers.Encryption = `salt=${sealed.salt}`;
      headers['Crypto-Key'] = `dh=${sealed.publicKey};${vapid['Crypto-Key']}`;
    }
    const body = Buffer.from(sealed.body, 'base64url');
    const answer = await this.transport.post(endpoint, headers, body);
    if (this.closed && !answer.status) return skipped(null, true);
    const { firstBackOffMs } = this.settings;
    return {
      status: answer.status,
      verdict: judge(answer, { endpoint, bytes: body.length, failures, firstBackOffMs }),
    };
  }

  /** Pushes that are still out end as skipped, to be sent again. */
  async close(): Promise<void> {
    this.closed = true;
    await Promise.all([this.transport.close(), this.sealer.close()]);
  }
}
