import { Command } from 'commander';
import { generateVAPIDKeys } from 'web-push';
import { readConfig, withConfigFlags } from '../../../src/cli/packaging/config';

const { publicKey, privateKey } = generateVAPIDKeys();
const BACKEND = ['--subscription-url', 'https://example.org/subscribe'];

let warnings: string[];
beforeEach(() => {
  warnings = [];
  jest.spyOn(console, 'error').mockImplementation((line) => warnings.push(line));
});

function config(...args: string[]) {
  const command = withConfigFlags(new Command())
    .exitOverride()
    .configureOutput({ writeErr: () => {} });
  return readConfig(command.parse(args, { from: 'user' }).opts());
}

test.each([
  [' HTTPS://Push.Example.org:443/\r\n', 'https://push.example.org'],
  ['https://example.org/kaipush/', 'https://example.org/kaipush'],
  ['https://bücher.example', 'https://xn--bcher-kva.example'],
])('the relay %j is packaged as %s', (typed, relay) => {
  expect(config('--relay', typed)).toEqual({ relay });
  expect(warnings).toEqual([]);
});

test('a public key is packaged as base64url, however it was spelled', () => {
  const base64 = Buffer.from(publicKey, 'base64url').toString('base64');
  expect(config(...BACKEND, '--vapid-key', `${base64}\n`)).toEqual({
    subscriptionUrl: BACKEND[1],
    vapidKey: publicKey,
  });
});

test.each([
  ['an address with no scheme', ['--relay', 'push.example.org:8080'], 'whole http or https address'],
  ['an empty address', ['--relay', ''], 'whole http or https address'],
  ['a script address', ['--subscription-url', 'javascript:alert(1)'], 'whole http or https address'],
  ['a password', ['--relay', 'https://me:hunter2@push.example.org'], 'user name or password'],
  ['a query on the relay', ['--relay', 'https://push.example.org/?auth=hunter2'], 'no ? or # part'],
  ['a relay and a backend', ['--relay', 'https://push.example.org', ...BACKEND], 'cannot be used with'],
  ['a key with no backend', ['--vapid-key', publicKey], 'needs --subscription-url'],
  ['a private key', [...BACKEND, '--vapid-key', privateKey], 'private key'],
  ['both keys', [...BACKEND, '--vapid-key', `${publicKey}=${privateKey}`], 'P-256 public key'],
  ['a point off the curve', [...BACKEND, '--vapid-key', 'B'.padEnd(87, 'A')], 'P-256 public key'],
])('refuses %s without repeating a secret', (_, args, cause) => {
  expect(() => config(...args)).toThrow(cause);
  expect(() => config(...args)).not.toThrow('hunter2');
  expect(() => config(...args)).not.toThrow(privateKey);
});

test.each([
  ['http://localhost:8080', ['cannot reach']],
  ['http://app.localhost.', ['cannot reach']],
  ['http://127.1', ['cannot reach']],
  ['http://0.0.0.0', ['cannot reach']],
  ['http://[::ffff:127.0.0.1]', ['cannot reach']],
  ['http://192.168.1.5', ['Wi-Fi only', 'Plain HTTP']],
  ['https://nas.local', ['Wi-Fi only']],
  ['http://push.example.org', ['Plain HTTP']],
])('packaging for %s warns: %j', (relay, expected) => {
  config('--relay', relay);
  expect(warnings).toEqual(expected.map((text) => expect.stringContaining(text)));
});
