import { LIMITS } from '../message/message';
import { shorten } from '../message/text';
import { Refusal } from './publishing';

/** What a phone follows when it was paired with no topic. */
export const EVERY_TOPIC = '*';

/** The relay's own paths and those that ntfy reserves, which `POST /<topic>` could not reach. */
export const RESERVED_TOPICS =
  'account app console docs file health hooks login message metrics settings signup static v1 version'.split(
    ' ',
  );

export const TOPIC_SHAPE = /^[\w-]{1,64}$/;

export function checkTopic(topic: string): string {
  if (!TOPIC_SHAPE.test(topic)) {
    const quoted = JSON.stringify(shorten(topic, 80));
    throw new Refusal('invalid', `${quoted} is not a topic: use 1 to 64 letters, digits, "-" and "_".`);
  }
  if (RESERVED_TOPICS.includes(topic))
    throw new Refusal('invalid', `"${topic}" is reserved and cannot be a topic.`);
  return topic;
}

export function checkTopics(topics: string[] = []): string[] {
  return [...new Set(topics)].map(checkTopic);
}

/** One short line for a text column, which can hold neither a NUL nor half a surrogate pair. */
export function cleanName(name = ''): string {
  return shorten(name.replace(/[\p{Cc}\p{Cs}]+/gu, ' ').trim(), LIMITS.nameBytes);
}
