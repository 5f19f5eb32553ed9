import type { Message } from './message';

/** Code, escapes and addresses are taken as they stand; the rest may hold emphasis. Spans are bounded, to stay linear. */
const INLINE =
  /`([^`\n]{1,999})`|\\([!-/:-@[-`{-~])|!?\[([^\]\n]{0,300})\]\(([^\s)]{1,2048})(?: "[^"\n]{0,200}")?\)|<(https?:[^\s>]{1,2048})>|https?:\/\/[^\s*<]+|(^|[^\w*])(\*{1,3}|_{1,3}|~~)([^\s*_~](?:[^\n]{0,999}?[^\s\\])??)\7(?![\w*])/g;

function cleanInline(text: string): string {
  type Group = string | undefined;
  function clean(
    whole: string,
    code: Group,
    escaped: Group,
    label: Group,
    url: Group,
    autolink: Group,
    before: string,
    _mark: Group,
    emphasised: Group,
  ): string {
    if (url) return label && label !== url ? `${cleanInline(label)} (${url})` : url;
    return emphasised ? before + cleanInline(emphasised) : code || escaped || autolink || whole;
  }
  return text.replace(INLINE, clean);
}

function cleanLine(line: string): string {
  if (/^[-*_=|: ]{3,}$/.test(line) && /[-*_=]{3}/.test(line)) return '';
  return cleanInline(line.replace(/^ {0,3}(?:#{1,6} +|(?:> ?)+)/, '').replace(/^( *)[-*+] +/, '$1• '));
}

/**
 * Markdown as text for a small screen: the marks go, and the words and addresses stay.
 * A parser would cost a third of the app's size.
 */
export function plainText(markdown: string): string {
  let fenced = false;
  const lines: string[] = [];
  for (const line of markdown.split(/\r?\n/)) {
    if (/^ {0,3}(```|~~~)[\w-]*\s*$/.test(line)) fenced = !fenced;
    else lines.push(fenced ? line : cleanLine(line));
  }
  return lines
    .join('\n')
    .replace(/\n{3,}/g, '\n\n')
    .trim();
}

export function plainBody(message: Pick<Message, 'body' | 'markdown'>): string {
  return message.markdown ? plainText(message.body) : message.body;
}
