import { Failure, quote } from '../failure';

/** ntfy's own, and the first segments of the relay's other routes. */
const RESERVED = new Set(
  'account app console docs file health hooks login message metrics settings signup static v1 version'.split(
    ' ',
  ),
);

export function checkTopic(topic: string): string {
  if (!/^[\w-]{1,64}$/.test(topic)) {
    throw new Failure(`the topic must be 1 to 64 letters, digits, - or _, not ${quote(topic)}`, 40009);
  }
  if (RESERVED.has(topic)) throw new Failure(`the topic ${quote(topic)} is reserved`, 40010);
  return topic;
}
