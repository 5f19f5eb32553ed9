// The rig's own tests: it does what the platforms do, and it fails what they would fail.
import webPush, { type RequestOptions } from 'web-push';
import { Firefox } from '../support/browsers/firefox';
import { Phone } from '../support/phone/phone';
import type { Profile } from '../support/profiles';
import { until } from '../support/time/until';
import { fixtureApp, type Fixture } from './rig-fixture';

const vapid = { subject: 'mailto:ops@example.org', ...webPush.generateVAPIDKeys() };
const KEY = `new Uint8Array([${[...Buffer.from(vapid.publicKey, 'base64url')]}])`;

let firefox: Firefox;
let phone: Phone;

beforeAll(async () => {
  firefox = await Firefox.launch();
});
afterEach(() => phone?.dispose());
afterAll(() => firefox?.close());

async function launch(profile: Profile, fixture: Fixture = {}) {
  phone = await Phone.install(firefox, { profile, app: fixtureApp(fixture) });
  await phone.launch();
}

/** The value of an expression in the app's page, or the name of the error that it ends in. */
function attempt(code: string) {
  return phone.page.evaluate(`(async () => ${code})().catch((error) => error.name)`);
}

function subscribe(key = KEY) {
  const subscribed = `(await navigator.serviceWorker.ready).pushManager.subscribe({ applicationServerKey: ${key} })`;
  return attempt(`Boolean(await ${subscribed})`);
}

async function launchSubscribed(profile: Profile, fixture?: Fixture) {
  await launch(profile, fixture);
  expect(await subscribe()).toBe(true);
}

async function push(title: string | null, options = {}, how: RequestOptions = {}) {
  const { endpoint, headers, body } = webPush.generateRequestDetails(
    (await phone.subscription())!,
    title === null ? undefined : JSON.stringify([title, options]),
    { contentEncoding: 'aesgcm', vapidDetails: vapid, ...how },
  );
  return (await fetch(endpoint, { method: 'POST', headers, body: body && new Uint8Array(body) })).status;
}

async function show(title: string, options = {}) {
  await push(title, options);
  return phone.untilNotification(title);
}

const untilError = (pattern: RegExp) =>
  until(`an error like ${pattern}`, () => phone.errors.find((error) => pattern.test(error)), {
    seen: () => phone.errors,
  });

