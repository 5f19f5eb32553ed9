import type { FastifyPluginAsync } from 'fastify';
import type { Publishing } from '../publishing';
import { gotifyRoutes } from './gotify';
import { takeBodiesAsBytes } from './input/request';
import { ntfyRoutes } from './ntfy/routes';
import { requireSender } from './sender';
import { slackRoutes } from './slack/routes';

/** The routes that senders publish to. Register it at the root, where ntfy's clients expect it. */
export const senderRoutes: FastifyPluginAsync<{ publishing: Publishing }> = async (app, { publishing }) => {
  requireSender(app, publishing);
  takeBodiesAsBytes(app);
  await app.register(ntfyRoutes);
  await app.register(gotifyRoutes);
  await app.register(slackRoutes);
};
