// Runs ahead of the app in Chromium, which has no push service and no KaiOS. It stops the clock and stands in
// for phone and relay, so that every state can be reached and always looks the same. Nothing leaves the page.
const scene = (self.scene = JSON.parse(sessionStorage.scene ?? '{}'));
const define = (owner, name, value) => Object.defineProperty(owner, name, { value, configurable: true });

self.Date = class extends Date {
  constructor(...parts) {
    super(...(parts.length ? parts : [scene.now]));
  }
  static now = () => scene.now;
};

/** Timers of a second or more stop with the clock, so that a slow computer sees what a fast one does. */
function delayOf(ms) {
  const never = 2 ** 31 - 1;
  if (scene.skippedPauses?.includes(ms)) return 0;
  return ms >= 1000 ? never : ms;
}
const realSetTimeout = self.setTimeout;
self.setTimeout = (work, ms, ...args) => realSetTimeout(work, delayOf(ms), ...args);

const endpoint = 'https://push.kaiostech.com:8443/wpush/v2/sample';
const subscription = { endpoint, toJSON: () => ({ endpoint }), unsubscribe: async () => true };
const registration = {
  active: {},
  getNotifications: async () => [],
  showNotification: async (title) => void (scene.notified = title),
  pushManager: { getSubscription: async () => subscription, subscribe: async () => subscription },
};
define(
  navigator,
  'serviceWorker',
  Object.assign(new EventTarget(), { getRegistration: async () => registration }),
);
define(navigator, 'onLine', !scene.offline);
define(navigator, 'vibrate', () => true);
define(Notification, 'permission', scene.permission ?? 'granted');
if (scene.newerData && location.pathname === '/index.html') {
  indexedDB.open = () => {
    throw new DOMException('', 'VersionError');
  };
}

const waiting = [];
let endPoll;
scene.deliver = (...messages) => {
  waiting.push(...messages);
  endPoll?.();
};
const realFetch = self.fetch;
self.fetch = async (url) => {
  if (scene.offline) throw new TypeError('Failed to fetch');
  if (scene.unknownPhone) return Response.json({ error: 'unknown-phone' }, { status: 401 });
  if (url.endsWith('/pictures/door')) return realFetch('/door.jpg');
  if (url.endsWith('/pictures/slow')) return new Promise(() => {});
  if (url.includes('/pictures/')) return new Response('', { status: url.endsWith('/gone') ? 404 : 500 });
  if (url.endsWith('/pair')) return Response.json({ error: 'bad-code' }, { status: 401 });
  if (url.endsWith('/test')) return Response.json({ result: 'refused' });
  if (url.includes('?wait=') && !waiting.length) await new Promise((resolve) => (endPoll = resolve));
  return Response.json({ messages: url.includes('/messages') ? waiting.splice(0) : [] });
};

/** A DOMRequest, which is also a cursor over its results. */
function answer(...results) {
  const request = {
    continue() {
      request.result = results.shift();
      setTimeout(() => request.onsuccess());
    },
  };
  request.continue();
  return request;
}

function largeExport() {
  const entry = (_, at) => ({ id: `old${at}`, topic: 'home', title: '', body: 'Old', time: scene.now });
  return JSON.stringify({
    format: 'kaipush-inbox',
    version: 1,
    messages: Array.from({ length: 120 }, entry),
  });
}

const card = {
  available: () => answer('available'),
  freeSpace: () => answer(2 ** 30),
  addNamed: () => answer(''),
  enumerate: () =>
    answer(
      new File([largeExport()], 'kaipush/inbox-20260105-081500.json'),
      new File([], 'kaipush/inbox-20260211-190230.json'),
    ),
};
if (!scene.inBrowser) {
  scene.handlers = {};
  navigator.mozSetMessageHandler = (type, handler) => (scene.handlers[type] = handler);
  navigator.mozHasPendingMessage = () => false;
  navigator.getDeviceStorage = () => card;
}
