import { createECDH, randomBytes } from 'node:crypto';
import fc from 'fast-check';
import { decrypt } from 'http_ece';
import type { Message } from '../../../src/message/message';
import { PAYLOAD_LIMITS, payloadOf } from '../../../src/relay/push/payload';
import { seal } from '../../../src/relay/push/seal';
import { encodingFor, originOf } from '../../../src/relay/push/services';
import { checkSubject } from '../../../src/relay/push/vapid';
import { judge } from '../../../src/relay/push/verdict';

test.each([
  ['https://push.kaiostech.com:8443/wpush/v2/x', 'aesgcm'],
  ['https://NOTIFICATION.kaiostech.com/wpush/v2/x', 'aesgcm'],
  ['https://update.kai.jiophone.net:8443/wpush/v1/x', 'aesgcm'],
  ['https://updates.push.services.mozilla.com:443/wpush/v2/x', 'aesgcm'],
  ['https://fcm.googleapis.com/fcm/send/x', 'aes128gcm'],
  ['https://web.push.apple.com/x', 'aes128gcm'],
  ['https://wns2-par02p.notify.windows.com/w/?token=x', 'aes128gcm'],
  ['https://push.example.org:9000/x', 'aesgcm'],
  ['https://push.example.org/x', undefined],
  ['http://push.kaiostech.com:8443/x', undefined],
  ['https://push.kaiostech.com:22/x', undefined],
  ['https://push.kaiostech.com.example.org/x', undefined],
  ['https://push.kaiostech.com@example.org/x', undefined],
  ['https://me@push.kaiostech.com/x', undefined],
  ['https://example.org/https://fcm.googleapis.com', undefined],
])('the endpoint %s gets the encoding %s', (endpoint, encoding) => {
  expect(encodingFor(new URL(endpoint), [originOf('https://Push.example.org:9000/')])).toBe(encoding);
});

test('any message is pushed within the limit, in a form that decrypts, and a preview is a start of its text', () => {
  const keys = createECDH('prime256v1');
  const subscription = {
    p256dh: keys.generateKeys('base64url'),
    auth: randomBytes(16).toString('base64url'),
  };
  const text = (maxLength: number) =>
    fc.string({ unit: fc.constantFrom('a', '"', '\0', 'é', '🎉', '\n'), maxLength, size: 'max' });
  const messages = fc.record({ title: text(128), body: text(2000), url: text(1000) });
  const encodings = fc.constantFrom('aesgcm' as const, 'aes128gcm' as const);

  fc.assert(
    fc.property(messages, fc.constantFrom(...PAYLOAD_LIMITS), encodings, (fields, limit, encoding) => {
      const kept = {
        id: 'abcdefghijkl',
        topic: 'alerts',
        priority: 5,
        time: 1,
        tag: 'disk',
        ring: 2,
      } as const;
      const sealed = seal({
        ...subscription,
        encoding,
        payload: payloadOf({ ...kept, ...fields }, limit, encoding),
      })!;
      const body = Buffer.from(sealed.body, 'base64url');
      expect(body.length).toBeLessThanOrEqual(limit);

      const draft = encoding === 'aesgcm' && { dh: sealed.publicKey, salt: sealed.salt };
      const read: Message = JSON.parse(
        String(
          decrypt(body, {
            version: encoding,
            privateKey: keys,
            authSecret: subscription.auth,
            ...draft,
          } as any),
        ),
      );
      expect(read).toMatchObject(read.partial ? kept : { ...kept, ...fields });
      expect(fields.body.startsWith(read.body.replace(/…$/, ''))).toBe(true);
      expect(read.body).not.toMatch(/\p{Cs}/u);
    }),
    { seed: 1, numRuns: 150 },
  );
});

describe('back-off', () => {
  const attempt = {
    endpoint: new URL('https://push.example.org/x'),
    bytes: 100,
    failures: 0,
    firstBackOffMs: 1000,
  };
  const waitAfter = (failures: number, retryAfter?: string) =>
    (judge({ status: 503, text: '', retryAfter }, { ...attempt, failures }) as any).at;
  beforeEach(() => jest.spyOn(Date, 'now').mockReturnValue(0));
  afterEach(() => jest.restoreAllMocks());

  test.each([
    [0, 1000],
    [3, 8000],
    [15, 900_000],
  ])('after %d failures it is spread over the half below %d ms', (failures, most) => {
    jest.spyOn(Math, 'random').mockReturnValueOnce(0).mockReturnValueOnce(1);
    expect([waitAfter(failures), waitAfter(failures)]).toEqual([most / 2, most]);
  });

  test('Retry-After is read as seconds or a date, is bounded, and is ignored when it is neither', () => {
    jest.spyOn(Math, 'random').mockReturnValue(0);
    const asked = ['120', new Date(60_000).toUTCString(), '9'.repeat(30), 'soon'];
    expect(asked.map((value) => waitAfter(0, value))).toEqual([120_000, 60_000, 86_400_000, 500]);
  });

  test('pushing is given up after 20 attempts, and on a 413 for the smallest payload', () => {
    expect(judge({ error: 'ECONNRESET' }, { ...attempt, failures: 19 }).kind).toBe('failed');
    expect(judge({ status: 413, text: '' }, attempt).kind).toBe('failed');
  });
});

test('a VAPID subject is accepted, warned about or refused', () => {
  expect(checkSubject('mailto:ops@example.org')).toBeUndefined();
  expect(checkSubject('https://localhost:8080')).toMatch(/Apple/);
  expect(() => checkSubject('ops@example.org')).toThrow(/mailto:/);
});
