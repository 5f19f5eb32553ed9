// Records what reaches showNotification, since Firefox ignores mozbehavior and cannot be asked for it.
/* global rig */

if (!rig.hasSilent) delete Notification.prototype.silent;

rig.wrap(ServiceWorkerRegistration.prototype, 'showNotification', async (show, title, options = {}) => {
  const time = Date.now();
  const id = `x-${Math.random().toString(36).slice(2, 10)}`;
  const { body, tag, data, dir, requireInteraction } = options;
  const silent = rig.hasSilent && Boolean(options.silent);
  let actions = Array.from(options.actions === undefined ? [] : options.actions).slice(0, 2);
  if (requireInteraction && actions.length === 0) actions = [{ action: 'dismiss', title: 'Dismiss' }];

  // `lang` carries the id to firefox-internals.js.
  await show(title, { body, tag, data, dir, requireInteraction, silent, actions, lang: id });
  await rig.call('notify', { id, time, title: String(title), options, silent, actions });
});
