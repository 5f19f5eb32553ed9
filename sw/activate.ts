import { catchUp } from '../src/client/catch-up';
import type { Client } from '../src/client/client';
import { optional } from '../src/platform/waiting';

declare const self: ServiceWorkerGlobalScope;

/** Pushes are held back until activation ends, so it does not wait out a slow network. The work goes on. */
const ACTIVATE_MS = 3000;

/** KaiOS 3 drops the subscription on an update or a crash, and this is the only event that follows. */
export function onActivate(client: Client): Promise<unknown> {
  return Promise.all([optional(() => self.clients.claim()), optional(() => catchUp(client), ACTIVATE_MS)]);
}
