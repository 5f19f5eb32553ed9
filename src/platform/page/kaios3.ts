import { replaceAlarm } from '../alarms';
import type { B2g, FileIterable } from '../kaios';
import { cardFiles } from './card';
import { activityFor, type System } from './system';

declare const WebActivity: new (name: string, data: object) => { start(): Promise<unknown> };

/** Stepped by hand: `for await` needs a symbol that the 2.5 build's libs must not have. */
function collect(listing: FileIterable): Promise<File[]> {
  const iterator = listing.values();
  const files: File[] = [];
  const more = (): Promise<File[]> =>
    iterator.next().then(({ value }) => (value && files.push(value) ? more() : files));
  return more();
}

export function kaios3System(b2g: B2g): System {
  return {
    name: 'kaios3',
    setAlarm: (time) => replaceAlarm(b2g.alarmManager, time),
    files: cardFiles(() => b2g.getDeviceStorage?.('sdcard'), collect),
    openLink: (url) =>
      Promise.resolve(activityFor(url)).then(({ name, data }) => new WebActivity(name, data).start()),
  };
}
