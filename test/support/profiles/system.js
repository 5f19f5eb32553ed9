// The line to the phone's system (phone-system.ts), and what every profile has. The profile's own code
// runs after the removals too, so it keeps to the built-ins of Gecko 48.
/* global rig */

const nativeFetch = self.fetch.bind(self);
const callUrl = '/__system/call.json';
rig.calls = Promise.resolve();

function unwrap({ result, error }) {
  if (!error) return result;
  throw error === 'TypeError' ? new TypeError('Refused by the system') : new DOMException(error, error);
}

/** Calls reach the system in the order they were made. */
rig.call = (name, ...args) => {
  const body = JSON.stringify({ name, args });
  const reply = rig.calls.then(() => nativeFetch(callUrl, { method: 'POST', body })).then((r) => r.json());
  rig.calls = reply.catch(() => {});
  return reply.then(unwrap);
};

rig.callNow = (name, ...args) => {
  const request = new XMLHttpRequest();
  request.open('POST', callUrl, false);
  request.send(JSON.stringify({ name, args }));
  return unwrap(JSON.parse(request.responseText));
};

rig.tell = (name, ...args) => void rig.call(name, ...args).catch(() => {});

rig.report = (error) => {
  const frame = error?.stack?.split('\n').find((line) => line.includes('.js'));
  rig.tell('error', `${rig.inPage ? 'page' : 'worker'}: ${error}${frame ? ` (${frame})` : ''}`);
};

rig.getter = (owner, name, get) => Object.defineProperty(owner, name, { get, configurable: true });

/** Replaces a method. `replacement` gets the original, bound, and then the arguments. */
rig.wrap = (owner, name, replacement) => {
  const original = owner[name];
  owner[name] = function (...args) {
    return replacement.call(this, original.bind(this), ...args);
  };
};

rig.refuse = (name, why) => Promise.reject(new DOMException(why, name));

/** Gecko's old DOMRequest. Its result is read in `onsuccess`, which is a task of its own. */
rig.domRequest = (promise, request = new EventTarget()) => {
  const finish = (type, outcome) => {
    Object.assign(request, { readyState: 'done' }, outcome);
    const handler = (event) => request[`on${type}`]?.(event);
    request.addEventListener(type, handler);
    request.dispatchEvent(new Event(type));
    request.removeEventListener(type, handler);
  };
  promise.then(
    (result) => setTimeout(finish, 0, 'success', { result }),
    (error) => setTimeout(finish, 0, 'error', { error }),
  );
  const then = (...handlers) => promise.then(...handlers);
  return Object.assign(request, { readyState: 'pending', result: undefined, error: null, then });
};

self.addEventListener('error', (event) => rig.report(event.error ?? event.message));
self.addEventListener('unhandledrejection', (event) => rig.report(event.reason));
self.addEventListener('securitypolicyviolation', (event) => {
  rig.report(`the CSP's ${event.effectiveDirective} blocked ${event.blockedURI}`);
});

const { gecko, version } = rig;
const userAgent = `Mozilla/5.0 (Mobile; rv:${gecko}.0) Gecko/${gecko}.0 Firefox/${gecko}.0 KAIOS/${version}`;
rig.getter(navigator, 'userAgent', () => userAgent);
rig.getter(navigator, 'language', () => rig.language);
rig.getter(navigator, 'languages', () => [rig.language]);

// Firefox still reaches loopback when it is offline, and that is where the relay is.
const inFlight = new Set();
const networkError = () => new TypeError('NetworkError when attempting to fetch resource.');
self.addEventListener('offline', () => inFlight.forEach((reject) => reject(networkError())));
self.fetch = (resource, options) =>
  new Promise((resolve, reject) => {
    if (new URL(resource.url ?? resource, location.href).origin !== location.origin) {
      if (!navigator.onLine) throw networkError();
      inFlight.add(reject);
    }
    nativeFetch(resource, options)
      .then(resolve, reject)
      .then(() => inFlight.delete(reject));
  });

rig.wrap(PushSubscription.prototype, 'toJSON', (toJSON) => {
  const { endpoint, keys } = toJSON();
  return { endpoint, keys };
});

if (rig.inPage) {
  window.close = () => rig.tell('close');
  navigator.vibrate = (pattern) => {
    rig.tell('vibrate', [].concat(pattern));
    return true;
  };
}
