import { createECDH, createPrivateKey, createPublicKey } from 'node:crypto';
import type { KeyPair } from '../../relay/keys';

const PEM = /-----BEGIN ((?:EC |RSA |ENCRYPTED )?PRIVATE KEY|PUBLIC KEY)-----([^]*?)-----END \1-----/g;

/**
 * A name that holds "public" or "private", or JWK's "d", and the value after it. It covers web-push's text
 * (`Private Key:` and a new line), JSON, YAML and `.env` files.
 */
const NAMED = /(?:(public|private)[\w .-]{0,20}?|["'](d))["'”’]?\s*[:=]\s*["'“‘]?([^\s"'”’,;}]*)/gi;

interface Found {
  kind: 'public' | 'private';
  key: Buffer;
  line: number;
}

const lineAt = (text: string, index: number): number => text.slice(0, index).split('\n').length;

function fromPem(label: string, body: string, line: number): Found {
  const kind = label === 'PUBLIC KEY' ? 'public' : 'private';
  // Inside JSON or a .env file, its line breaks are escaped.
  const pem = `-----BEGIN ${label}-----\n${body.replace(/\\[rn]|\s/g, '')}\n-----END ${label}-----\n`;
  try {
    const jwk = (
      kind === 'public' ? createPublicKey(pem) : createPrivateKey({ key: pem, passphrase: '' })
    ).export({ format: 'jwk' });
    if (jwk.crv !== 'P-256') throw new Error('another kind of key');
    const parts = kind === 'public' ? ['BA', jwk.x, jwk.y] : [jwk.d];
    return { kind, line, key: Buffer.concat(parts.map((part = '') => Buffer.from(part, 'base64url'))) };
  } catch {
    throw new Error(`line ${line}: the ${kind} key is not an unencrypted P-256 key`);
  }
}

function fromBase64(kind: Found['kind'], value: string, line: number): Found {
  const text = value.replaceAll('\\/', '/');
  const key = Buffer.from(/^[\w+/-]+={0,2}$/.test(text) ? text : '', 'base64');
  const size = kind === 'public' ? 65 : 32;
  // Old versions of web-push dropped a private key's leading zero byte.
  if (
    key.length === size ||
    (kind === 'private' && key.length === 31 && text.replace(/=/g, '').length === 42)
  ) {
    return { kind, line, key: Buffer.concat([Buffer.alloc(size - key.length), key]) };
  }
  throw new Error(`line ${line}: the ${kind} key is not ${size} bytes in base64`);
}

function findKeys(file: string): Found[] {
  // A key that is commented out is an old one.
  const text = file.replace(/^[ \t]*(#|\/\/).*/gm, '');
  const pems = [...text.matchAll(PEM)].map(({ 1: label = '', 2: body = '', index }) =>
    fromPem(label, body, lineAt(text, index)),
  );
  const named = [...text.matchAll(NAMED)]
    .filter(
      ({ 0: whole, 3: value = '' }) =>
        !value.startsWith('-----') &&
        (/key/i.test(whole.slice(0, -value.length || undefined)) || value.length >= 42),
    )
    .map(({ 0: whole, 1: name, 3: value = '', index }) => ({
      kind: name?.toLowerCase() === 'public' ? ('public' as const) : ('private' as const),
      value,
      line: lineAt(text, index + whole.length),
      // A .env file can hold other services' keys too.
      vapid: /vapid/i.test(
        text.slice(text.lastIndexOf('\n', index) + 1, index + whole.length - value.length),
      ),
    }));
  const ours = named.some(({ vapid }) => vapid) ? named.filter(({ vapid }) => vapid) : named;
  const found = [...pems, ...ours.map(({ kind, value, line }) => fromBase64(kind, value, line))];
  if (found.length) return found;
  return [...text.matchAll(/^\s*([\w+/-]{43}|[\w+/-]{87})=?\s*$/gm)].map(({ 1: value = '', index }) =>
    fromBase64(value.length === 43 ? 'private' : 'public', value, lineAt(text, index)),
  );
}

function publicKeyOf({ key, line }: Found): Buffer {
  try {
    const curve = createECDH('prime256v1');
    curve.setPrivateKey(key);
    return curve.getPublicKey();
  } catch {
    throw new Error(`line ${line}: the private key is not a P-256 key`);
  }
}

/** Reads one VAPID key pair. The public key is worked out, and checked against the file's if it has one. */
export function readKeyPair(text: string): KeyPair {
  const found = findKeys(text);
  const [secret, ...others] = found.filter(({ kind }) => kind === 'private');
  if (!secret) throw new Error('it holds no private key. Give web-push’s output, a .env file, PEM or JWK');
  const second = others.find(({ key }) => !key.equals(secret.key));
  if (second)
    throw new Error(`lines ${secret.line} and ${second.line} hold different private keys. Keep one`);
  const publicKey = publicKeyOf(secret);
  const stranger = found.find(({ kind, key }) => kind === 'public' && !key.equals(publicKey));
  if (stranger)
    throw new Error(
      `line ${stranger.line}: the public key does not belong to the private key on line ${secret.line}`,
    );
  return { publicKey: publicKey.toString('base64url'), privateKey: secret.key.toString('base64url') };
}
