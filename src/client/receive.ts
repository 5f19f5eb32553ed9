// The one way in, for push and sync alike: store, then alert.
import { tagOf, type Message } from '../message/message';
import { optional, within } from '../platform/waiting';
import { alertFor, isLate } from './alerting';
import type { Client } from './client';
import { closeNotices } from './notifications';
import { failWith } from './problem';
import { writeInbox, type Inbox } from './store/inbox';
import { takeIn, type Via } from './store/intake';
import type { Row } from './store/schema';
import { DEFAULT_STATE, isSameLink, readState, type RelayLink, type State } from './store/state';
import type { Steps } from './store/steps';

/** How many read messages give way when the disk is full. They go only if the new ones then fit. */
const ROOM = 50;
/** KaiOS 2.5 keeps the CPU awake for 6 s after a push, and the alert must come within them. */
const PUSH_STORE_MS = 4000;

/** Takes in one or more batches, and then alerts for all of them together. */
export class Reception {
  private arrived: Row[] = [];
  private readonly stale = new Set<string>();
  private state?: State;

  /** `link` is the pairing under which a sync asked. */
  constructor(
    private readonly client: Client,
    private readonly via: Via,
    private readonly link?: RelayLink,
  ) {}

  /** If it rejects, nothing was stored or confirmed, and the messages will alert all the same. */
  async store(messages: Message[]): Promise<void> {
    const write = (room: number): Promise<{ value: Row[]; inbox: Inbox }> =>
      writeInbox(this.client.db, (inbox) => this.takeAll(inbox, messages, room));
    try {
      const writing = write(0).catch(() => write(ROOM));
      const { value, inbox } = await (this.link
        ? writing
        : within(PUSH_STORE_MS, writing, failWith('storage')));
      this.state = inbox.state;
      inbox.staleNotices.forEach((tag) => this.stale.add(tag));
      // A row that a later message replaced, deleted or cleared no longer alerts.
      const latest = new Map(this.arrived.filter((row) => !inbox.staleNotices.has(row.notice)).map(byNotice));
      value
        .filter((row) => !inbox.staleNotices.has(row.notice))
        .forEach((row) => latest.set(row.notice, row));
      latest.forEach((row) => this.stale.delete(row.notice));
      this.arrived = Array.from(latest.values()).filter((row) => !this.client.unsaved.delete(ringKey(row)));
    } catch (error) {
      await this.keepUnsaved(messages);
      throw error;
    }
  }

  async alert(): Promise<void> {
    if (!this.state) return;
    await alertFor(this.client, this.arrived, this.state);
    this.client.platform.announceChange();
    await closeNotices(this.client.platform, this.stale);
  }

  private accepts({ link }: State): boolean {
    return this.link ? isSameLink(link, this.link) : link.kind !== 'ended';
  }

  private *takeAll(inbox: Inbox, messages: Message[], room: number): Steps<Row[]> {
    const rows: Row[] = [];
    if (!this.accepts(inbox.state)) return rows;
    yield* inbox.evict(room, false);
    for (const message of messages) {
      const row = yield* takeIn(inbox, message, this.via);
      if (row) rows.push(row);
    }
    const missed = (row: Row): boolean => isLate(row) && row.time > inbox.state.lastPush;
    if (this.via === 'push') Object.assign(inbox.changes, { lastPush: Date.now(), pushSilent: false });
    else if (inbox.state.confirmed && rows.some(missed)) inbox.changes.pushSilent = true;
    return rows;
  }

  private async keepUnsaved(messages: Message[]): Promise<void> {
    const { db, unsaved } = this.client;
    const state = await optional(() => readState(db), 1000);
    this.state = state ?? DEFAULT_STATE;
    if (state && !this.accepts(state)) return;
    for (const message of messages) {
      if (message.command || unsaved.has(ringKey(message))) continue;
      unsaved.add(ringKey(message));
      this.arrived.push({ ...message, tag: tagOf(message), notice: tagOf(message), unread: 1 });
    }
  }
}

function byNotice(row: Row): [string, Row] {
  return [row.notice, row];
}

function ringKey({ id, ring = 1 }: Message): string {
  return `${id} ${ring}`;
}