describe.each(['kaios2', 'kaios3'] as const)('on %s', (profile) => {
  test('an aesgcm push wakes a stopped worker, and an aes128gcm push fails', async () => {
    await launchSubscribed(profile, {
      worker: `let n = 0; addEventListener('push', () => say('run ' + ++n));`,
    });
    await show('First');
    await phone.untilNotification('run 1');
    await phone.close();
    await phone.stopWorker();

    expect(await push('Modern', {}, { contentEncoding: 'aes128gcm' })).toBe(400);
    const shown = await show('Disk full', { tag: 'disk', mozbehavior: { vibrationPattern: [50, 60] } });
    expect(shown).toMatchObject({ tag: 'disk', vibration: [50, 60], dialog: false });
    await until('four alerts', () => phone.alerts.length === 4);
    expect(phone.alerts.map(({ title }) => title).sort()).toEqual(['Disk full', 'First', 'run 1', 'run 1']);
    expect(phone.errors).toEqual([]);
  });

  test('a worker stopped in the middle of activate is ready for the next push', async () => {
    await launchSubscribed(profile, {
      worker: `addEventListener('activate', (event) => event.waitUntil(new Promise(() => {})));`,
    });
    // Asked of the browser itself, since a page hears of a change only later.
    const isActivating = () => firefox.internal('isActivating', phone.origin);
    await phone.close();
    expect(await isActivating()).toBe(true);
    // As on a busy machine, the worker's process is slow to report.
    await phone.home.evaluate(
      'void setTimeout(() => { for (const end = Date.now() + 300; Date.now() < end; ); })',
    );
    await phone.stopWorker();
    expect(await isActivating()).toBe(false);
    await show('Disk full');
  });

  test('a tag replaces, an empty push has no data, and only a dialog has keys', async () => {
    await launchSubscribed(profile, { worker: `onnotificationclick = (e) => say('key:' + e.action);` });
    const actions = ['a', 'b', 'c'].map((action) => ({ action, title: action.toUpperCase() }));
    const toast = await show('Toast', { tag: 't', actions });
    await expect(toast.press('a')).rejects.toThrow('has no key a');

    const dialog = await show('Dialog', { tag: 't', actions, requireInteraction: true });
    expect(await phone.notifications()).toEqual([dialog]);
    expect(dialog.actions).toEqual(actions.slice(0, 2));
    await expect(dialog.click()).rejects.toThrow('is a dialog');
    await dialog.press('SoftRight');
    await phone.untilNotification('key:b');
    expect(await phone.notifications()).toContain(dialog);

    await (await show('Bare', { requireInteraction: true })).press('SoftLeft');
    await phone.untilNotification('key:dismiss');
    await push(null);
    await phone.untilNotification('empty');
  });

  test('two looping dialogs at once leave the phone vibrating, and two ordinary ones do not', async () => {
    const worker = `onpush = ({ data }) => ['a', 'b'].forEach((tag) => registration.showNotification(tag, data.json()[1]));`;
    await launchSubscribed(profile, { worker });
    await push('', { requireInteraction: true });
    await until('both dialogs', () => phone.alerts.length === 2);
    expect(phone.errors).toEqual([]);
    await push('', { requireInteraction: true, mozbehavior: { loopControl: { vibration: true } } });
    await untilError(/vibrates for ever/);
  });

  test('a notification leaves the list when the app or the user closes it', async () => {
    await launchSubscribed(profile, { worker: 'onnotificationclick = (e) => e.notification.close();' });
    await (await show('Cleared')).clear();
    await phone.untilHandled('notificationclose');
    await (await show('Clicked')).click();
    await until('an empty list', async () => (await phone.notifications()).length === 0);
  });

  test('a subscription can end with a bare event or with none', async () => {
    const worker = `onpushsubscriptionchange = (e) => e.waitUntil(say('change ' + ('oldSubscription' in e)));`;
    await launchSubscribed(profile, { worker });
    await firefox.resetPushId();
    await phone.untilNotification('change false');
    expect(await phone.subscription()).toBeNull();

    await subscribe();
    await phone.dropSubscription();
    expect(await phone.subscription()).toBeNull();

    await subscribe();
    await phone.setPermission(false);
    await until('a denied permission', async () => (await attempt('Notification.permission')) === 'denied');
    expect(await subscribe()).toBe('NotAllowedError');
    await phone.setPermission(true);
    await phone.untilHandled('pushsubscriptionchange', 2);
    expect(phone.alerts).toHaveLength(2);
  });

  test('offline, requests fail and a push waits', async () => {
    await launchSubscribed(profile, { page: `ononline = () => say('online');` });
    const request = `(await fetch('${firefox.pushService.origin}', { mode: 'no-cors' })).type`;
    await phone.setOnline(false);
    expect(await attempt(request)).toBe('TypeError');
    await push('Waited');
    expect(await attempt(`(await fetch('/app.js')).status`)).toBe(200);
    expect(phone.alerts).toEqual([]);

    await phone.setOnline(true);
    await phone.untilText('online');
    await phone.untilNotification('Waited');
    expect(await attempt(request)).toBe('opaque');
  });

  test('keys reach the page, and an unclaimed Back leaves the app', async () => {
    const page = `
      onkeydown = (e) => { say(e.key); if (e.key === 'EndCall') e.preventDefault(); };
      document.querySelector('input').focus();`;
    await launch(profile, { page });
    await phone.press('SoftLeft', 'SoftRight', 'Enter', 'ArrowDown', 'EndCall');
    await phone.type('4é');
    await phone.press('Backspace');
    expect(await phone.text('p')).toBe('SoftLeft;SoftRight;Enter;ArrowDown;EndCall;4;é;Backspace;');
    expect(await phone.focused()).toMatchObject({ tag: 'input', value: '4' });
    expect(await attempt(`document.querySelector(':focus').localName`)).toBe('input');

    await phone.press('Backspace');
    expect(phone.exits).toBe(0);
    await phone.press('Backspace');
    expect([phone.exits, await phone.state()]).toEqual([1, 'hidden']);
  });

  test('the package is served under the CSP, with no index, and errors are collected', async () => {
    await launchSubscribed(profile, {
      page: `setTimeout(() => eval('1'));`,
      worker: `addEventListener('push', (e) => e.waitUntil(Promise.reject(new Error('late'))));`,
    });
    expect(await attempt(`(await fetch('/')).status`)).toBe(404);
    await untilError(/^page: EvalError/);
    await push('Any');
    await untilError(/^worker: Error: late/);
  });

  test('an injected script and a new language reach the worker, which sees no update', async () => {
    const worker = `addEventListener('push', () => say(navigator.language + ' ' + self.broken));`;
    await launchSubscribed(profile, { worker });
    await phone.inject('worker', 'self.broken = true;');
    await phone.setLanguage('sw');
    await push('Any');
    await phone.untilNotification('sw true');
    await phone.inject('worker');
    await push('Any');
    await phone.untilNotification('sw undefined');
    expect(phone.handled.filter((type) => type === 'activate')).toHaveLength(1);
  });

  test('an injected script reaches the worker while the browser is checking for updates', async () => {
    await launchSubscribed(profile, { worker: `addEventListener('push', () => say('is ' + self.broken));` });
    await attempt(`void (async () => {
      const registration = await navigator.serviceWorker.ready;
      for (let checks = 0; checks < 500 && !self.done; checks++) await registration.update();
    })()`);
    await phone.inject('worker', 'self.broken = true;');
    await attempt('(self.done = true)');
    await push('Any');
    await phone.untilNotification('is true');
    expect(phone.handled.filter((type) => type === 'install')).toHaveLength(1);
  });

  test('the SD card keeps files, and can be full, refused or missing', async () => {
    const card = `(navigator.b2g || navigator).getDeviceStorage('sdcard')`;
    const add = (name: string) => attempt(`${card}.addNamed(new Blob(['é']), '${name}')`);
    await launch(profile);
    expect(await add('app/a.json')).toBe('/sdcard/app/a.json');
    expect(await add('app/a.json')).toBe('NoModificationAllowedError');
    expect(phone.sdCard.read('app/a.json')).toBe('é');
    expect(await attempt(`${card}.delete('app/a.json')`)).toBe('SecurityError');

    phone.sdCard.write('app/b.json', 'abc');
    await attempt(
      profile === 'kaios2'
        ? `void (${card}.enumerate('app').onsuccess = function () { if (this.result) say(this.result.size), this.continue(); })`
        : `{ for await (const file of ${card}.enumerate('app')) say(file.size); }`,
    );
    await phone.untilText('2;3;');

    phone.sdCard.state = 'full';
    expect(await add('c')).toBe('Unknown');
    phone.sdCard.state = 'refused';
    expect(await add('c')).toBe('SecurityError');
    phone.sdCard.state = 'missing';
    expect(await attempt(`${card}.available()`)).toBe('unavailable');
  });

  test('activities and vibration are recorded, and screenshots have the size of the screen', async () => {
    await launch(profile, { page: 'navigator.vibrate(30);' });
    await attempt(
      profile === 'kaios2'
        ? `new MozActivity({ name: 'dial', data: { number: '1' } })`
        : `new WebActivity('dial', { number: '1' }).start()`,
    );
    expect(phone.activities).toEqual([{ name: 'dial', data: { number: '1' } }]);
    expect(phone.vibrations).toEqual([[30]]);

    const size = (png: Buffer) => [png.readUInt32BE(16), png.readUInt32BE(20)];
    expect(size(await phone.screenshot())).toEqual([240, 294]);
    await phone.setScreen('landscape');
    expect(size(await phone.screenshot())).toEqual([320, 214]);
  });
});

