import type { Notice } from '../message/notice';
import type { Platform } from '../platform/platform';
import { optional } from '../platform/waiting';

async function notify(platform: Platform, { title, options }: Notice): Promise<void> {
  const registration = await platform.registration();
  // KaiOS alerts again for a replaced tag by itself. Browsers must be asked to, and show no app icon otherwise.
  const extras = platform.name === 'browser' ? { renotify: true, icon: 'icons/icon-112.png' } : {};
  try {
    await registration.showNotification(title, { ...options, ...extras });
  } catch {
    const { body, tag, data, silent } = options;
    await registration.showNotification(title, { body, tag, data, silent });
  }
}

/** Closes the notifications with these tags, or all. It never fails. */
export async function closeNotices(platform: Platform, tags?: Set<string>): Promise<void> {
  if (tags?.size === 0 || platform.permission() !== 'granted') return;
  await optional(async () => {
    const shown = await (await platform.registration()).getNotifications();
    shown.filter(({ tag }) => !tags || tags.has(tag)).forEach((notification) => notification.close());
  });
}

/** Shows a notice in the app if that is in front, and otherwise as a notification. It never fails. */
export async function showNotice(platform: Platform, notice: Notice): Promise<void> {
  const wouldSound = notice.options.silent && !platform.canBeSilent;
  if ((await platform.showInApp(notice)) || wouldSound) {
    // Nothing replaces the notification that had this tag, and it is out of date.
    return closeNotices(platform, new Set([notice.options.tag]));
  }
  await optional(() => notify(platform, notice));
}
