// Home Assistant logs in with a user name and password, trades them for a token, and polls the account.
import type { FastifyInstance } from 'fastify';
import { tokenOf } from '../input/token';
import { senderOf } from '../sender';

/** Its client requires these. The relay keeps no quotas, so they are all zero. */
const STATS = Object.fromEntries(
  ['messages', 'emails', 'calls', 'reservations', 'attachment_total_size'].flatMap((name) => [
    [name, 0],
    [`${name}_remaining`, 0],
  ]),
);

export function addAccountRoutes(app: FastifyInstance): void {
  // Never ntfy's anonymous `*`: Home Assistant would go on to publish without a token.
  app.get('/v1/account', () => ({ username: 'kaipush', role: 'user', stats: STATS }));

  // The password already is a token, so no new one is made.
  app.post('/v1/account/token', (request) => ({
    token: tokenOf(request),
    label: senderOf(request).grant.name,
    last_access: Math.floor(Date.now() / 1000),
  }));
}
