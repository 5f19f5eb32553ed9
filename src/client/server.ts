// Requests to the relay, or to the owner's own backend.
import { isFields, type Fields } from '../message/fields';
import { within } from '../platform/waiting';
import type { Client } from './client';
import { failWith, problem, type ProblemCode } from './problem';

export interface Call {
  method: 'GET' | 'POST' | 'PUT' | 'DELETE';
  url: string;
  token?: string;
  body?: unknown;
  /** How long the server may hold the request. */
  waitSeconds?: number;
}

const REPLY_MS = 20000;
const NAMED_BY_RELAY: ProblemCode[] = ['bad-code', 'unpaired', 'endpoint-refused', 'rate-limited'];

/** A status alone never ends a pairing: a proxy or a hotspot's login page can answer 401 too. */
function refusal(status: number, reply: Fields): ProblemCode {
  const named = NAMED_BY_RELAY.find((code) => code === reply.error);
  return (
    named ??
    (status === 429 ? 'rate-limited' : status === 404 || status === 405 ? 'not-a-relay' : 'server-error')
  );
}

async function exchange(client: Client, { method, url, token, body }: Call): Promise<[Response, Fields]> {
  const headers: Record<string, string> = {};
  if (token) headers.Authorization = `Bearer ${token}`;
  if (body) headers['Content-Type'] = 'application/json';
  const response = await client.fetch(url, {
    method,
    headers,
    body: body ? JSON.stringify(body) : undefined,
  });
  const text = await response.text();
  try {
    const reply: unknown = JSON.parse(text);
    return [response, isFields(reply) ? reply : {}];
  } catch {
    return [response, {}];
  }
}

/** Resolves to the reply's JSON object, which is empty if it has none. Rejects with a problem. */
export async function callServer(client: Client, call: Call): Promise<Fields> {
  const answered = exchange(client, call).catch(() => {
    throw problem(client.platform.isOnline() ? 'unreachable' : 'offline');
  });
  const patience = REPLY_MS + 1000 * (call.waitSeconds ?? 0);
  const [response, reply] = await within(patience, answered, failWith('unreachable'));
  if (!response.ok) throw problem(refusal(response.status, reply));
  return reply;
}

export function callRelay(
  client: Client,
  relay: { url: string; token?: string },
  method: Call['method'],
  path: string,
  rest?: Pick<Call, 'body' | 'waitSeconds'>,
): Promise<Fields> {
  return callServer(client, { method, url: `${relay.url}/v1/${path}`, token: relay.token, ...rest });
}
