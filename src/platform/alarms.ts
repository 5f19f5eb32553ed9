import type { AlarmManager } from './kaios';

/** Adds before it removes, so that being stopped half way never leaves the app with no alarm. */
export async function replaceAlarm(
  alarms: AlarmManager | undefined,
  time: number | undefined,
): Promise<void> {
  if (!alarms) return;
  const earlier = await alarms.getAll();
  if (time !== undefined) await alarms.add({ date: new Date(time), data: {}, ignoreTimezone: false });
  earlier.forEach((alarm) => alarms.remove(alarm.id));
}
