import { setTimeout as sleep } from 'node:timers/promises';
import { Chore } from '../chore';
import type { Monitor } from '../monitor';
import { claim, servicesWithWork, type Lease } from '../queue/leases';
import { settle, type Result } from '../queue/settle';
import type { Settings } from '../settings';
import type { Store } from '../storage/store';
import { Parcel, type Pusher } from './pusher';
import { Slots } from './slots';

/** Results are gathered for this long and written together. */
const SETTLE_MS = 50;
/** Beyond a push's own time-out, for encrypting it and writing its result. */
const LEASE_MARGIN_MS = 10_000;

/** One push service's share of the work. Each has its own, so that one which is down delays no other. */
interface Lane {
  slots: Slots;
  filling: Chore;
  /** Whether the database may hold more for it. */
  backlog: boolean;
}

/** Takes ready deliveries from the database, pushes them, and writes back the results. */
export class Dispatcher {
  private readonly lanes = new Map<number, Lane>();
  private readonly pushes = new Set<Promise<void>>();
  private readonly looking: Chore;
  private readonly settling: Chore;
  private results: Result[] = [];
  private lastLane?: Lane;
  private stopped = false;

  constructor(
    private readonly store: Store,
    private readonly pusher: Pusher,
    private readonly settings: Settings,
    private readonly monitor: Monitor,
  ) {
    this.looking = new Chore(() => this.look(), monitor.trouble);
    // Results that cannot be written are dropped: their leases run out, and they are pushed again.
    this.settling = new Chore(async () => {
      if (this.results.length) await settle(store, this.results.splice(0));
    }, monitor.trouble);
  }

  /** Looks for ready deliveries. */
  wake(): void {
    if (!this.stopped) this.looking.request();
  }

  /** The same, when there are known to be new ones. Most go where the last did, so that lane starts at once. */
  hurry(): void {
    if (!this.stopped) this.lastLane?.filling.request();
    this.wake();
  }

  /** Starts nothing new, gives the pushes that are out time to finish, and hands back the rest. */
  async drain(): Promise<void> {
    this.stopped = true;
    await this.looking.finished();
    for (const { filling } of this.lanes.values()) await filling.finished();
    await Promise.race([Promise.all(this.pushes), sleep(this.settings.drainMs, undefined, { ref: false })]);
    await this.pusher.close();
    await Promise.all(this.pushes);
    this.settling.request();
    await this.settling.finished();
  }

  private async look(): Promise<void> {
    for (const { id } of await servicesWithWork(this.store.db)) {
      const lane = this.lanes.get(id) ?? this.addLane(id);
      lane.filling.request();
      this.lastLane = lane;
    }
  }

  private addLane(serviceId: number): Lane {
    const lane: Lane = {
      backlog: false,
      slots: new Slots(this.settings.concurrency, () => lane.backlog && lane.filling.request()),
      filling: new Chore(() => this.fill(serviceId, lane), this.monitor.trouble),
    };
    this.lanes.set(serviceId, lane);
    return lane;
  }

  private async fill(serviceId: number, lane: Lane): Promise<void> {
    const limit = lane.slots.room;
    lane.backlog = true;
    if (this.stopped || !limit) return;
    const except = lane.slots.busyPhones;
    lane.backlog = except.length > 0;
    const leaseMs = this.settings.pushTimeoutMs + LEASE_MARGIN_MS;
    const leases = await claim(this.store, { serviceId, limit, leaseMs, except });
    for (const lease of leases) this.start(lease, lane.slots);
    if (leases.reduce((count, { deliveries }) => count + deliveries.length, 0) === limit)
      lane.filling.request();
  }

  private start(lease: Lease, slots: Slots): void {
    const parcel = new Parcel(lease.message, lease.expires);
    for (const delivery of lease.deliveries) {
      const { phone_id: phoneId, endpoint, attempts } = delivery;
      const giveBack = slots.take(phoneId);
      const push = this.pusher
        .push(parcel, delivery, attempts)
        .then(({ verdict }) => this.record({ lease, phoneId, endpoint, verdict }))
        .catch(this.monitor.trouble)
        .finally(() => {
          this.pushes.delete(push);
          giveBack();
        });
      this.pushes.add(push);
    }
  }

  private record(result: Result): void {
    this.monitor.pushed(result);
    if (this.results.push(result) === 1) setTimeout(() => this.settling.request(), SETTLE_MS);
  }
}
