import { DEFAULT_STATE } from '../../src/client/store/state';
import { pick, TITLES, untilShown, withInbox } from '../support/owner/owner';
import { BOTH_PROFILES, option, records, stored, usePager } from '../support/owner/pager';
import type { Phone } from '../support/phone/phone';
import { numbered, rowsOf, seed } from '../support/owner/seed';

const pager = usePager();

/** Reads the dialog, and closes it. */
async function told(phone: Phone, text: string | RegExp, timeout?: number): Promise<void> {
  await phone.untilText(text, '[role=dialog]', timeout);
  await phone.press('Enter');
}

const fileOf = (messages: unknown[], version = 1) =>
  JSON.stringify({ format: 'kaipush-inbox', version, messages });

describe.each(BOTH_PROFILES)('%s', (profile) => {
  test('an export holds no credential, and importing it restores the inbox, once', async () => {
    const graph = { action: 'graph', title: 'Graph', type: 'view', url: 'https://example.org' } as const;
    const hook = {
      action: 'hook',
      title: 'Restart',
      type: 'http',
      url: 'https://example.org/s3cret',
    } as const;
    const phone = await withInbox(pager, profile, [
      { title: 'Café 🔥', body: 'Two\nlines', priority: 4, actions: [graph, hook] },
      { title: 'Read', topic: 'home', unread: 0 },
    ]);
    const [first, second] = await records(phone, 'messages');
    await option(phone, 'Settings', 'Export inbox');
    await told(phone, /Saved as kaipush\/inbox-\d{8}-\d{6}\.json/);
    const file = phone.sdCard.read(phone.sdCard.names[0]!);
    expect(JSON.parse(file)).toMatchObject({ format: 'kaipush-inbox', version: 1 });
    const { link, confirmed } = await stored(phone);
    for (const secret of [link.token, confirmed.endpoint, 's3cret']) expect(file).not.toContain(secret);

    await phone.press('Backspace');
    await option(phone, 'Delete all');
    await phone.press('SoftRight');
    await phone.untilText('No messages');
    await option(phone, 'Settings');
    for (const count of [2, 0]) {
      await pick(phone, 'Import inbox', 'inbox-');
      await told(phone, `Messages added: ${count}`);
    }
    await phone.press('Backspace');
    await untilShown(phone, TITLES, 'Café 🔥', 'Read');
    expect(await records(phone, 'messages')).toMatchObject([
      { ...first, notice: expect.any(String), actions: [graph] },
      { ...second, notice: expect.any(String) },
    ]);
    expect([phone.alerts, phone.vibrations]).toEqual([[], []]);
  });

  test('each trouble with the card has its own message, and writes nothing', async () => {
    const phone = await withInbox(pager, profile, numbered(1));
    await option(phone, 'Settings', 'Import inbox');
    await told(phone, 'There is no export');
    for (const [state, text] of [
      ['missing', 'There is no SD card.'],
      ['no-slot', 'There is no SD card.'],
      ['refused', 'KaiPush may not use the SD card.'],
    ] as const) {
      phone.sdCard.state = state;
      await phone.press('Enter');
      await told(phone, text);
      await phone.press('ArrowUp', 'Enter');
      await told(phone, text);
      await phone.press('ArrowDown');
    }
    phone.sdCard.state = 'full';
    await phone.press('ArrowUp', 'Enter');
    await told(phone, 'The SD card is full.');
    expect(phone.sdCard.names).toEqual([]);
  });

  test('a file that cannot be taken whole gets its reason, and changes nothing', async () => {
    const phone = await withInbox(pager, profile, [{ id: 'mine', title: 'Mine' }], {
      state: { settings: { ...DEFAULT_STATE.settings, inboxSize: 100 } },
    });
    const before = await records(phone, 'messages');
    const good = rowsOf(numbered(100));
    await option(phone, 'Settings');
    for (const [content, reason] of [
      [fileOf(good).slice(0, -40), 'The file is damaged'],
      [fileOf([good[0], { title: 'No id' }]), 'The file is damaged'],
      ['{"messages":[]}', 'not a KaiPush export'],
      [fileOf(good, 2), 'from a newer KaiPush'],
      [fileOf(good), 'do not all fit'],
    ]) {
      phone.sdCard.write('kaipush/backup.json', content!);
      await pick(phone, 'Import inbox', 'backup');
      await told(phone, reason!);
      expect(await records(phone, 'messages')).toEqual(before);
    }

    await pick(phone, 'Import inbox', 'backup');
    await phone.untilText('Enlarge sets the inbox size to 500', '[role=dialog]');
    await phone.press('SoftRight');
    await told(phone, 'Messages added: 100');
    expect((await stored(phone)).settings.inboxSize).toBe(500);
  });
});

/** The file is 10 MB, and on a busy machine its import outlasts the usual bound on a wait. */
const LARGE_FILE_MS = 90_000;

test('an export too large to be built in memory is imported again whole', async () => {
  const body = '\u0001'.repeat(16_000);
  const long = numbered(101).map((message) => ({ ...message, body: `${message.title}${body}!` }));
  const phone = await withInbox(pager, 'kaios2', long);
  await option(phone, 'Settings', 'Export inbox');
  await told(phone, 'Saved as', LARGE_FILE_MS);
  await seed(phone.home, []);
  await pick(phone, 'Import inbox', 'inbox-');
  await told(phone, 'Messages added: 101', LARGE_FILE_MS);
  const rows = await records(phone, 'messages');
  expect(rows.filter((row) => row.body === `${row.title}${body}!`)).toHaveLength(101);
});
