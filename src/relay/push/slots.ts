/** A push that has been out for this long is slow. */
const SLOW_MS = 250;
/** How many slow pushes may be out for each slot. */
const SLOW_PER_SLOT = 4;

/**
 * Counts the pushes that are out to one push service. A slow push gives its slot to the next phone, and its own
 * phone gets no more until it ends, so that an endpoint which hangs cannot hold the others up.
 */
export class Slots {
  private prompt = 0;
  private readonly slow = new Set<{ phoneId: number }>();

  constructor(
    private readonly size: number,
    private readonly onRoom: () => void,
  ) {}

  /** How many more pushes to start. It stays 0 until a batch is worth a query. */
  get room(): number {
    const free = Math.min(this.size, this.size * (SLOW_PER_SLOT + 1) - this.slow.size) - this.prompt;
    const batch = Math.ceil(this.size / 4);
    return free >= batch ? batch : 0;
  }

  get slowPhones(): number[] {
    return [...new Set([...this.slow].map(({ phoneId }) => phoneId))];
  }

  /** Returns the way to give the slot back. */
  take(phoneId: number): () => void {
    const push = { phoneId };
    this.prompt++;
    const timer = setTimeout(() => {
      this.prompt--;
      this.slow.add(push);
      if (this.room) this.onRoom();
    }, SLOW_MS);
    return () => {
      clearTimeout(timer);
      if (!this.slow.delete(push)) this.prompt--;
      if (this.room) this.onRoom();
    };
  }
}
