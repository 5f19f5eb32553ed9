import { isPassing } from '../client/catch-up';
import type { Client } from '../client/client';
import { sendFarewells } from '../client/pairing';
import { codeOf } from '../client/problem';
import { DEFAULT_STATE, type State } from '../client/store/state';
import { reconcile } from '../client/subscription';
import { sync } from '../client/sync';

/** Under the half minute after which many proxies and mobile networks cut an idle request. */
const WAIT_SECONDS = 25;
const BETWEEN_POLLS_MS = 250;
const FIRST_RETRY_MS = 2000;

function backOff(failures: number, maxMs: number): number {
  return Math.min(FIRST_RETRY_MS * Math.pow(2, failures), maxMs) * (0.75 + Math.random() / 2);
}

/** Runs a step over and over for as long as it is wanted. The step says how long to pause. */
class Loop {
  private running = false;
  private endPause?: () => void;

  constructor(
    private readonly isWanted: () => boolean,
    private readonly step: () => Promise<number>,
  ) {}

  async run(): Promise<void> {
    if (this.running) return;
    this.running = true;
    while (this.isWanted()) {
      const pause = await this.step();
      await new Promise<void>((resolve) => setTimeout((this.endPause = resolve), pause));
    }
    this.running = false;
  }

  hurry(): void {
    this.endPause?.();
  }
}

/** While the page is open: long-polls the relay, and retries what a passing problem held up. */
export class Listener {
  /** Messages are arriving that cannot be stored. Nor can this fact, so it is kept here. */
  cannotStore = false;
  private state: State = DEFAULT_STATE;
  private started = false;
  private readonly loops: Loop[];

  constructor(client: Client, onChange: () => void) {
    let failedPolls = 0;
    const polling = new Loop(
      // In the background a phone with a subscription leaves its radio alone.
      () =>
        this.state.link.kind === 'relay' &&
        (!document.hidden || !this.state.confirmed || client.platform.name === 'browser'),
      async () => {
        // After a failure it does not wait, so that the good news shows at once.
        const failure = await sync(client, failedPolls ? 0 : WAIT_SECONDS);
        this.cannotStore = failure === 'storage';
        onChange();
        failedPolls = failure ? failedPolls + 1 : 0;
        return failure ? backOff(failedPolls - 1, document.hidden ? 300000 : 30000) : BETWEEN_POLLS_MS;
      },
    );

    let retries = 0;
    const retrying = new Loop(
      () => {
        const wanted = isPassing(this.state.pushProblem) || this.state.farewells.length > 0;
        if (!wanted) retries = 0;
        return wanted;
      },
      async () => {
        // The first round only pauses, since the attempt that failed was just now.
        if (retries) await Promise.all([reconcile(client), sendFarewells(client).catch(codeOf)]);
        return backOff(retries++, 300000);
      },
    );
    this.loops = [polling, retrying];
  }

  start(): void {
    this.started = true;
    this.follow(this.state);
  }

  follow(state: State): void {
    this.state = state;
    if (this.started) this.loops.forEach((loop) => void loop.run());
  }

  wake(): void {
    this.loops.forEach((loop) => loop.hurry());
  }
}
