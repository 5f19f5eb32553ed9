import { join } from 'node:path';
import fastifyStatic from '@fastify/static';
import type { FastifyPluginAsync } from 'fastify';
import type { ConsoleOptions } from '../administration';
import { packageRoot } from '../version';
import { adminRoutes } from './api';

const HEADERS = {
  'Content-Security-Policy': [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
  ].join('; '),
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'no-referrer',
  'Cache-Control': 'no-store',
};

/** The page at /console/ holds no secret. Everything it shows comes from /v1/admin/, behind a token. */
export const consoleRoutes: FastifyPluginAsync<ConsoleOptions> = async (app, options) => {
  app.addHook('onRequest', (_request, reply, done) => {
    reply.headers(HEADERS);
    done();
  });
  app.get('/console', (_request, reply) => reply.redirect('console/'));
  await app.register(fastifyStatic, {
    root: join(packageRoot, 'dist/console'),
    prefix: '/console/',
    cacheControl: false,
    decorateReply: false,
  });
  await app.register(adminRoutes, { ...options, prefix: '/v1/admin' });
};
