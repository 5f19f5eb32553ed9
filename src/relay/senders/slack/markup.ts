import { withEmoji } from '../emoji';
import { clip } from '../input/encoding';
import { textOf } from '../input/json';

const ENTITIES: Record<string, string> = { '&amp;': '&', '&lt;': '<', '&gt;': '>' };

/** Only links and mentions: other text in angle brackets, such as Go's `<nil>`, is the sender's own. */
const REFERENCE = /<((?:https?:|mailto:|tel:|[!@#])[^<>|]*)(?:\|([^<>]*))?>/gi;

function spellOut(_reference: string, target: string, label = ''): string {
  if (target.startsWith('!')) return label || `@${target.slice(1)}`;
  if (/^[@#]/.test(target)) return label ? target.charAt(0) + label : target;
  return label && label !== target ? `${label} (${target})` : target;
}

/** Spells out Slack's links, mentions, emoji codes and entities. Emphasis is left for the phone to clean. */
export function readMarkup(value: unknown): string {
  const text = withEmoji(clip(textOf(value)).replace(REFERENCE, spellOut));
  return text.replace(/&(amp|lt|gt);/g, (entity) => ENTITIES[entity] ?? entity);
}
