import { setTimeout as sleep } from 'node:timers/promises';
import type { Message } from '../../message/message';
import type { DeliveryState, Ending, Sql } from '../storage/tables';
import { isMessageId, messageOf, type MessageRow } from './messages';

/** The states that a sender can wait for. Each implies those before it. */
export const PROGRESS = ['accepted', 'delivered', 'read', 'acknowledged'] as const;
export type Progress = (typeof PROGRESS)[number];

const FURTHEST_FIRST = [
  'acknowledged',
  'read',
  'delivered',
  'accepted',
  'queued',
  'failed',
  'expired',
] as const;
const MAX_PHONES_LISTED = 200;
const MIN_POLL_MS = 100;

export interface Summary {
  message: Message;
  expires: number;
  /** The furthest that any phone has come. With no phones, it is `failed`. */
  state: DeliveryState | 'scheduled';
  /** Why it is no longer on its way. */
  ending: Ending | null;
  /** How many phones are in each state. */
  counts: Record<DeliveryState, number>;
}

export interface PhoneOutcome {
  id: number;
  /** Null once the phone is unpaired. */
  name: string | null;
  state: DeliveryState;
  reason: string | null;
  updatedAt: number;
}

export interface Outcome extends Summary {
  /** The first 200. */
  phones: PhoneOutcome[];
}

async function summarize(db: Sql, row: MessageRow): Promise<Summary> {
  const groups = await db
    .selectFrom('deliveries')
    .select(['state', db.fn.countAll<number>().as('count')])
    .where('message_seq', '=', row.seq)
    .groupBy('state')
    .execute();
  const counts = { queued: 0, accepted: 0, delivered: 0, read: 0, acknowledged: 0, expired: 0, failed: 0 };
  for (const { state, count } of groups) counts[state] = count;
  const withoutPhones = row.ending ? 'expired' : row.scheduled ? 'scheduled' : 'failed';
  const state = FURTHEST_FIRST.find((candidate) => counts[candidate]) ?? withoutPhones;
  return { message: messageOf(row), expires: row.expires_at, state, ending: row.ending, counts };
}

/** The newest first, without commands. */
export async function listMessages(db: Sql, limit = 50): Promise<Summary[]> {
  const rows = await db
    .selectFrom('messages')
    .selectAll()
    .where('command', 'is', null)
    .orderBy('seq', 'desc')
    .limit(limit)
    .execute();
  return Promise.all(rows.map((row) => summarize(db, row)));
}

export async function outcomeOf(db: Sql, id: string): Promise<Outcome | undefined> {
  if (!isMessageId(id)) return undefined;
  const row = await db.selectFrom('messages').selectAll().where('id', '=', id).executeTakeFirst();
  if (!row) return undefined;
  const summary = await summarize(db, row);
  const phones = await db
    .selectFrom('deliveries')
    .leftJoin('phones', 'phones.id', 'phone_id')
    .select(['phone_id as id', 'name', 'state', 'reason', 'updated_at as updatedAt'])
    .where('message_seq', '=', row.seq)
    .orderBy('phone_id')
    .limit(MAX_PHONES_LISTED)
    .execute();
  return { ...summary, phones };
}

export function hasReached({ state }: Summary, wanted: Progress): boolean {
  return (PROGRESS as readonly string[]).indexOf(state) >= PROGRESS.indexOf(wanted);
}

/** Ends when any phone reaches the state, when none can any more, or when the signal fires. */
export async function awaitOutcome(
  db: Sql,
  id: string,
  wanted: Progress,
  signal: AbortSignal,
): Promise<Outcome | undefined> {
  for (;;) {
    const started = performance.now();
    const outcome = await outcomeOf(db, id);
    if (!outcome || hasReached(outcome, wanted) || signal.aborted) return outcome;
    if (outcome.state === 'expired' || (outcome.state === 'failed' && !outcome.phones.length)) return outcome;
    // Counting a large broadcast is slow, so it is looked at less often.
    const pause = Math.max(MIN_POLL_MS, 20 * (performance.now() - started));
    await sleep(pause, undefined, { signal }).catch(() => {});
  }
}
