import { createHash } from 'node:crypto';
import { STATUS_CODES } from 'node:http';
import type { FastifyInstance, FastifyPluginCallback } from 'fastify';
import { isFields, readPriority, type Fields } from '../../message/fields';
import type { Priority } from '../../message/message';
import { checkedLink } from './checked';
import { Failure, quote, wordFailures } from './failure';
import { parseForm } from './input/form';
import { at, objectIn, parseObject, textOf } from './input/json';
import { readInput, type Input } from './input/request';
import { readOptions } from './options';
import { senderOf } from './sender';

/** For each of our priorities, a typical one of Gotify's. */
const GOTIFY_PRIORITY: Record<Priority, number> = { 1: 0, 2: 2, 3: 5, 4: 8, 5: 10 };

/** A form starts with a field's name. The Content-Type cannot tell: curl labels JSON as a form too. */
function fieldsOf({ parts, text }: Input): Fields {
  return parts ?? (/^\s*[^\w\s&%]/.test(text) ? parseObject(text) : parseForm(text.trim()));
}

/** Gotify's Android app is quiet below 4, and vibrates from 8. */
function priorityOf(given: string): Priority {
  if (!given) return 3;
  const level = Number(given);
  if (Number.isFinite(level)) return level < 1 ? 1 : level < 4 ? 2 : level < 8 ? 3 : level < 10 ? 4 : 5;
  const named = readPriority(given);
  if (!named) throw new Failure(`priority must be a number from 0 to 10, not ${quote(given)}`);
  return named;
}

/** Gotify's clients insist on numeric ids. */
function numberFor(id: string): number {
  return createHash('sha256').update(id).digest().readUInt32BE() >>> 1;
}

function addMessageRoute(app: FastifyInstance, path: string): void {
  app.post(path, async (request) => {
    const sender = senderOf(request);
    const input = await readInput(request);
    const { warnings } = input;
    const parameters = input.parameters.under(fieldsOf(input));
    const body = parameters.text('message') || parameters.text('title');
    if (!body) throw new Failure("Field 'message' is required");
    const given = parameters.value('extras');
    const extras = isFields(given) ? given : objectIn(textOf(given));
    const notification = at(extras, 'client::notification');
    const level = parameters.word('priority');
    const { message } = await sender.publish(
      {
        topic: sender.defaultTopic,
        title: parameters.text('title') || sender.grant.name,
        body,
        priority: priorityOf(level),
        url:
          checkedLink(at(notification, 'click', 'url'), 'click.url', warnings) ??
          checkedLink(at(notification, 'bigImageUrl'), 'bigImageUrl', warnings),
        markdown: /markdown/i.test(textOf(at(extras, 'client::display', 'contentType'))) || undefined,
        ...readOptions(parameters, warnings),
      },
      warnings,
    );
    return {
      id: numberFor(message.id),
      appid: numberFor(sender.grant.id),
      message: message.body,
      title: message.title,
      priority: /^-?\d{1,9}$/.test(level) ? Number(level) : GOTIFY_PRIORITY[message.priority],
      extras,
      date: new Date(message.time).toISOString(),
    };
  });
}

export const gotifyRoutes: FastifyPluginCallback = (app, _options, done) => {
  wordFailures(app, ({ status, message }) => ({
    error: STATUS_CODES[status],
    errorCode: status,
    errorDescription: message,
  }));
  addMessageRoute(app, '/message');
  addMessageRoute(app, '/message/');
  done();
};