describe("Gecko 48's IndexedDB rule", () => {
  const inDatabase = (code: string) =>
    attempt(`{
      const db = await idb.openDB('d', 1, { upgrade: (db) => db.createObjectStore('s').put(1, 'k') });
      ${code};
      return db.get('s', 'k');
    }`);
  const AWAITED = `const { store } = db.transaction('s', 'readwrite'); await store.put((await store.get('k')) + 1, 'k')`;

  test('an awaited transaction fails on 2.5, where callbacks and one-shot calls pass', async () => {
    await launch('kaios2');
    expect(await inDatabase(AWAITED)).toBe('TransactionInactiveError');
    expect(await inDatabase(`await db.put('s', 5, 'k')`)).toBe(5);
    const withCallback = `
      const store = idb.unwrap(db).transaction('s', 'readwrite').objectStore('s');
      store.openCursor().onsuccess = ({ target }) => target.result.update(target.result.value + 1)`;
    expect(await inDatabase(withCallback)).toBe(6);
  });

  test('an awaited transaction passes on 3.0', async () => {
    await launch('kaios3');
    expect(await inDatabase(AWAITED)).toBe(2);
  });
});

describe('a missing API', () => {
  const SINCE_GECKO_48 = [
    'Promise.resolve().finally()',
    'queueMicrotask(() => {})',
    'new AbortController()',
    'Object.fromEntries([])',
    'new Intl.PluralRules()',
    'globalThis',
    'document.body.append()',
    'document.querySelectorAll("p").forEach(() => {})',
    'document.body.scrollIntoView({ block: "nearest" })',
  ];
  const SINCE_GECKO_84 = [
    '[].at(0)',
    'new Uint8Array(1).at(0)',
    'structuredClone(1)',
    'navigator.locks.query',
  ];
  const ALWAYS = ['Object.entries({})', '"".padStart(1)', 'new BroadcastChannel("c")', 'new TextDecoder()'];

  test.each([
    ['kaios2', [...SINCE_GECKO_48, ...SINCE_GECKO_84]],
    ['kaios3', SINCE_GECKO_84],
  ] as const)('fails on %s, and the others pass', async (profile, missing) => {
    await launchSubscribed(profile, { worker: `addEventListener('push', () => structuredClone(1));` });
    const failed = [];
    for (const code of [...ALWAYS, ...SINCE_GECKO_48, ...SINCE_GECKO_84]) {
      if (await attempt(`{ ${code}; }`)) failed.push(code);
    }
    expect(failed).toEqual(missing);
    await push('Any');
    await untilError(/^worker: ReferenceError: structuredClone/);
  });

  test("does not break puppeteer's queries and waits", async () => {
    await launch('kaios2', { page: `say('here');` });
    await phone.page.waitForSelector('p');
    expect(await phone.page.$eval('p', (p) => p.textContent)).toBe('here;');
    expect(await phone.page.$$eval('p', (all) => all.length)).toBe(1);
  });

  test('2.5.1 has no silent, so it vibrates where 2.5.4 does not', async () => {
    await launchSubscribed('kaios2.5.1');
    expect(await attempt(`'silent' in Notification.prototype`)).toBe(false);
    expect((await show('Quiet', { silent: true })).vibration).toEqual([200, 200, 200]);
    await phone.dispose();

    await launchSubscribed('kaios2');
    expect(await attempt(`'silent' in Notification.prototype`)).toBe(true);
    expect((await show('Quiet', { silent: true })).vibration).toBeNull();
  });
});

