import { RESERVED_TOPICS, TOPIC_SHAPE } from '../../names';
import { Failure, quote } from '../failure';

export function checkTopic(topic: string): string {
  if (!TOPIC_SHAPE.test(topic)) {
    throw new Failure(`the topic must be 1 to 64 letters, digits, - or _, not ${quote(topic)}`, 40009);
  }
  if (RESERVED_TOPICS.includes(topic)) throw new Failure(`the topic ${quote(topic)} is reserved`, 40010);
  return topic;
}
