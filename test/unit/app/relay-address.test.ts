import { readRelayAddress } from '../../../src/app/setup/relay-address';

test.each([
  ['push.example.org', 'https://push.example.org'],
  [' Push.Example.org:8443/ ', 'https://push.example.org:8443'],
  ['example.org/pager/app/?code=1#a', 'https://example.org/pager'],
  ['HTTP://example.org', 'http://example.org'],
  ['192.168.1.5:8080', 'http://192.168.1.5:8080'],
  ['[::1]:8080', 'http://[::1]:8080'],
  ['nas:8080', 'http://nas:8080'],
  ['nas.local', 'http://nas.local'],
  ['nas.local.example.org', 'https://nas.local.example.org'],
  ['https://192.168.1.5', 'https://192.168.1.5'],
])('"%s" is %s', (typed, address) => expect(readRelayAddress(typed)).toBe(address));

test.each([
  '',
  'https://',
  'my relay',
  'ftp://example.org',
  'javascript:alert(1)',
  'me@example.org',
  'nas:99999',
])('"%s" is no address', (typed) => expect(readRelayAddress(typed)).toBeUndefined());
