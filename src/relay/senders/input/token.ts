import type { FastifyRequest } from 'fastify';
import { decode } from './encoding';
import { Parameters } from './parameters';
import { queryOf } from './request';

function fromAuthorization(value: string): string | undefined {
  const [, scheme = '', credentials = ''] = /^(?:(\w+)\s+)?(.*)/.exec(value.trim()) ?? [];
  if (scheme.toLowerCase() !== 'basic') return credentials;
  const [user, ...password] = decode(Buffer.from(credentials, 'base64')).text.split(':');
  return password.join(':') || user;
}

/** The token, wherever ntfy, Gotify or Slack would take it from. */
export function tokenOf(request: FastifyRequest): string | undefined {
  const query = Parameters.of(queryOf(request));
  const token =
    (request.params as { token?: string }).token ||
    fromAuthorization(Buffer.from(query.word('auth', 'authorization'), 'base64url').toString()) ||
    query.word('token') ||
    request.headers['x-gotify-key']?.toString() ||
    fromAuthorization(request.headers.authorization ?? '');
  return token?.trim().replace(/^["']|["']$/g, '') || undefined;
}
