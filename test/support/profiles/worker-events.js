// Follows each event of the worker to the end of its waitUntil, which is also how long it may open the app.
/* global rig */

if (!rig.inPage) {
  const pending = new WeakMap();
  const isRunning = (event) => event.eventPhase !== Event.NONE || pending.get(event) > 0;
  const followed = new Set();
  const clicks = new Map();

  const checkFinished = (event) =>
    setTimeout(() => {
      if (isRunning(event) || !followed.delete(event)) return;
      clicks.delete(event);
      rig.tell('handled', event.type);
    });

  rig.follow = (event) => {
    followed.add(event);
    if (['notificationclick', 'systemmessage'].includes(event.type)) clicks.set(event, Date.now());
    checkFinished(event);
  };

  rig.extend = (event, promise) => {
    pending.set(event, (pending.get(event) ?? 0) + 1);
    Promise.resolve(promise)
      .catch(rig.report)
      .then(() => {
        pending.set(event, pending.get(event) - 1);
        checkFinished(event);
      });
  };

  rig.mayOpenApp = (limitMs) =>
    Array.from(clicks).some(([event, start]) => isRunning(event) && Date.now() - start < limitMs);

  rig.wrap(ExtendableEvent.prototype, 'waitUntil', function (waitUntil, promise) {
    waitUntil(promise);
    rig.extend(this, promise);
  });

  for (const type of ['install', 'activate']) {
    self.addEventListener(type, (event) => {
      if (!rig.hideUpdate) return rig.follow(event);
      event.stopImmediatePropagation();
      self.skipWaiting();
    });
  }
  for (const type of ['push', 'pushsubscriptionchange', 'notificationclick', 'notificationclose']) {
    self.addEventListener(type, rig.follow);
  }

  // The home screen is a page of the app's origin, which the app must not see.
  rig.wrap(Clients.prototype, 'matchAll', async (matchAll, options) =>
    (await matchAll(options)).filter(({ url }) => !url.includes('/__system/')),
  );
}
