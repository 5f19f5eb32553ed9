// How the worker speaks to the page.
import { compact, fieldsOf, parseJson, readText } from '../message/fields';
import { LIMITS } from '../message/message';
import type { Notice, Target } from '../message/notice';

/** Posted to one window. A `notice` comes with a port, on which the page says whether it showed it. */
export type Handover = { open: Target } | { notice: Notice };

const TARGET_HASH = '#open=';

/** Carries no data. Unlike `matchAll`, it reaches the page from a worker in KaiOS 2.5's system process. */
export function openChangeChannel(): BroadcastChannel {
  return new BroadcastChannel('kaipush');
}

export function hashFor(target: Target): string {
  return TARGET_HASH + encodeURIComponent(JSON.stringify(target));
}

/** What cannot be read leads to the inbox. */
export function readTarget(json: string): Target {
  const { id, button } = fieldsOf(parseJson(json));
  return compact({ id: readText(id, LIMITS.nameBytes), button: readText(button, LIMITS.nameBytes) });
}

export function targetInHash(hash: string): Target | undefined {
  if (!hash.startsWith(TARGET_HASH)) return undefined;
  return readTarget(new URLSearchParams(hash.slice(1)).get('open') || '');
}
