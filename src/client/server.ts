// Requests to the relay, or to the owner's own backend.
import { fieldsOf, parseJson, type Fields } from '../message/fields';
import { within } from '../platform/waiting';
import type { Client } from './client';
import { failWith, problem, type ProblemCode } from './problem';

type Method = 'GET' | 'POST' | 'PUT' | 'DELETE';

interface Server {
  url: string;
  token?: string;
}

const REPLY_SECONDS = 20;
const NAMED_BY_RELAY: ProblemCode[] = ['bad-code', 'unpaired', 'endpoint-refused', 'rate-limited'];

/** A status alone never ends a pairing: a proxy or a hotspot's login page can answer 401 too. */
function refusal(status: number, reply: Fields): ProblemCode {
  const byStatus =
    status === 429 ? 'rate-limited' : status === 404 || status === 405 ? 'not-a-relay' : 'server-error';
  return NAMED_BY_RELAY.find((code) => code === reply.error) || byStatus;
}

/**
 * Resolves to the reply's JSON object, which is empty if it has none. Rejects with a problem.
 * `path` is that of a relay's route, after `/v1/`. A backend has none.
 */
export function callServer(
  client: Client,
  server: Server,
  method: Method,
  path: string,
  body?: object,
  waitSeconds = 0,
): Promise<Fields> {
  const headers: Record<string, string> = {};
  if (server.token) headers.Authorization = `Bearer ${server.token}`;
  if (body) headers['Content-Type'] = 'application/json';
  const url = server.url + (path && `/v1/${path}`) + (waitSeconds ? `?wait=${waitSeconds}` : '');
  let response: Response;
  const answered = client
    .fetch(url, { method, headers, body: JSON.stringify(body) })
    .then((answer) => (response = answer).text())
    .catch(() => {
      throw problem(client.platform.isOnline() ? 'unreachable' : 'offline');
    });
  return within(1000 * (REPLY_SECONDS + waitSeconds), answered, failWith('unreachable')).then((text) => {
    const json = parseJson(text);
    const reply = fieldsOf(json);
    if (!response.ok) throw problem(refusal(response.status, reply));
    // A hotspot's login page answers 200 to anything. A backend may answer as it likes.
    if (path && text && !json) throw problem('not-a-relay');
    return reply;
  });
}
