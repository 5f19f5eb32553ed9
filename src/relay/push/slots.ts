import { performance } from 'node:perf_hooks';

/** A push that has been out for this long is slow. */
const SLOW_MS = 1000;
/** How many slow pushes may be out for each slot. */
const SLOW_PER_SLOT = 4;

interface Push {
  phoneId: number;
}

/**
 * Counts the pushes that are out to one push service, so that endpoints which hang cannot hold the others up:
 * no phone gets more than three quarters of the slots, and a slow push gives its slot to the next phone.
 */
export class Slots {
  private readonly prompt = new Set<Push>();
  private readonly slow = new Set<Push>();
  private readonly batch: number;

  constructor(
    private readonly size: number,
    private readonly onRoom: () => void,
  ) {
    this.batch = Math.ceil(size / 4);
  }

  /** How many more pushes to start. It stays 0 until there is room for a batch, which is worth a query. */
  get room(): number {
    const free = Math.min(this.size, this.size * (SLOW_PER_SLOT + 1) - this.slow.size) - this.prompt.size;
    return free >= this.batch ? Math.min(free, 2 * this.batch) : 0;
  }

  /** The phones that should get no more for now. */
  get busyPhones(): number[] {
    const busy = new Set([...this.slow].map(({ phoneId }) => phoneId));
    const counts = new Map<number, number>();
    for (const { phoneId } of this.prompt) counts.set(phoneId, (counts.get(phoneId) ?? 0) + 1);
    for (const [phoneId, count] of counts) if (count >= this.batch) busy.add(phoneId);
    return [...busy];
  }

  /** Returns the way to give the slot back. */
  take(phoneId: number): () => void {
    const push = { phoneId };
    this.prompt.add(push);
    const { idleTime } = performance.nodeTiming;
    const timer = setTimeout(() => {
      // When this process is what is slow, more connections would only slow it further.
      if (performance.nodeTiming.idleTime - idleTime < SLOW_MS / 2) return void timer.refresh();
      this.prompt.delete(push);
      this.slow.add(push);
      if (this.room) this.onRoom();
    }, SLOW_MS);
    return () => {
      clearTimeout(timer);
      this.prompt.delete(push);
      this.slow.delete(push);
      if (this.room) this.onRoom();
    };
  }
}
