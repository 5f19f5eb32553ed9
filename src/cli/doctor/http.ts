import { Agent, request, type Dispatcher } from 'undici';

export interface Reply {
  status: number;
  /** Empty when absent. A repeated header is joined with commas, as a browser does. */
  header(name: string): string;
  /** Empty unless the body is a JSON object. */
  json: Record<string, unknown>;
}

export type Ask = (
  method: Dispatcher.HttpMethod,
  path: string,
  headers?: Record<string, string>,
) => Promise<Reply>;

const MAX_REPLY_BYTES = 1024 * 1024;

/** Follows no redirect. No token is sent, so a bad certificate need not stop the other checks. */
export function asker(relay: string, timeoutMs: number): Ask {
  return async (method, path, headers) => {
    const dispatcher = new Agent({
      connect: { rejectUnauthorized: false, timeout: timeoutMs },
      maxResponseSize: MAX_REPLY_BYTES,
    });
    try {
      const signal = AbortSignal.timeout(timeoutMs);
      const reply = await request(relay + path, { method, headers, dispatcher, signal });
      return {
        status: reply.statusCode,
        header: (name) => [reply.headers[name] ?? []].flat().join(', '),
        json: { ...((await reply.body.json().catch(() => ({}))) as object) },
      };
    } finally {
      await dispatcher.destroy();
    }
  };
}
