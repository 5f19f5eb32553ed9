import { lookup } from 'node:dns/promises';
import { checkSubject } from '../../relay/push/vapid';
import { bareHost, PLAIN_HTTP_WARNING, reach, reachWarning } from '../packaging/address';
import { checkCors } from './cors';
import { causeOf, caution, fail, ok, type Finding, type Verdict } from './finding';
import { asker, type Ask, type Reply } from './http';
import { checkTls, KAIOS2_ROOTS } from './tls';

const SKEW_WARNING_S = 60;
const SKEW_FAILURE_S = 3600;

/** `addresses` are what the host resolves to here. One that a phone can reach is enough. */
export function judgeAddress(host: string, addresses: string[]): Verdict {
  const reaches = addresses.map(reach);
  const from = (['internet', 'network'] as const).find((wide) => reaches.includes(wide)) ?? 'computer';
  const warning = reachWarning(host, from);
  if (!warning) return ok(`${host} is a public address.`);
  return from === 'computer' ? fail(warning) : caution(warning);
}

async function checkAddress({ hostname }: URL): Promise<Verdict> {
  const addresses = (await lookup(bareHost(hostname), { all: true })).map(({ address }) => address);
  return judgeAddress(hostname, addresses);
}

function judgeHealth(health: Reply): Verdict {
  const { status, json } = health;
  if (status === 200 && json.healthy === true) return ok('The relay answers and is healthy.');
  if (status >= 300 && status < 400) {
    return fail(`It redirects to ${health.header('location')}, which a phone cannot follow. Use that host.`);
  }
  return fail(
    `GET /v1/health gave status ${status} and no {"healthy":true}. ` +
      "Check the address, any proxy and the relay's log.",
  );
}

function judgeClock(health: Reply, receivedAt: number): Verdict {
  const skew = Math.round((Date.parse(health.header('date')) - receivedAt) / 1000);
  if (Number.isNaN(skew)) return caution('The reply has no Date header, so the clock was not checked.');
  if (Math.abs(skew) <= SKEW_WARNING_S) return ok("The server's clock agrees with this computer's.");
  const detail =
    `The server's clock is ${Math.abs(skew)} s ${skew > 0 ? 'ahead of' : 'behind'} this computer's. ` +
    'Message times, expiry and VAPID tokens depend on it: turn on NTP on both.';
  return Math.abs(skew) > SKEW_FAILURE_S ? fail(detail) : caution(detail);
}

async function checkVapid(ask: Ask): Promise<Verdict> {
  const { vapidSubject } = (await ask('GET', '/v1/info')).json;
  if (typeof vapidSubject !== 'string') return caution('GET /v1/info gave no VAPID subject to check.');
  try {
    const warning = checkSubject(vapidSubject);
    return warning ? caution(warning) : ok(`The VAPID subject is ${vapidSubject}.`);
  } catch (error) {
    return fail((error as Error).message);
  }
}

function unanswered(error: unknown): Verdict {
  return fail(
    `The request failed (${causeOf(error)}). Check the address and its scheme, that the relay runs, ` +
      'its --host and any firewall.',
  );
}

/** Stops at the first finding that makes the others meaningless. `relay` has no final slash. */
export async function* examine(
  relay: string,
  timeoutMs: number,
  roots = KAIOS2_ROOTS,
): AsyncGenerator<Finding, void, void> {
  const url = new URL(relay);
  const ask = asker(relay, timeoutMs);
  try {
    yield { check: 'address', ...(await checkAddress(url)) };
  } catch (error) {
    const detail = `${url.hostname} does not resolve (${causeOf(error)}). Check its spelling and DNS record.`;
    return yield { check: 'address', ...fail(detail) };
  }

  let health: Reply;
  try {
    health = await ask('GET', '/v1/health');
  } catch (error) {
    return yield { check: 'reachable', ...unanswered(error) };
  }
  const clock = judgeClock(health, Date.now());
  const reachable = judgeHealth(health);
  yield { check: 'reachable', ...reachable };

  if (url.protocol === 'https:') yield* await checkTls(url, roots, timeoutMs);
  else yield { check: 'tls', ...caution(PLAIN_HTTP_WARNING) };
  if (reachable.status === 'fail') return;

  yield { check: 'cors', ...(await checkCors(ask).catch(unanswered)) };
  yield { check: 'clock', ...clock };
  yield { check: 'vapid', ...(await checkVapid(ask).catch(unanswered)) };
}
