import { parseDate } from 'chrono-node/en';
import { parseDuration } from '../duration';
import { Failure, quote } from '../failure';

const MIN_DELAY_MS = 10_000;
const MAX_DELAY_MS = 3 * 86400_000;
const MAX_LENGTH = 100;

function parseTime(text: string, now: number): number | undefined {
  if (/^\d{13}$/.test(text)) return Number(text);
  if (/^\d{9,}(\.\d+)?$/.test(text)) return Number(text) * 1000;
  const seconds = parseDuration(text);
  if (seconds !== undefined) return now + seconds * 1000;
  return parseDate(text, new Date(now), { forwardDate: true })?.getTime();
}

/** The Unix milliseconds of a Unix time, a duration, or English such as `tomorrow, 3pm`. */
export function readDelay(text: string, now: number): number | undefined {
  if (!text) return undefined;
  const time = text.length > MAX_LENGTH ? undefined : parseTime(text, now);
  if (!time) throw new Failure(`the delay ${quote(text)} is not a duration, a time or a date`, 40004);
  if (time - now < MIN_DELAY_MS)
    throw new Failure(`the delay ${quote(text)} is less than 10 seconds away`, 40005);
  if (time - now > MAX_DELAY_MS)
    throw new Failure(`the delay ${quote(text)} is more than 3 days away`, 40006);
  return Math.round(time);
}