describe('KaiOS 2.5', () => {
  const page = `
    say('pending ' + navigator.mozHasPendingMessage('serviceworker-notification'));
    navigator.mozSetMessageHandler('serviceworker-notification', ({ msg }) => say(msg));`;
  const OPEN = 'clients.openApp({ msg: e.notification.title })';

  test('openApp launches a closed app, and raises a hidden one with no reload', async () => {
    await launchSubscribed('kaios2', { page, worker: `onnotificationclick = (e) => ${OPEN};` });
    await phone.close();
    const first = await show('One');
    await phone.stopWorker();
    await first.click();
    await phone.untilText('pending true;One;');
    await phone.hide();
    await (await show('Two')).click();
    await phone.untilText('pending true;One;Two;');
    expect(phone.errors).toEqual([]);
  });

  test.each([
    ['after a wait with no waitUntil', `clients.matchAll().then(() => ${OPEN})`],
    ['after a second', `e.waitUntil(new Promise((done) => setTimeout(done, 1100)).then(() => ${OPEN}))`],
  ])('a late openApp fails: %s', async (_, handler) => {
    await launchSubscribed('kaios2', { page, worker: `onnotificationclick = (e) => ${handler};` });
    await phone.close();
    await (await show('One')).click();
    await untilError(/InvalidAccessError/);
    expect(await phone.state()).toBe('closed');
  });

  test('openApp passes after a short wait inside waitUntil', async () => {
    const worker = `onnotificationclick = (e) => e.waitUntil(clients.matchAll().then(() => ${OPEN}));`;
    await launchSubscribed('kaios2', { page, worker });
    await (await show('One')).click();
    await phone.untilText('One');
  });

  test('a message addressed to another URL than the launch path does not arrive', async () => {
    const manifest = { messages: [{ 'serviceworker-notification': '/' }] };
    await launchSubscribed('kaios2', { page, manifest, worker: `onnotificationclick = (e) => ${OPEN};` });
    await phone.hide();
    await (await show('One')).click();
    await phone.untilState('visible');
    await phone.press('1');
    expect(await phone.text('p')).toBe('pending false;');
  });

  test("a closed app's worker cannot list what the running app showed", async () => {
    const worker = `addEventListener('push', async ({ data }) => {
      const listed = await registration.getNotifications({ tag: 'early' });
      if (data.json()[0] !== 'Early') say(data.json()[0] + ' sees ' + listed.length);
    });`;
    await launchSubscribed('kaios2', { worker });
    await show('Early', { tag: 'early' });
    await push('Running');
    await phone.untilNotification('Running sees 1');
    await phone.close();
    await push('Closed');
    await phone.untilNotification('Closed sees 0');
  });

  test('subscribe takes only a typed array, and focusin never fires', async () => {
    await launch('kaios2', {
      page: `for (const t of ['focusin', 'focus']) document.addEventListener(t, () => say(t), true);`,
    });
    expect(await subscribe(`'${vapid.publicKey}'`)).toBe('TypeError');
    expect(await subscribe(`${KEY}.buffer`)).toBe('InvalidAccessError');
    await attempt(`document.querySelector('input').focus()`);
    expect(await phone.untilText('focus;')).not.toContain('focusin');
  });

  test('an alarm starts the page hidden, and the page can close itself', async () => {
    const onAlarm = `navigator.mozSetMessageHandler('alarm', ({ data }) => {
      navigator.mozAlarms.add(new Date(2000), 'ignoreTimezone', [data, document.visibilityState]);
      close();
    });`;
    await launch('kaios2', { page: onAlarm });
    await attempt(`navigator.mozAlarms.add(new Date(1000), 'ignoreTimezone', 'first')`);
    await phone.close();
    await phone.fireAlarms();
    await phone.untilState('closed');
    expect(phone.alarms).toMatchObject([{ id: 2, date: 2000, data: ['first', 'hidden'] }]);
    expect(phone.errors).toEqual([]);
  });
});

