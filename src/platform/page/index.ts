import type { Notice, Target } from '../../message/notice';
import { openChangeChannel, targetInHash, type Handover } from '../handover';
import { installedB2g, type Kaios2Navigator } from '../kaios';
import { basics, type Platform } from '../platform';
import { optional } from '../waiting';
import { browserSystem } from './browser';
import { kaios2System } from './kaios2';
import { kaios3System } from './kaios3';
import type { System } from './system';

export interface PageHandlers {
  /** A notification was clicked. */
  open(target: Target): void;
  /** A message has come while the app is in front. */
  notice(notice: Notice): void;
  /** What is stored has changed, here or in the worker. */
  change(): void;
  alarm(): Promise<unknown>;
}

export interface PagePlatform extends Platform, Pick<System, 'files' | 'openLink'> {
  /** Call it as the page loads: a click may already be waiting. */
  listen(handlers: PageHandlers): void;
  /** Call it while handling a key press. It stays pending for as long as the prompt is open. */
  askPermission(): Promise<unknown>;
  vibrate(pattern: number[]): void;
}

function detectSystem(): System {
  if ('mozSetMessageHandler' in navigator) return kaios2System(navigator as unknown as Kaios2Navigator);
  const b2g = installedB2g();
  return b2g ? kaios3System(b2g) : browserSystem();
}

/** Looked up every time, since KaiOS 3 can unregister the worker without a word. */
function registration(): Promise<ServiceWorkerRegistration> {
  const workers = navigator.serviceWorker;
  return workers
    .getRegistration()
    .then((found) => (found && found.active ? found : workers.register('sw.js').then(() => workers.ready)));
}

/** The hash is removed once read, so that a reload repeats nothing and the next click changes it again. */
function takeHash(handlers: PageHandlers): void {
  const target = targetInHash(location.hash);
  if (!target) return;
  history.replaceState(null, '', location.pathname + location.search);
  handlers.open(target);
}

export function pagePlatform(): PagePlatform {
  const system = detectSystem();
  let listener: PageHandlers | undefined;

  function show(notice: Notice): boolean {
    if (document.hidden || !listener) return false;
    listener.notice(notice);
    return true;
  }

  return {
    ...basics,
    ...system,
    permission: () => (navigator.serviceWorker ? basics.permission() : 'unsupported'),
    registration,
    showInApp: (notice) => Promise.resolve(show(notice)),
    announceChange: () => listener?.change(),
    askPermission: () =>
      basics.permission() === 'default' ? Notification.requestPermission().catch(String) : Promise.resolve(),
    vibrate: (pattern) => void optional(() => navigator.vibrate(pattern)),
    listen(handlers) {
      listener = handlers;
      system.listen?.(handlers);
      takeHash(handlers);
      window.addEventListener('hashchange', () => takeHash(handlers));
      void optional(() => openChangeChannel().addEventListener('message', () => handlers.change()));
      if (!navigator.serviceWorker) return;
      navigator.serviceWorker.onmessage = ({ data, ports }: MessageEvent<Handover>) => {
        if ('open' in data) handlers.open(data.open);
        else ports[0]?.postMessage(show(data.notice));
      };
    },
  };
}
