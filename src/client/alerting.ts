import { isUrgent, loudnessOf } from '../message/alert-rules';
import { noticeFor, summaryFor, type NoticeStyle } from '../message/notice';
import { optional } from '../platform/waiting';
import { changeState } from './changes';
import type { Client } from './client';
import { closeNotices, showNotice } from './notifications';
import type { Row } from './store/schema';
import type { State } from './store/state';

/** More messages than this at once are a backlog. */
const FEW = 3;
const LATE_MS = 2 * 60 * 1000;
/** Pushes that were held while the phone was away come one by one, within this time of the first. */
const BACKLOG_MS = 30 * 1000;

export function isLate(row: Row): boolean {
  return Date.now() - row.time > LATE_MS;
}

/** Adds rows to the backlog that is being delivered. Gives its new size, and whether its summary has rung. */
async function joinBacklog(
  client: Client,
  size: number,
  loud: boolean,
): Promise<{ count: number; rang: boolean }> {
  let joined = { count: size, rang: false };
  await optional(() =>
    changeState(client, ({ backlog }) => {
      const now = Date.now();
      const open =
        Math.abs(now - backlog.since) < BACKLOG_MS ? backlog : { since: now, count: 0, rang: false };
      joined = { count: open.count + size, rang: open.rang };
      return {
        backlog: { since: open.since, count: joined.count, rang: open.rang || (loud && joined.count > FEW) },
      };
    }),
  );
  return joined;
}

/** Alerts for rows that have just arrived: each by itself, or a backlog as one summary beside its urgent ones. */
export async function alertFor(client: Client, arrived: Row[], state: State): Promise<void> {
  const { platform } = client;
  const now = new Date();
  const isLoud = (row: Row): boolean => loudnessOf(row, state.settings, now) === 'loud';
  const style = (loud: boolean): NoticeStyle => ({ rules: state.settings, phrases: state.phrases, loud });
  const isMuted = (row: Row): boolean => loudnessOf(row, state.settings, now) === 'none';

  let single = arrived.filter((row) => !isMuted(row));
  const ordinary = single.filter((row) => !isUrgent(row));
  const backlog = ordinary.length > FEW ? ordinary : ordinary.filter(isLate);
  const unshown = arrived.filter(isMuted);
  if (backlog.length) {
    const weight = (row: Row): number => row.priority + (isLoud(row) ? 5 : 0);
    const leading = backlog.reduce((best, row) => (weight(row) >= weight(best) ? row : best));
    const { count, rang } = await joinBacklog(client, backlog.length, isLoud(leading));
    if (count > FEW) {
      const folded = new Set(backlog);
      single = single.filter((row) => !folded.has(row));
      unshown.push(...backlog);
      const loud = isLoud(leading) && !rang;
      if (loud || platform.canBeSilent) await showNotice(platform, summaryFor(count, leading, style(loud)));
    }
  }
  for (const row of single) await showNotice(platform, noticeFor(row, row.notice, style(isLoud(row))));
  // These may have replaced rows whose notifications still show the old text.
  await closeNotices(platform, new Set(unshown.map((row) => row.notice)));
}
