// What KaiOS 3.0 adds to Gecko 84.
/* global rig */

const CLICK_ALLOWANCE_MS = 5000;
const { permissions } = rig.manifest;

navigator.b2g = new EventTarget();

if (permissions.alarms) {
  navigator.b2g.alarmManager = {
    add: async ({ date, data }) => rig.call('addAlarm', date.getTime(), data),
    getAll: async () =>
      (await rig.call('getAlarms')).map((alarm) => ({ ...alarm, date: new Date(alarm.date) })),
    remove: (id) => rig.tell('removeAlarm', id),
  };
}

self.WebActivity = function (name, data) {
  return { start: () => rig.call('startActivity', name, data), cancel() {} };
};

ServiceWorkerRegistration.prototype.systemMessageManager = {
  subscribe: (name) => rig.call('subscribeToMessage', name),
};

function fileIterable(files) {
  const values = async function* () {
    yield* await files;
  };
  return { values, [Symbol.asyncIterator]: values };
}

/** The home screen posts a system message to the worker, which lends it a real waitUntil. */
function receiveSystemMessage(carrier) {
  const message = carrier.data?.__systemMessage;
  if (!message) return;
  carrier.stopImmediatePropagation();
  const event = Object.assign(new Event('systemmessage'), {
    name: message.name,
    data: { json: () => message.data },
    waitUntil(promise) {
      carrier.waitUntil(Promise.resolve(promise).catch(() => {}));
      rig.extend(event, promise);
    },
  });
  rig.follow(event);
  self.dispatchEvent(event);
}

if (rig.inPage) {
  navigator.b2g.getDeviceStorages = (type) => rig.deviceStorages(type, fileIterable);
  navigator.b2g.getDeviceStorage = (type) => navigator.b2g.getDeviceStorages(type)[0] ?? null;
} else {
  const gated = (open) =>
    rig.mayOpenApp(CLICK_ALLOWANCE_MS) ? open() : rig.refuse('InvalidAccessError', 'Not within a click');

  self.onsystemmessage = null;
  self.addEventListener('systemmessage', (event) => self.onsystemmessage?.(event));
  self.addEventListener('message', receiveSystemMessage);

  WindowClient.prototype.focus = function () {
    return gated(async () => this);
  };
  Clients.prototype.openWindow = (url) =>
    gated(async () => {
      const loaded = await rig.call('openWindow', new URL(url, location.href).href);
      // Gecko waits for a load, and a change of fragment brings none.
      if (!loaded) return new Promise(() => {});
      return (await clients.matchAll({ includeUncontrolled: true }))[0] ?? null;
    });

  if (!permissions.push) {
    rig.getter(ServiceWorkerRegistration.prototype, 'pushManager', () => {
      throw new DOMException('The app has no push permission', 'SecurityError');
    });
  }
}
