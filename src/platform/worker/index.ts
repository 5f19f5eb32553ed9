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

async function appWindows(): Promise<WindowClient[]> {
  const windows = await self.clients.matchAll({ type: 'window', includeUncontrolled: true });
  return windows.filter((window) => window.url.startsWith(self.registration.scope));
}

function isVisible(window: WindowClient): boolean {
  return window.visibilityState === 'visible';
}

/** Waits for the page's word, since a message to it can be lost, and the alert must not be. */
async function offerToPage(notice: Notice): Promise<boolean> {
  const window = (await appWindows()).find(isVisible);
  if (!window) return false;
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = (event) => resolve(event.data === true);
    window.postMessage({ notice } satisfies Handover, [port2]);
  });
}

/** On KaiOS 3 `focus` does not raise a hidden app, but `openWindow` does, and reuses its one window. */
async function raiseWindow(target: Target, focusRaises: boolean): Promise<unknown> {
  const windows = (await optional(appWindows)) ?? [];
  const window = windows.find(isVisible) ?? (focusRaises ? windows[0] : undefined);
  if (window && ((await optional(() => window.focus())) || isVisible(window))) {
    return window.postMessage({ open: target } satisfies Handover);
  }
  // When only the hash differs there is no load, and the promise never settles.
  const url = `${self.registration.scope}index.html${hashFor(target)}`;
  return optional(() => self.clients.openWindow(url), OPEN_WINDOW_MS);
}

export function workerPlatform(): WorkerPlatform {
  const b2g = installedB2g();
  let changes: BroadcastChannel | undefined;
  return {
    ...basics,
    name: self.clients.openApp ? 'kaios2' : b2g ? 'kaios3' : 'browser',
    registration: () => Promise.resolve(self.registration),
    showInApp: async (notice) => !!(await optional(() => offerToPage(notice), PAGE_REPLY_MS)),
    setAlarm: (time) => replaceAlarm(b2g?.alarmManager, time),
    announceChange: () => void optional(() => (changes ??= openChangeChannel())?.postMessage('')),
    openApp: (target) => self.clients.openApp?.({ msg: JSON.stringify(target) }) ?? raiseWindow(target, !b2g),
    onAlarm(handler) {
      self.addEventListener('systemmessage', (event) => {
        const message = event as ExtendableEvent & { name: string };
        if (message.name === 'alarm') message.waitUntil(handler());
      });
    },
  };
}
