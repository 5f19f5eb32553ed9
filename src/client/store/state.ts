import type { AlertRules } from '../../message/alert-rules';
import { PHRASES, type Phrases } from '../../message/phrases';
import type { ProblemCode } from '../problem';
import { readOnce, type Database } from './database';

export interface RelayAccess {
  url: string;
  token: string;
}

interface Subscriber {
  vapidKey?: string;
  /** False once the owner has unsubscribed. */
  wantsPush: boolean;
}

export type RelayLink = { kind: 'relay'; topics: string[] } & RelayAccess & Subscriber;
export type BackendLink = { kind: 'backend'; url: string } & Subscriber;

/** Who sends to this phone. Once a link has `ended`, pushes that were already on their way are dropped. */
export type Link = RelayLink | BackendLink | { kind: 'none' } | { kind: 'ended'; byRelay: boolean };

export interface Settings extends AlertRules {
  largeText: boolean;
  dark: boolean;
  /** Empty follows the phone. */
  language: string;
  inboxSize: number;
  /** The alarm's interval; 0 is off. */
  checkMinutes: number;
  /** As typed by the owner, where the package names no relay. */
  relay: string;
}

export interface TopicCount {
  topic: string;
  total: number;
  unread: number;
}

export interface Backlog {
  since: number;
  count: number;
  rang: boolean;
}

/** Everything stored besides messages and receipts. It is small, and read whole. */
export interface State {
  link: Link;
  settings: Settings;
  phrases: Phrases;
  /** Kept in step with the messages, because IndexedDB counts by walking. */
  counts: TopicCount[];
  /** Unread messages that the inbox's limit pushed out, until the owner has seen the report. */
  dropped: number;
  /** The subscription that the server has confirmed. `upload` is the exact body that it was sent. */
  confirmed: { endpoint: string; vapidKey?: string; upload: string } | null;
  /** An endpoint that must be replaced. */
  retired: string | null;
  pushProblem: ProblemCode | null;
  syncProblem: ProblemCode | null;
  lastSync: number;
  lastPush: number;
  /** Messages have come by sync that a push should have brought, or the self-test's push never came. */
  pushSilent: boolean;
  /** The id of the last self-test push that arrived. */
  lastTest: string;
  /** The backlog that is being delivered just now. */
  backlog: Backlog;
  /** Relays that have yet to learn that this phone unpaired. */
  farewells: RelayAccess[];
}

export const DEFAULT_STATE: State = {
  link: { kind: 'none' },
  settings: {
    topics: [],
    quietHours: { on: false, from: 22 * 60, to: 7 * 60, urgentRings: true },
    largeText: false,
    dark: false,
    language: '',
    inboxSize: 1000,
    checkMinutes: 60,
    relay: '',
  },
  phrases: PHRASES,
  counts: [],
  dropped: 0,
  confirmed: null,
  retired: null,
  pushProblem: null,
  syncProblem: null,
  lastSync: 0,
  lastPush: 0,
  pushSilent: false,
  lastTest: '',
  backlog: { since: 0, count: 0, rang: false },
  farewells: [],
};

export function isLinked(link: Link): link is RelayLink | BackendLink {
  return link.kind === 'relay' || link.kind === 'backend';
}

export function wantsPush({ link }: State): boolean {
  return isLinked(link) && link.wantsPush;
}

/** Whether a reply that was asked for under `then` still concerns this phone. */
export function isSameLink(now: Link, then: RelayLink | BackendLink): boolean {
  return isLinked(now) && now.url === then.url && (now as RelayLink).token === (then as RelayLink).token;
}

export interface StateEntry {
  name: string;
  value: unknown;
}

/** What a later version adds gets its default, so it needs no migration. */
export function stateFrom(entries: StateEntry[]): State {
  const state: Record<string, unknown> = { ...DEFAULT_STATE };
  for (const entry of entries) state[entry.name] = entry.value;
  state.settings = { ...DEFAULT_STATE.settings, ...(state.settings as Settings) };
  state.phrases = { ...PHRASES, ...(state.phrases as Phrases) };
  return state as unknown as State;
}

export function readState(db: Database): Promise<State> {
  return readOnce(db, 'state', (store) => store.getAll()).then(stateFrom);
}
