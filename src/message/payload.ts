import {
  compact,
  isFields,
  readBehavior,
  readButtons,
  readFlag,
  readLink,
  readPattern,
  readPriority,
  readText,
  type Fields,
} from './fields';
import { LIMITS, type Command, type Message } from './message';

/** What a message gets where its sender gave none. */
export type Defaults = Pick<Message, 'id' | 'time'>;

/** Smaller times are in seconds, as ntfy sends them: as milliseconds they would be before 1974. */
const FIRST_MILLISECOND_TIME = 1e11;
const LAST_TIME = 8.64e15;

function readTime(value: unknown): number | undefined {
  if (typeof value !== 'number' || !(value > 0 && value < LAST_TIME)) return undefined;
  return value < FIRST_MILLISECOND_TIME ? value * 1000 : value;
}

function readName(value: unknown): string | undefined {
  return readText(value, LIMITS.nameBytes);
}

function part(value: unknown): Fields {
  return isFields(value) ? value : {};
}

/** Whether this has the shape that a relay sends. In any other, `command` or `ring` could mean anything. */
export function isRelayMessage(value: unknown): value is Fields {
  if (!isFields(value)) return false;
  const texts = [value.id, value.topic, value.title, value.body];
  return texts.every((text) => typeof text === 'string') && !!value.id && !!readTime(value.time);
}

/** Reads a message from a relay or from any other backend, keeping only what is valid and within bounds. */
export function readMessage(given: Fields, defaults: Defaults): Message {
  const ours = isRelayMessage(given);
  const wrapped = part(given.message);
  const data = part(given.data ?? wrapped.data);
  // FCM's data messages keep everything in `data`; ntfy and declarative Web Push nest the message.
  const loose = given.title ?? given.body ?? given.message ?? given.notification;
  const fields: Fields = {
    ...(loose === undefined ? data : {}),
    ...given,
    ...wrapped,
    ...part(given.notification ?? wrapped.notification),
  };
  const links = [
    fields.url,
    fields.click,
    fields.actionUrl,
    fields.navigate,
    fields.click_action,
    fields.link,
  ];
  const own = part(fields.data);
  const vibrationPattern = readPattern(fields.vibrate);
  return compact<Message>({
    id: readName(fields.id) ?? defaults.id,
    topic: readName(fields.topic) ?? '',
    title: readText(fields.title, LIMITS.titleBytes) ?? '',
    body: readText(fields.body ?? fields.message ?? fields.text, LIMITS.bodyBytes) ?? '',
    priority: readPriority(fields.priority) ?? 3,
    time: readTime(fields.time ?? fields.timestamp) ?? defaults.time,
    tag: readName(fields.tag ?? fields.replaceId ?? fields.sequence_id),
    url: links
      .concat([own.link, own.url, own.pathname, part(fields.fcmOptions).link])
      .map(readLink)
      .find(Boolean),
    actions: readButtons(fields.actions),
    markdown: fields.markdown === true || fields.content_type === 'text/markdown' || undefined,
    mozbehavior: readBehavior({ vibrationPattern, ...part(fields.mozbehavior) }),
    requireInteraction: readFlag(fields.requireInteraction),
    silent: readFlag(fields.silent),
    ring: ours && typeof given.ring === 'number' && given.ring >= 1 ? given.ring : undefined,
    partial: (ours && given.partial === true) || undefined,
    command: ours ? (readName(given.command) as Command | undefined) : undefined,
    ref: ours ? readName(given.ref) : undefined,
  });
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Reads any push payload. One in which no title or text can be found is shown as it came. */
export function readPayload(payload: string, defaults: Defaults): Message {
  const text = payload.trim();
  const value = parse(text);
  const message = readMessage(part(value), defaults);
  if (message.title || message.body || isRelayMessage(value)) return message;
  return { ...message, body: readText(typeof value === 'string' ? value : text, LIMITS.bodyBytes) ?? '' };
}
