import { replaceAlarm } from '../alarms';
import { readTarget } from '../handover';
import {
  asError,
  settled,
  type AlarmManager,
  type DomRequest,
  type FileCursor,
  type Kaios2Navigator,
  type MozAlarms,
} from '../kaios';
import { optional } from '../waiting';
import { cardFiles } from './card';
import { activityFor, type Activity, type System } from './system';

declare const MozActivity: new (activity: Activity) => DomRequest<unknown>;

function promising(alarms: MozAlarms): AlarmManager {
  return {
    add: ({ date, data }) => settled(alarms.add(date, 'honorTimezone', data)),
    getAll: () => settled(alarms.getAll()),
    remove: (id) => alarms.remove(id),
  };
}

function collect(cursor: FileCursor): Promise<File[]> {
  return new Promise((resolve, reject) => {
    const files: File[] = [];
    cursor.onerror = () => reject(asError(cursor.error));
    cursor.onsuccess = () => {
      if (!cursor.result) return resolve(files);
      files.push(cursor.result);
      cursor.continue();
    };
  });
}

/** An alarm starts the page in the background. If nobody looks at it, it gives its memory back. */
function listenForAlarms(kaios: Kaios2Navigator, alarm: () => Promise<unknown>): void {
  // Always false once a handler is set, so it is asked first.
  let wanted = !kaios.mozHasPendingMessage('alarm') && !document.hidden;
  let running = 0;
  document.addEventListener('visibilitychange', () => (wanted ||= !document.hidden));
  window.addEventListener('keydown', () => (wanted = true));
  kaios.mozSetMessageHandler('alarm', () => {
    // The message's own wake lock lasts 5 s at most, which a cold start and a request can outlast.
    const locking = optional(() => kaios.requestWakeLock('cpu'));
    running++;
    const work = alarm().then(() => {
      void locking.then((lock) => lock && lock.unlock());
      if (!--running && !wanted && document.hidden) window.close();
    });
    kaios.mozSetMessageHandlerPromise?.(work);
  });
}

export function kaios2System(kaios: Kaios2Navigator): System {
  return {
    name: 'kaios2',
    setAlarm: (time) => replaceAlarm(kaios.mozAlarms && promising(kaios.mozAlarms), time),
    files: cardFiles(() => kaios.getDeviceStorage?.('sdcard'), collect),
    openLink: (url) =>
      Promise.resolve(activityFor(url)).then((activity) => settled(new MozActivity(activity))),
    listen(handlers) {
      void optional(() => listenForAlarms(kaios, () => handlers.alarm()));
      void optional(() =>
        kaios.mozSetMessageHandler('serviceworker-notification', ({ msg }) =>
          handlers.open(readTarget(msg || '')),
        ),
      );
    },
  };
}
