import { isPassing } from '../client/catch-up';
import type { Client } from '../client/client';
import type { ProblemCode } from '../client/problem';
import { DEFAULT_STATE, type State } from '../client/store/state';
import { reconcile } from '../client/subscription';
import { sync } from '../client/sync';
import { sendFarewells } from '../client/unpairing';

export interface Listener {
  follow(state: State): void;
  /** Starts it, or cuts short a pause. */
  wake(): void;
}

/** Under the half minute after which many proxies and mobile networks cut an idle request. */
const WAIT_SECONDS = 25;
const BETWEEN_POLLS_MS = 250;
const FIRST_RETRY_MS = 2000;
const LAST_RETRY_MS = 5 * 60 * 1000;
const LAST_RETRY_IN_FRONT_MS = 30 * 1000;

function backOff(failures: number): number {
  const longest = document.hidden ? LAST_RETRY_MS : LAST_RETRY_IN_FRONT_MS;
  return Math.min(FIRST_RETRY_MS * Math.pow(2, failures), longest) * (0.75 + Math.random() / 2);
}

/**
 * Repeats a step, which resolves to the pause after it, until it gives nothing.
 * Returns what starts it again or, with `hurry`, also ends a pause.
 */
function loop(step: () => Promise<number> | undefined): (hurry?: boolean) => void {
  let running = false;
  let endPause: (() => void) | undefined;
  function run(): void {
    const stepping = step();
    running = !!stepping;
    void stepping
      ?.then((pause) => new Promise<void>((resolve) => setTimeout((endPause = resolve), pause)))
      .then(run);
  }
  return (hurry) => {
    if (!running) run();
    else if (hurry && endPause) endPause();
  };
}

/** While the page is open: long-polls the relay, and retries what a passing problem held up. */
export function createListener(client: Client, onPolled: (failure: ProblemCode | null) => void): Listener {
  let state = DEFAULT_STATE;
  let awake = false;
  let failedPolls = 0;
  let retries = 0;

  function poll(): Promise<number> | undefined {
    // In the background a phone with a subscription leaves its radio alone.
    const resting = document.hidden && state.confirmed && client.platform.name !== 'browser';
    if (state.link.kind !== 'relay' || resting) return undefined;
    // After a failure it does not wait, so that the good news shows at once.
    return sync(client, failedPolls ? 0 : WAIT_SECONDS).then((failure) => {
      onPolled(failure);
      failedPolls = failure ? failedPolls + 1 : 0;
      return failure ? backOff(failedPolls - 1) : BETWEEN_POLLS_MS;
    });
  }

  function retry(): Promise<number> | undefined {
    if (!isPassing(state.pushProblem) && !state.farewells.length) return void (retries = 0);
    // The first round only pauses, since the attempt that failed was just now.
    return Promise.all(retries ? [reconcile(client), sendFarewells(client)] : []).then(() =>
      backOff(retries++),
    );
  }

  const loops = [loop(poll), loop(retry)];
  return {
    follow(next) {
      state = next;
      if (awake) for (const run of loops) run();
    },
    wake() {
      awake = true;
      for (const run of loops) run(true);
    },
  };
}
