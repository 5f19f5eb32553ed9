import { isUrgent, loudnessOf } from '../message/alert-rules';
import { noticeFor, summaryFor, type Notice, type NoticeStyle } from '../message/notice';
import { oneByOne, optional } from '../platform/waiting';
import { changeState } from './changes';
import type { Client } from './client';
import { closeNotices, showNotice } from './notifications';
import type { Row } from './store/schema';
import { DEFAULT_STATE, type Backlog, type State } from './store/state';

/** The rows to alert for, and the tags of the notifications to close. */
export interface Taken {
  state: State;
  rows: Row[];
  stale: Set<string>;
}

/** More messages than this at once are a backlog. */
const FEW = 3;
const LATE_MS = 2 * 60 * 1000;
/** Pushes that were held while the phone was away come one by one, within this time of the first. */
const BACKLOG_MS = 30 * 1000;

/** An alert waits no longer than this for a busy database, or for the alerts before it. */
const PATIENCE_MS = 1500;

export function isLate(row: Row): boolean {
  return Date.now() - row.time > LATE_MS;
}

/**
 * Adds rows to the backlog that is being delivered, and resolves to that backlog as it was before.
 * The stored count decides. This process keeps one too, for when a burst of pushes has the database busy.
 */
function joinBacklog(client: Client, size: number, loud: boolean): Promise<Backlog> {
  const since = Date.now();
  let before = DEFAULT_STATE.backlog;
  function join(known: Backlog): Backlog {
    before = Math.abs(since - known.since) < BACKLOG_MS ? known : { since, count: 0, rang: false };
    const count = before.count + size;
    return { since: before.since, count, rang: before.rang || (loud && count > FEW) };
  }
  if (size) client.backlog = join(client.backlog);
  const storing = (): unknown => size && changeState(client, (state) => ({ backlog: join(state.backlog) }));
  return optional(storing, PATIENCE_MS).then(() => before);
}

/**
 * Alerts for rows that have just arrived: each by itself, or a backlog as one summary beside its urgent ones.
 * Then it closes the notifications whose tags are `stale`.
 */
export function alertFor(
  client: Client,
  { rows: arrived, stale, state: { settings, phrases } }: Taken,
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

  const joining = joinBacklog(client, backlog.length, backlog.some(isLoud));
  // In the order of storing, or an acknowledgement could look for a dialog that is still on its way to the screen.
  const turn = optional(() => client.alerting, PATIENCE_MS).then(() => joining);
  return (client.alerting = turn.then((before) => {
    const count = before.count + backlog.length;
    const folded = new Set(count > FEW ? backlog : []);
    const notices: Notice[] = [];
    if (leading && folded.size) {
      const loud = isLoud(leading) && !before.rang;
      if (loud || platform.canBeSilent) notices.push(summaryFor(count, leading, style(loud)));
    }
    // A row that gets no notification may have replaced one whose notification still shows the old text.
    for (const row of arrived) stale.add(row.notice);
    for (const row of heard) {
      if (folded.has(row)) continue;
      notices.push(noticeFor(row, row.notice, style(isLoud(row))));
      stale.delete(row.notice);
    }
    return oneByOne(notices, (notice) => showNotice(platform, notice)).then(() =>
      closeNotices(platform, stale),
    );
  }));
}
