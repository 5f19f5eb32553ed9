import type { Fields } from '../../../message/fields';
import type { Draft } from '../../publishing';
import { checkedButtons, checkedLink } from '../checked';
import { emojiFor } from '../emoji';
import { at, objectsOf, textOf } from '../input/json';
import { Parameters } from '../input/parameters';
import { readMarkup } from './markup';

/** What the blocks and attachments of one post add up to. */
interface Content {
  title: string;
  link?: unknown;
  lines: string[];
  buttons: Fields[];
}

/** A text object, or the bare string that senders put in its place. */
function readText(value: unknown): string {
  return readMarkup(at(value, 'text') ?? value);
}

function readRichText(element: Fields): string {
  if (element.type === 'emoji') return emojiFor(textOf(element.name)) ?? '';
  if (element.type === 'link') return readMarkup(`<${textOf(element.url)}|${textOf(element.text)}>`);
  if (typeof element.text === 'string') return element.text;
  const stacked = element.type === 'rich_text' || element.type === 'rich_text_list';
  return objectsOf(element.elements)
    .map(readRichText)
    .join(stacked ? '\n' : '');
}

/** The first heading is the title; later ones are lines. */
function addHeading(content: Content, heading: string): void {
  if (content.title) content.lines.push(heading);
  else content.title = heading;
}

function addElement(content: Content, element: Fields): void {
  if (element.type === 'button')
    content.buttons.push({ action: 'view', label: readText(element.text), url: element.url });
  else content.lines.push(readMarkup(element.text));
}

function addBlock(content: Content, block: Fields): void {
  if (block.type === 'header') return addHeading(content, readText(block.text));
  if (block.type === 'rich_text') return void content.lines.push(readRichText(block));
  content.lines.push(
    readText(block.text),
    [block.fields].flat().map(readText).join('\n'),
    textOf(block.image_url),
  );
  for (const element of objectsOf(block.elements)) addElement(content, element);
  if (at(block.accessory, 'type') === 'button') addElement(content, block.accessory as Fields);
}

function addAttachment(content: Content, attachment: Fields): void {
  const written = (from: number): boolean => content.lines.slice(from).some(Boolean);
  const { title, lines } = content;
  const start = lines.length;
  lines.push(readMarkup(attachment.pretext));
  addHeading(content, readMarkup(attachment.title));
  content.link ||= attachment.title_link;
  lines.push(readMarkup(attachment.text));
  for (const field of objectsOf(attachment.fields)) {
    lines.push([field.title, field.value].map(readMarkup).filter(Boolean).join(': '));
  }
  for (const block of objectsOf(attachment.blocks)) addBlock(content, block);
  for (const action of objectsOf(attachment.actions)) addElement(content, { ...action, type: 'button' });
  if (!written(start) && content.title === title) lines.push(readMarkup(attachment.fallback));
  lines.push(textOf(attachment.image_url), readMarkup(attachment.footer));
}

/** Reads a Slack or Mattermost post. Gives undefined when it holds no text at all. */
export function readPayload(
  payload: Fields,
  warnings: string[],
): Omit<Draft, 'topic' | 'priority'> | undefined {
  const fields = Parameters.of(payload);
  const content: Content = { title: '', lines: [], buttons: [] };
  for (const block of objectsOf(fields.value('blocks'))) addBlock(content, block);
  // Beside blocks, `text` is the summary that Slack shows in a notification.
  const text = readMarkup(fields.value('text'));
  if (![content.title, ...content.lines].some((line) => line.includes(text))) content.lines.unshift(text);
  for (const attachment of objectsOf(fields.value('attachments'))) addAttachment(content, attachment);
  const body = content.lines
    .map((line) => line.trim())
    .filter(Boolean)
    .join('\n');
  if (!body && !content.title) return undefined;
  return {
    title: content.title || fields.text('username'),
    body,
    url: checkedLink(content.link, 'title_link', warnings),
    actions: checkedButtons(content.buttons, warnings),
    markdown: fields.flag('mrkdwn') !== false || undefined,
  };
}
