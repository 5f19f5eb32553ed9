// Readers for single fields of untrusted input. Each gives a bounded value or undefined, and never throws.
import { LIMITS, type Button, type LoopControl, type MozBehavior, type Priority } from './message';
import { shorten } from './text';

export type Fields = Record<string, unknown>;

const MAX_PATTERN_STEPS = 32;
const MAX_PATTERN_STEP_MS = 10000;
const MAX_LOOP_MS = 5 * 60 * 1000;
const MAX_BUTTON_TITLE_BYTES = 64;
const MAX_BUTTON_REQUEST_LENGTH = 8192;

const PRIORITY_NAMES: Record<string, number> = {
  min: 1,
  low: 2,
  default: 3,
  normal: 3,
  high: 4,
  max: 5,
  urgent: 5,
};

export function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function fieldsOf(value: unknown): Fields {
  return isFields(value) ? value : {};
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export function readTopics(value: unknown): string[] {
  return Array.isArray(value) ? value.filter((topic): topic is string => typeof topic === 'string') : [];
}

/** Drops the undefined members, so that what is stored and sent stays small. */
export function compact<T extends object>(value: T): T {
  for (const key of Object.keys(value) as (keyof T)[]) if (value[key] === undefined) delete value[key];
  return value;
}

function nonEmpty<T extends object>(value: T): T | undefined {
  return Object.keys(compact(value)).length ? value : undefined;
}

export function readText(value: unknown, maxBytes: number): string | undefined {
  const scalar = typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean';
  return (scalar && shorten(String(value).trim(), maxBytes)) || undefined;
}

export function readFlag(value: unknown): boolean | undefined {
  return typeof value === 'boolean' ? value : undefined;
}

export function readPriority(value: unknown): Priority | undefined {
  const name = (readText(value, 16) || '').toLowerCase();
  const level = Number(name) || PRIORITY_NAMES[name];
  return ([1, 2, 3, 4, 5] as const).find((priority) => priority === level);
}

function readUrl(value: unknown, shape: RegExp): string | undefined {
  if (typeof value !== 'string' || value.length > LIMITS.urlLength) return undefined;
  const url = value.trim().replace(/ /g, '%20');
  // eslint-disable-next-line no-control-regex -- URL parsers skip control characters, which can hide a scheme
  return url.length <= LIMITS.urlLength && shape.test(url) && !/[\x00-\x1f]/.test(url) ? url : undefined;
}

export function readWebUrl(value: unknown): string | undefined {
  return readUrl(value, /^https?:\/\/[^/?#]/i);
}

/** Only what the phone can open safely: web pages, numbers, text messages and e-mail. */
export function readLink(value: unknown): string | undefined {
  return readWebUrl(value) || readUrl(value, /^(tel|sms|mailto):./i);
}

function readDuration(value: unknown, max: number): number | undefined {
  return typeof value === 'number' && value >= 0 ? Math.min(Math.round(value), max) : undefined;
}

export function readPattern(value: unknown): number[] | undefined {
  const given: unknown[] = Array.isArray(value) ? value : [value];
  const steps = given.slice(0, MAX_PATTERN_STEPS).map((step) => readDuration(step, MAX_PATTERN_STEP_MS));
  if (!steps.every((step): step is number => step !== undefined)) return undefined;
  // KaiOS ignores a pattern that starts with 0, as Android-style ones do, so the opening pause is dropped.
  while (steps[0] === 0) steps.splice(0, 2);
  return steps.length ? steps : undefined;
}

function readLoopControl(value: unknown): LoopControl | undefined {
  const given = fieldsOf(value);
  const loop: LoopControl = {};
  for (const kind of ['sound', 'vibration'] as const) {
    const limit = `${kind}MaxDuration` as const;
    loop[kind] = readFlag(given[kind]);
    // To KaiOS, 0 or no duration means for ever, which would drain an unattended phone.
    if (loop[kind]) loop[limit] = readDuration(given[limit], MAX_LOOP_MS) || MAX_LOOP_MS;
  }
  return nonEmpty(loop);
}

export function readBehavior(value: unknown): MozBehavior | undefined {
  if (!isFields(value)) return undefined;
  return nonEmpty({
    vibrationPattern: readPattern(value.vibrationPattern),
    soundFile: readWebUrl(value.soundFile) || readUrl(value.soundFile, /^\/?\w[\w./-]*$/),
    noclear: readFlag(value.noclear),
    noscreen: readFlag(value.noscreen),
    showOnlyOnce: readFlag(value.showOnlyOnce),
    loopControl: readLoopControl(value.loopControl),
  });
}

function readRequest(value: Fields): Pick<Button, 'method' | 'headers' | 'body'> | undefined {
  const method = (readText(value.method, 16) || 'POST').toUpperCase();
  const given = fieldsOf(value.headers);
  const headers: Record<string, string> = {};
  for (const name of Object.keys(given)) {
    const text = readText(given[name], Infinity);
    if (text && /^[\w-]+$/.test(name) && !/[\r\n]/.test(text)) headers[name] = text;
  }
  const body = typeof value.body === 'string' && !/^(GET|HEAD)$/.test(method) ? value.body : undefined;
  const request = { method, headers: nonEmpty(headers), body };
  // A request that was cut short could do something else than its sender meant.
  const whole = JSON.stringify(request).length <= MAX_BUTTON_REQUEST_LENGTH;
  return whole && /^(GET|HEAD|POST|PUT|PATCH|DELETE)$/.test(method) ? request : undefined;
}

/** Reads our buttons, ntfy's (`{action: "view", label}`) and the Notifications API's (`{action, title}`). */
export function readButton(value: unknown, position: number): Button | undefined {
  if (!isFields(value)) return undefined;
  const title = readText(value.title ?? value.label, MAX_BUTTON_TITLE_BYTES);
  if (!title) return undefined;
  const ntfy = value.title === undefined;
  const action = readText(ntfy ? value.id : value.action, LIMITS.nameBytes) || `button${position + 1}`;
  const link = value.url || value.navigate;
  const type = (readText(ntfy ? value.action : value.type, 16) || (link ? 'view' : 'open')).toLowerCase();
  const clear = readFlag(value.clear) || undefined;
  if (type === 'view') {
    const url = readLink(link);
    return url ? compact<Button>({ action, title, type, url, clear }) : undefined;
  }
  if (type === 'http') {
    const url = readWebUrl(link);
    const request = readRequest(value);
    return url && request ? compact<Button>({ action, title, type, url, clear, ...request }) : undefined;
  }
  return ntfy && type !== 'open' ? undefined : { action, title, type: 'open' };
}

export function readButtons(value: unknown): Button[] | undefined {
  const buttons = (Array.isArray(value) ? value : [])
    .map(readButton)
    .filter((button): button is Button => !!button)
    .slice(0, LIMITS.buttons);
  return buttons.length ? buttons : undefined;
}
