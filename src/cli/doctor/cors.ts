import { fail, ok, type Verdict } from './finding';
import type { Ask, Reply } from './http';

const ORIGINS = ['app://kaipush', 'http://kaipush.localhost'];
const SYNC_PATH = '/v1/device/messages';
const PHONE_REQUESTS = [
  { method: 'POST', path: '/v1/pair', headers: ['content-type'] },
  { method: 'PUT', path: '/v1/device/subscription', headers: ['authorization', 'content-type'] },
  { method: 'GET', path: SYNC_PATH, headers: ['authorization'] },
  { method: 'POST', path: '/v1/device/receipts', headers: ['authorization', 'content-type'] },
  { method: 'POST', path: '/v1/device/test', headers: ['authorization'] },
  { method: 'DELETE', path: '/v1/device', headers: ['authorization'] },
];

const names = (header: string): string[] => header.split(',').map((name) => name.trim());

function originFault(reply: Reply, origin: string): string | undefined {
  const allowed = reply.header('access-control-allow-origin');
  if (allowed === '*' || allowed === origin) return undefined;
  return `does not allow the origin ${origin} (Access-Control-Allow-Origin is "${allowed}")`;
}

/** By Gecko 48's rules, where `*` is no wildcard for methods or headers. */
function preflightFault(reply: Reply, origin: string, method: string, headers: string[]): string | undefined {
  if (reply.status >= 300) return `got status ${reply.status}`;
  const methods = ['GET', 'POST', ...names(reply.header('access-control-allow-methods'))];
  if (!methods.includes(method)) return `does not name the method ${method}`;
  const allowedHeaders = names(reply.header('access-control-allow-headers').toLowerCase());
  const unnamed = headers.find((header) => !allowedHeaders.includes(header));
  return originFault(reply, origin) ?? (unnamed && `does not name the header ${unnamed}`);
}

async function firstFault(ask: Ask, origin: string): Promise<string | undefined> {
  const faults = PHONE_REQUESTS.map(async ({ method, path, headers }) => {
    const reply = await ask('OPTIONS', path, {
      origin,
      'access-control-request-method': method,
      'access-control-request-headers': headers.join(','),
    });
    const fault = preflightFault(reply, origin, method, headers);
    return fault && `The preflight for ${method} ${path} ${fault}.`;
  });
  const preflight = (await Promise.all(faults)).find(Boolean);
  if (preflight) return preflight;

  // With no token this is a 401, which a phone must be able to read to learn that it is unpaired.
  const fault = originFault(await ask('GET', SYNC_PATH, { origin }), origin);
  return fault && `The reply to GET ${SYNC_PATH} ${fault}.`;
}

export async function checkCors(ask: Ask): Promise<Verdict> {
  for (const origin of ORIGINS) {
    const fault = await firstFault(ask, origin);
    if (fault) return fail(`${fault} Let OPTIONS and the relay's CORS headers through any proxy unchanged.`);
  }
  return ok('Every phone route allows the app, and names its methods and headers.');
}
