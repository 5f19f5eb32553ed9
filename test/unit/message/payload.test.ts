import { LIMITS } from '../../../src/message/message';
import { readPayload } from '../../../src/message/payload';

const DEFAULTS = { id: expect.stringMatching(/^\w{12,}$/), time: 1_800_000_000_000 };
jest.useFakeTimers({ now: DEFAULTS.time });
const BLANK = { ...DEFAULTS, topic: '', title: '', body: '', priority: 3 };
const url = 'https://example.org/a';
const read = (payload: unknown) => readPayload(JSON.stringify(payload));

test.each(['Disk full', '{"title":"Disk', '42', 'null', 'false', '["a"]', '{"load":9}'])(
  '%s is shown as it came',
  (payload) => expect(readPayload(payload)).toEqual({ ...BLANK, body: payload }),
);

test.each([
  ['a JSON string', 'B', { title: '' }],
  [
    "the Notifications API's options",
    {
      title: 'T',
      body: 'B',
      tag: 't',
      requireInteraction: true,
      vibrate: [1, 2],
      actions: [{ action: 'y', title: 'Yes' }],
      data: { link: url },
    },
    {
      tag: 't',
      requireInteraction: true,
      mozbehavior: { vibrationPattern: [1, 2] },
      actions: [{ action: 'y', title: 'Yes', type: 'open' }],
      url,
    },
  ],
  ['data.url', { title: 'T', body: 'B', data: { url } }, { url }],
  ['title and message', { title: 'T', message: 'B' }, {}],
  [
    "ntfy's event",
    {
      event: 'message',
      message: {
        id: 'n',
        time: 1_700_000_000,
        topic: 'home',
        title: 'T',
        message: 'B',
        priority: 5,
        click: url,
      },
    },
    { id: 'n', time: 1_700_000_000_000, topic: 'home', priority: 5, url },
  ],
  ["FCM's notification", { notification: { title: 'T', body: 'B' }, data: { pathname: url } }, { url }],
  ["FCM's data message", { data: { title: 'T', body: 'B' } }, {}],
  [
    'declarative Web Push',
    { web_push: 8030, notification: { title: 'T', body: 'B', navigate: url } },
    { url },
  ],
  ['actionUrl and replaceId', { title: 'T', body: 'B', actionUrl: url, replaceId: 't' }, { url, tag: 't' }],
  ['an icon, which is left out', { title: 'T', body: 'B', icon: url }, {}],
  [
    "words that only a relay's message gives meaning to",
    { title: 'T', body: 'B', command: 'delete', ring: 2, partial: true },
    {},
  ],
])('reads %s', (_, payload, fields) => {
  expect(read(payload)).toEqual({ ...BLANK, title: 'T', body: 'B', ...fields });
});

test("a relay's message is read as it is", () => {
  const sent = {
    ...BLANK,
    id: 'r',
    topic: 'home',
    tag: 't',
    ring: 2,
    partial: true,
    command: 'acknowledged',
    ref: 'q',
  };
  expect(read(sent)).toEqual(sent);
});

test.each([
  'javascript:alert(1)',
  ' JavaScript:alert(1)',
  'java\nscript:1',
  'data:text/html,a',
  'app://a/',
  '/a',
  'https://a/\0',
])('the link %j is dropped, with a button that has it', (link) =>
  expect(read({ body: 'B', url: link, actions: [{ title: 'Go', url: link }] })).toEqual({
    ...BLANK,
    body: 'B',
  }),
);

test('markup stays text', () => {
  const markup = '<img src=x onerror=alert(1)> &amp;';
  const fields = { title: markup, body: markup, topic: markup, tag: markup };
  expect(read(fields)).toMatchObject(fields);
});

test.each([
  ['5', 5],
  ['Urgent', 5],
  ['low', 2],
  [9, 3],
  [2.5, 3],
  ['constructor', 3],
  [null, 3],
])('priority %j is %d', (priority, level) => expect(read({ body: 'B', priority }).priority).toBe(level));

test('text and buttons are bounded', () => {
  const long = 'é'.repeat(20_000);
  const { title, body, tag, actions } = read({
    title: long,
    body: long,
    tag: long,
    actions: Array(9).fill({ title: 'A' }),
  });
  const sizes = [title, body, tag!].map((text) => Buffer.byteLength(text));
  expect(sizes).toEqual([LIMITS.titleBytes - 1, LIMITS.bodyBytes - 1, LIMITS.nameBytes - 1]);
  expect(actions?.map(({ action }) => action)).toEqual(['button1', 'button2', 'button3']);
});

test.each([
  [{ vibrationPattern: [0, 100, 300, 1e9] }, { vibrationPattern: [300, 10_000] }],
  [{ vibrationPattern: Array(99).fill(1) }, { vibrationPattern: Array(32).fill(1) }],
  [{ vibrationPattern: [100, -1], noclear: 'yes', soundFile: 'javascript:1' }, undefined],
  [
    { soundFile: '/ring.ogg', noscreen: true },
    { soundFile: '/ring.ogg', noscreen: true },
  ],
  [
    { loopControl: { sound: true, soundMaxDuration: 0 } },
    { loopControl: { sound: true, soundMaxDuration: 300_000 } },
  ],
])("KaiOS's options are validated and bounded (%#)", (mozbehavior, kept) => {
  expect(read({ body: 'B', mozbehavior }).mozbehavior).toEqual(kept);
});

test("an http button's request is kept whole or not at all", () => {
  const button = {
    action: 'http',
    label: 'Open',
    url,
    method: 'put',
    headers: { A: '1', B: '2\r\nC: 3' },
    body: 'on',
  };
  expect(
    read({
      body: 'B',
      actions: [button, { ...button, body: 'x'.repeat(9000) }, { ...button, method: 'TRACE' }],
    }).actions,
  ).toEqual([
    { action: 'button1', title: 'Open', type: 'http', url, method: 'PUT', headers: { A: '1' }, body: 'on' },
  ]);
});
