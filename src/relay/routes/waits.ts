import type { FastifyReply } from 'fastify';
import { Refusal } from '../publishing';

const MAX_WAIT_SECONDS = 300;

/** The requests that are being held open by `?wait=SECONDS`. */
export class Waits {
  private readonly open = new Set<AbortController>();
  private ended = false;

  get count(): number {
    return this.open.size;
  }

  /** A signal that fires when the time is up, the client leaves or the relay stops. Nothing for no wait. */
  begin(wait: unknown, reply: FastifyReply): AbortSignal | undefined {
    const seconds = Number(wait ?? 0);
    if (!(seconds >= 0)) throw new Refusal('invalid', '"wait" must be a number of seconds.');
    if (!seconds || this.ended || reply.raw.destroyed) return undefined;
    const controller = new AbortController();
    const timer = setTimeout(() => controller.abort(), Math.min(seconds, MAX_WAIT_SECONDS) * 1000);
    this.open.add(controller);
    reply.raw.once('close', () => {
      clearTimeout(timer);
      this.open.delete(controller);
      controller.abort();
    });
    return controller.signal;
  }

  endAll(): void {
    this.ended = true;
    for (const controller of this.open) controller.abort();
  }
}
