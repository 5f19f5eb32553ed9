// gemoji 6 is the last release that CommonJS can load.
import byName from 'gemoji/name-to-emoji.json';

const EMOJI = new Map<string, string>(Object.entries(byName));

/** The emoji for one of GitHub's short codes, with or without its colons. */
export function emojiFor(code: string): string | undefined {
  return EMOJI.get(code.toLowerCase().replace(/^:|:$/g, ''));
}

/** Replaces each `:code:` that stands apart, which leaves times and IPv6 addresses alone. */
export function withEmoji(text: string): string {
  return text.replace(/(?<!\w):[\w+-]{1,40}:(?!\w)/g, (code) => emojiFor(code) ?? code);
}
