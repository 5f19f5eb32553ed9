import type { FastifyPluginCallback } from 'fastify';
import { readPriority } from '../../message/fields';
import { Refusal, type Publishing } from '../publishing';

const STATUS = { invalid: 400, unauthorized: 401, forbidden: 403, 'rate-limited': 429, 'too-many-failures': 429 };

/** The routes that senders publish to. Register it at the root, where ntfy's clients expect it. */
export const senderRoutes: FastifyPluginCallback<{ publishing: Publishing }> = (app, { publishing }, done) => {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', { parseAs: 'string' }, (_request, body, parsed) => parsed(null, body));
  app.setErrorHandler((error, _request, reply) => {
    if (!(error instanceof Refusal)) throw error;
    const http = STATUS[error.reason];
    return reply.code(http).send({ code: http * 100 + 1, http, error: error.message });
  });
  app.post<{ Params: { topic: string }; Body?: string }>('/:topic', async (request) => {
    const { headers } = request;
    const grant = await publishing.authenticate(headers.authorization?.replace(/^Bearer /i, ''), request.ip);
    const { message } = await publishing.publish(grant, {
      topic: request.params.topic,
      title: String(headers['x-title'] ?? headers.title ?? ''),
      body: request.body?.trim() || 'triggered',
      priority: readPriority(headers['x-priority'] ?? headers.priority) ?? 3,
    });
    const { id, topic, body, time } = message;
    return { id, time: Math.floor(time / 1000), event: 'message', topic, message: body };
  });
  done();
};
