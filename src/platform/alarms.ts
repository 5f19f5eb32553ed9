import type { AlarmManager } from './kaios';

/**
 * Adds before it removes, so that being stopped half way never leaves the app with no alarm.
 * Ids rise, so of calls that overlap, in page or worker, only the last one's alarm stays.
 */
export function replaceAlarm(alarms: AlarmManager | undefined, time: number | undefined): Promise<void> {
  if (!alarms) return Promise.resolve();
  const adding = time
    ? alarms.add({ date: new Date(time), data: {}, ignoreTimezone: false })
    : Promise.resolve(Infinity);
  return adding.then((kept) =>
    alarms.getAll().then((all) => {
      for (const alarm of all) if (alarm.id < kept) alarms.remove(alarm.id);
    }),
  );
}
