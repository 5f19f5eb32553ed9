import { ECDH } from 'node:crypto';
import { isFields } from '../../message/fields';
import { LIMITS } from '../../message/message';
import { Refusal } from '../publishing';

/** A PushSubscription that can be encrypted for. Its keys are in unpadded base64url. */
export interface Subscription {
  endpoint: string;
  p256dh: string;
  auth: string;
}

/** Takes base64 and base64url, padded or not. */
export function readBase64(value: unknown): Buffer | undefined {
  const text = typeof value === 'string' ? value.trim() : '';
  return /^[\w+/-]+={0,2}$/.test(text) ? Buffer.from(text, 'base64') : undefined;
}

function isPublicKey(key: Buffer): boolean {
  try {
    return key.equals(ECDH.convertKey(key, 'prime256v1') as Buffer) && key.length === 65;
  } catch {
    return false;
  }
}

function readEndpoint(value: unknown): string {
  if (typeof value !== 'string' || !value.trim()) throw new Refusal('invalid', '"endpoint" is missing');
  const url = URL.canParse(value) ? new URL(value) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.href.length > LIMITS.urlLength) {
    throw new Refusal('invalid', `"endpoint" is not a web address of at most ${LIMITS.urlLength} characters`);
  }
  // Kept as written, since the phone compares it with its own.
  return /^[!-~]+$/.test(value) ? value : url.href;
}

/** Throws a Refusal that names the field at fault, and never quotes it. */
export function readSubscription(value: unknown): Subscription {
  if (!isFields(value)) throw new Refusal('invalid', 'it is not a PushSubscription object');
  const endpoint = readEndpoint(value.endpoint);
  const keys = isFields(value.keys) ? value.keys : value;
  const p256dh = readBase64(keys.p256dh);
  if (!p256dh || !isPublicKey(p256dh)) {
    throw new Refusal(
      'invalid',
      `"keys.p256dh" is ${keys.p256dh ? 'not a P-256 public key in base64' : 'missing'}`,
    );
  }
  const auth = readBase64(keys.auth);
  if (!auth || auth.length < 16 || auth.length > 64) {
    throw new Refusal('invalid', `"keys.auth" is ${keys.auth ? 'not 16 bytes in base64' : 'missing'}`);
  }
  return { endpoint, p256dh: p256dh.toString('base64url'), auth: auth.toString('base64url') };
}
