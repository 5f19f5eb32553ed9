import type { Message, Priority } from './message';

export const PATTERNS = {
  short: [200],
  double: [200, 100, 200],
  long: [700, 200, 700],
  triple: [900, 200, 900, 200, 900],
  heartbeat: [100, 100, 300, 500, 100, 100, 300],
};

export type PatternName = keyof typeof PATTERNS;

export interface TopicRule {
  topic: string;
  muted: boolean;
  minPriority: Priority;
  pattern?: PatternName;
}

/** `from` and `to` are minutes after local midnight. */
export interface QuietHours {
  on: boolean;
  from: number;
  to: number;
  urgentRings: boolean;
}

export interface AlertRules {
  topics: TopicRule[];
  quietHours: QuietHours;
}

export type Loudness = 'none' | 'quiet' | 'loud';

export function ruleFor(rules: AlertRules, topic: string): TopicRule {
  return rules.topics.find((rule) => rule.topic === topic) || { topic, muted: false, minPriority: 1 };
}

/** Equal times mean the whole day. */
function isQuietAt({ on, from, to }: QuietHours, now: Date): boolean {
  const minute = now.getHours() * 60 + now.getMinutes();
  return on && (from < to ? minute >= from && minute < to : minute >= from || minute < to);
}

export function loudnessOf(message: Message, rules: AlertRules, now: Date): Loudness {
  const rule = ruleFor(rules, message.topic);
  if (rule.muted || message.priority < rule.minPriority) return 'none';
  const breaksThrough = message.priority === 5 && rules.quietHours.urgentRings;
  const hushed = isQuietAt(rules.quietHours, now) && !breaksThrough;
  return hushed || (message.silent ?? message.priority <= 2) ? 'quiet' : 'loud';
}

/** The owner's choice for the topic comes first, then the sender's, then the priority's. */
export function patternOf(message: Message, rules: AlertRules): number[] {
  const chosen = ruleFor(rules, message.topic).pattern;
  const byPriority = message.priority === 5 ? 'triple' : message.priority === 4 ? 'long' : 'double';
  return (chosen && PATTERNS[chosen]) || (message.mozbehavior || {}).vibrationPattern || PATTERNS[byPriority];
}

/** An urgent message asks to be acknowledged, and is never folded into a summary. */
export function isUrgent(message: Message): boolean {
  return message.priority === 5 || message.ring !== undefined;
}
