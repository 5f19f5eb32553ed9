import type { Notice, Target } from '../../message/notice';
import { replaceAlarm } from '../alarms';
import { hashFor, openChangeChannel, type Handover } from '../handover';
import { installedB2g } from '../kaios';
import { basics, type Platform } from '../platform';
import { optional } from '../waiting';

declare const self: ServiceWorkerGlobalScope & {
  clients: { openApp?(options: { msg: string }): Promise<void> };
};

export interface WorkerPlatform extends Platform {
  /** Call it before any `await` in `notificationclick`: KaiOS 2.5 allows it for a second at most. */
  openApp(target: Target): Promise<unknown>;
  onAlarm(handler: () => Promise<unknown>): void;
}

const PAGE_REPLY_MS = 1500;
const OPEN_WINDOW_MS = 4000;

function appWindows(): Promise<WindowClient[]> {
  return self.clients
    .matchAll({ type: 'window', includeUncontrolled: true })
    .then((windows) => windows.filter((window) => window.url.startsWith(self.registration.scope)));
}

function isVisible(window: WindowClient): boolean {
  return window.visibilityState === 'visible';
}

/** Waits for the page's word, since a message to it can be lost, and the alert must not be. */
function offerToPage(notice: Notice): Promise<unknown> {
  return appWindows().then((windows) => {
    const window = windows.find(isVisible);
    return (
      window &&
      new Promise((resolve) => {
        const channel = new MessageChannel();
        channel.port1.onmessage = (event) => resolve(event.data);
        window.postMessage({ notice } satisfies Handover, [channel.port2]);
      })
    );
  });
}

/** On KaiOS 3 `focus` does not raise a hidden app, but `openWindow` does, and reuses its one window. */
function raiseWindow(target: Target, focusRaises: boolean): Promise<unknown> {
  const url = `${self.registration.scope}index.html${hashFor(target)}`;
  // When only the hash differs there is no load, and the promise never settles.
  const open = (): Promise<unknown> => optional(() => self.clients.openWindow(url), OPEN_WINDOW_MS);
  return optional(appWindows).then((found) => {
    const windows = found || [];
    const window = windows.find(isVisible) || (focusRaises && windows[0]);
    if (!window) return open();
    return optional(() => window.focus()).then((focused) =>
      focused || isVisible(window) ? window.postMessage({ open: target } satisfies Handover) : open(),
    );
  });
}

export function workerPlatform(): WorkerPlatform {
  const { clients } = self;
  const b2g = installedB2g();
  let changes: BroadcastChannel | undefined;
  return {
    ...basics,
    name: clients.openApp ? 'kaios2' : b2g ? 'kaios3' : 'browser',
    registration: () => Promise.resolve(self.registration),
    showInApp: (notice) => optional(() => offerToPage(notice), PAGE_REPLY_MS).then(Boolean),
    setAlarm: (time) => replaceAlarm(b2g && b2g.alarmManager, time),
    announceChange: () => void optional(() => (changes ||= openChangeChannel()).postMessage('')),
    openApp: (target) =>
      clients.openApp ? clients.openApp({ msg: JSON.stringify(target) }) : raiseWindow(target, !b2g),
    onAlarm(handler) {
      self.addEventListener('systemmessage', (event) => {
        const message = event as ExtendableEvent & { name: string };
        if (message.name === 'alarm') message.waitUntil(handler());
      });
    },
  };
}
