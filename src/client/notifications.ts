import type { Notice } from '../message/notice';
import type { Platform } from '../platform/platform';
import { optional } from '../platform/waiting';

/** Actions are what a system may refuse, and a notification without them is better than none. */
function notify(platform: Platform, { title, options }: Notice): Promise<void> {
  // KaiOS alerts again for a replaced tag by itself. Browsers must be asked to, and show no app icon otherwise.
  const extras = platform.name === 'browser' && { renotify: true, icon: 'icons/icon-112.png' };
  const show = (shown: Notice['options']): Promise<void> =>
    platform.registration().then((registration) => registration.showNotification(title, shown));

  return show({ ...options, ...extras }).catch(() => show({ ...options, actions: [] }));
}

/** Closes the notifications with these tags, or all. It never fails. */
export function closeNotices(platform: Platform, tags?: Set<string>): Promise<unknown> {
  if ((tags && !tags.size) || platform.permission() !== 'granted') return Promise.resolve();
  return optional(() =>
    platform
      .registration()
      .then((registration) => registration.getNotifications())
      .then((shown) => {
        for (const notification of shown) if (!tags || tags.has(notification.tag)) notification.close();
      }),
  );
}

/** Shows a notice in the app if that is in front, and otherwise as a notification. It never fails. */
export function showNotice(platform: Platform, notice: Notice): Promise<unknown> {
  const wouldSound = notice.options.silent && !platform.canBeSilent;
  return platform.showInApp(notice).then((shown) =>
    // Where nothing replaces the notification that had this tag, it is out of date.
    shown || wouldSound
      ? closeNotices(platform, new Set([notice.options.tag]))
      : optional(() => notify(platform, notice)),
  );
}
