import { isUrgent, loudnessOf } from '../message/alert-rules';
import { noticeFor, summaryFor, type Notice, type NoticeStyle } from '../message/notice';
import { oneByOne, optional } from '../platform/waiting';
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

/** The alert does not wait longer than this for a busy database. */
const JOIN_MS = 1500;

export function isLate(row: Row): boolean {
  return Date.now() - row.time > LATE_MS;
}

/** Adds rows to the backlog that is being delivered, and resolves to that backlog as it was before. */
function joinBacklog(client: Client, size: number, loud: boolean): Promise<State['backlog']> {
  let before = { since: Date.now(), count: 0, rang: false };
  function join({ backlog }: State): Partial<State> {
    if (Math.abs(before.since - backlog.since) < BACKLOG_MS) before = backlog;
    const count = before.count + size;
    return { backlog: { since: before.since, count, rang: before.rang || (loud && count > FEW) } };
  }
  return optional(() => size && changeState(client, join), JOIN_MS).then(() => before);
}

/** Alerts for rows that have just arrived: each by itself, or a backlog as one summary beside its urgent ones. */
export function alertFor(
  client: Client,
  arrived: Row[],
  { settings, phrases }: State,
  inBacklog?: boolean,
): Promise<unknown> {
  const { platform } = client;
  const now = new Date();
  const isLoud = (row: Row): boolean => loudnessOf(row, settings, now) === 'loud';
  const style = (loud: boolean): NoticeStyle => ({ rules: settings, phrases, loud });
  const weight = (row: Row): number => row.priority + (isLoud(row) ? 5 : 0);

  const heard = arrived.filter((row) => loudnessOf(row, settings, now) !== 'none');
  const ordinary = heard.filter((row) => !isUrgent(row));
  const backlog = inBacklog || ordinary.length > FEW ? ordinary : ordinary.filter(isLate);
  const leading = backlog.slice().sort((a, b) => weight(b) - weight(a) || b.time - a.time)[0];

  return joinBacklog(client, backlog.length, backlog.some(isLoud)).then((before) => {
    const count = before.count + backlog.length;
    const folded = new Set(count > FEW ? backlog : []);
    const notices: Notice[] = [];
    if (leading && folded.size) {
      const loud = isLoud(leading) && !before.rang;
      if (loud || platform.canBeSilent) notices.push(summaryFor(count, leading, style(loud)));
    }
    // A row that gets no notification may have replaced one whose notification still shows the old text.
    const unshown = new Set(arrived.map((row) => row.notice));
    for (const row of heard) {
      if (folded.has(row)) continue;
      notices.push(noticeFor(row, row.notice, style(isLoud(row))));
      unshown.delete(row.notice);
    }
    return oneByOne(notices, (notice) => showNotice(platform, notice)).then(() =>
      closeNotices(platform, unshown),
    );
  });
}
