// The one place where a message becomes a notification.
import { isUrgent, patternOf, type AlertRules } from './alert-rules';
import { compact } from './fields';
import { plainBody } from './markdown';
import type { Message, MozBehavior } from './message';
import { fill, type Phrases } from './phrases';
import { shorten } from './text';

/** Where a click leads: to a message, perhaps pressing one of its buttons, or with no id to the inbox. */
export interface Target {
  id?: string;
  button?: string;
}

interface NoticeKey {
  action: string;
  title: string;
}

/** There is no `icon`: one has been seen to make a notification invisible on KaiOS 2.5. */
export interface Notice {
  title: string;
  options: {
    body: string;
    tag: string;
    /** `buttons` are the ids of the sender's buttons, which may be the same as ours or the system's. */
    data: { id?: string; buttons?: string[] };
    silent?: boolean;
    requireInteraction?: boolean;
    actions?: NoticeKey[];
    mozbehavior?: MozBehavior;
  };
}

export interface NoticeStyle {
  rules: AlertRules;
  phrases: Phrases;
  loud: boolean;
}

export const OPEN = 'open';
export const ACKNOWLEDGE = 'acknowledge';
export const SUMMARY_TAG = 'kaipush:summary';
export const APP_NAME = 'KaiPush';

const SOFT_KEYS = 2;
const NOTICE_BODY_BYTES = 600;
const URGENT_LOOP = { sound: true, soundMaxDuration: 60000, vibration: true, vibrationMaxDuration: 60000 };

/** A dialog's centre key does nothing, so a free soft key becomes Open. */
function keysOf(
  message: Message,
  dialog: boolean,
  phrases: Phrases,
): { ours: NoticeKey[]; theirs: NoticeKey[] } {
  const theirs = (message.actions || []).slice(0, SOFT_KEYS).map(({ action, title }) => ({ action, title }));
  const open = { action: OPEN, title: phrases.open };
  const full = theirs.length === SOFT_KEYS;
  if (isUrgent(message) && (message.ring || !full)) {
    return { ours: [open, { action: ACKNOWLEDGE, title: phrases.acknowledge }], theirs: [] };
  }
  const needsOpen = dialog && !full && !theirs.some((key) => key.action === OPEN);
  return { ours: needsOpen ? [open] : [], theirs };
}

export function noticeFor(message: Message, tag: string, { rules, phrases, loud }: NoticeStyle): Notice {
  const dialog = loud && (!!message.ring || (message.requireInteraction ?? message.priority === 5));
  const { ours, theirs } = keysOf(message, dialog, phrases);
  return {
    title: message.title || message.topic || APP_NAME,
    options: {
      body: shorten(plainBody(message), NOTICE_BODY_BYTES),
      tag,
      data: { id: message.id, buttons: theirs.map((key) => key.action) },
      silent: !loud,
      requireInteraction: dialog,
      actions: ours.concat(theirs),
      mozbehavior: compact({
        loopControl: dialog && isUrgent(message) ? URGENT_LOOP : undefined,
        ...message.mozbehavior,
        vibrationPattern: loud ? patternOf(message, rules) : undefined,
      }),
    },
  };
}

/** One notification for a backlog. It vibrates as its `leading` message would. */
export function summaryFor(count: number, leading: Message, { rules, phrases, loud }: NoticeStyle): Notice {
  return {
    title: fill(phrases.newMessages, { count }),
    options: {
      body: shorten(leading.title || plainBody(leading), NOTICE_BODY_BYTES),
      tag: SUMMARY_TAG,
      data: {},
      silent: !loud,
      mozbehavior: loud ? { vibrationPattern: patternOf(leading, rules) } : {},
    },
  };
}

/** A notification from the app itself. */
export function appNotice(body: string): Notice {
  return { title: APP_NAME, options: { body, tag: SUMMARY_TAG, data: {} } };
}
