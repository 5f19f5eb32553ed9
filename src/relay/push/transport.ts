import { createSecureContext } from 'node:tls';
import { Agent, type Dispatcher } from 'undici';

const MAX_TEXT_BYTES = 300;

export type Answer =
  { status: number; retryAfter?: string; text: string } | { status?: undefined; error: string };

/** Posts to push services over kept-alive connections. It follows no redirect, and never rejects. */
export class Transport {
  private readonly agent: Agent;

  constructor(private readonly timeoutMs: number) {
    // Without a shared context, each connection would build its own.
    const connect = { timeout: timeoutMs, secureContext: createSecureContext() };
    this.agent = new Agent({ connect, keepAliveTimeout: 30_000 });
  }

  post(url: URL, headers: Record<string, string>, body: Buffer): Promise<Answer> {
    return new Promise((resolve) => {
      let request: Dispatcher.DispatchController | undefined;
      let answer: Extract<Answer, { text: string }> | undefined;
      let late = false;
      // Once the status is known, a broken or endless body changes nothing.
      const finish = (error = ''): void => {
        clearTimeout(timer);
        resolve(answer ?? { error });
      };
      const abort = (): void => request?.abort(new Error('timed out'));
      const timer = setTimeout(() => {
        late = true;
        finish(`no answer within ${this.timeoutMs / 1000} s`);
        abort();
      }, this.timeoutMs);

      this.agent.dispatch(
        { origin: url.origin, path: url.pathname + url.search, method: 'POST', headers, body },
        {
          onRequestStart(controller) {
            request = controller;
            if (late) abort();
          },
          onResponseStart(_, status, { 'retry-after': retryAfter }) {
            if (status >= 200) answer = { status, retryAfter: retryAfter?.toString(), text: '' };
          },
          onResponseData(_, chunk) {
            if (answer)
              answer.text += chunk.toString('latin1', 0, Math.max(0, MAX_TEXT_BYTES - answer.text.length));
          },
          onResponseEnd: () => finish(),
          onResponseError: (_, error: NodeJS.ErrnoException) => finish(error.code ?? error.message),
        },
      );
    });
  }

  /** Ends the requests that are still out, with an error. */
  close(): Promise<void> {
    return this.agent.destroy();
  }
}