describe('KaiOS 3.0', () => {
  test('openWindow loads a closed app, and only changes the fragment of a running one', async () => {
    await launchSubscribed('kaios3', {
      page: `say('load' + location.hash); onhashchange = () => say(location.hash);`,
      worker: `onnotificationclick = (e) =>
        e.waitUntil(clients.openWindow('/index.html#' + e.notification.title).then(() => say('settled')));`,
    });
    await phone.close();
    await (await show('One')).click();
    await phone.untilText('load#One;');
    await phone.untilHandled('notificationclick');
    await phone.hide();
    await (await show('Two')).click();
    await phone.untilText('load#One;#Two;');
    await show('Three');
    expect(phone.alerts.filter(({ title }) => title === 'settled')).toHaveLength(1);
  });

  test('focus raises nothing, and the worker sees only the app', async () => {
    const worker = `onnotificationclick = (e) => e.waitUntil(
      clients.matchAll({ includeUncontrolled: true })
        .then((all) => all[0].focus().then(() => say(all.map((client) => client.visibilityState)))));`;
    await launchSubscribed('kaios3', { worker });
    await phone.hide();
    await (await show('One')).click();
    await phone.untilNotification(/^hidden$/);
    expect(await phone.state()).toBe('hidden');
  });

  test('an alarm wakes the worker as a system message', async () => {
    const worker = `onsystemmessage = (e) => e.waitUntil(say(e.name + ' ' + e.data.json().data));`;
    await launch('kaios3', { worker });
    await attempt(`navigator.b2g.alarmManager.add({ date: new Date(), data: 'tick' })`);
    await phone.close();
    await phone.stopWorker();
    await phone.fireAlarms();
    await phone.untilHandled('systemmessage');
    expect(phone.alerts).toMatchObject([{ title: 'alarm tick' }]);
    expect(await phone.state()).toBe('closed');
  });

  test('an update activates the worker anew, and loses the subscription with no event', async () => {
    await launchSubscribed('kaios3');
    await phone.update();
    await phone.untilHandled('activate', 2);
    expect(await phone.subscription()).toBeNull();
    expect(phone.handled).not.toContain('pushsubscriptionchange');
  });
});

test('Firefox sends all but loopback to the proxy that refuses', async () => {
  await launch('kaios3');
  expect(await attempt(`fetch('https://outside.invalid/')`)).toBe('TypeError');
  expect(firefox.proxy.refused).toContain('outside.invalid:443');
});
