import { catchUp } from '../client/catch-up';
import { changeState } from '../client/changes';
import type { Client } from '../client/client';
import { linkToBackend } from '../client/pairing';
import { codeOf, type ProblemCode } from '../client/problem';
import { DEFAULT_STATE, getState, type State } from '../client/store/state';
import type { Notice, Target } from '../message/notice';
import type { PackageConfig } from '../message/protocol';
import type { PagePlatform } from '../platform/page';
import { optional } from '../platform/waiting';
import { getWindow, type Rows } from './inbox/row-window';
import { Listener } from './listener';
import { ENGLISH, languageFor, loadLanguage, phrasesOf, type Language } from './translation';

/** What reaches the page from outside and calls for a screen. */
export type Arrival = { open: Target } | { notice: Notice };

/** The page's life outside Preact: what is stored, in which language, and the work that keeps it current. */
export class Session {
  state: State = DEFAULT_STATE;
  language: Language = ENGLISH;
  /** Why the database cannot be read. */
  broken?: ProblemCode;
  /** Read with the state at launch, so that the first paint has its rows. */
  firstRows?: Rows;
  readonly listener: Listener;
  private readonly waiting: Arrival[] = [];
  private onArrival?: (arrival: Arrival) => void;
  private draw?: () => void;
  private refreshes = 0;

  constructor(
    readonly client: Client,
    readonly platform: PagePlatform,
    readonly config: PackageConfig,
  ) {
    this.listener = new Listener(client, () => this.draw?.());
  }

  async start(draw: () => void): Promise<void> {
    const { client, platform } = this;
    platform.listen({
      open: (open) => this.arrive({ open }),
      notice: (notice) => this.arrive({ notice }),
      change: () => void this.refresh(),
      alarm: () => catchUp(client),
    });
    this.draw = draw;
    await this.refresh();
    // After the first paint. A hidden page gets no animation frames, so this cannot wait for one.
    setTimeout(() => void this.launch(), 50);
  }

  /** Arrivals that came before the first screen are handed over at once. */
  receive(onArrival: (arrival: Arrival) => void): void {
    this.onArrival = onArrival;
    this.waiting.splice(0).forEach(onArrival);
  }

  async refresh(): Promise<void> {
    const turn = ++this.refreshes;
    const atLaunch = this.state === DEFAULT_STATE;
    let broken: ProblemCode | undefined;
    const { state, rows } = await this.client.db
      .read(function* (stores) {
        return {
          state: yield* getState(stores),
          rows: atLaunch ? yield* getWindow(stores, {}, 'newest') : undefined,
        };
      })
      .catch((error: unknown) => {
        broken = codeOf(error);
        return { state: this.state, rows: undefined };
      });
    const code = languageFor(state.settings.language);
    const language = code === this.language.code ? this.language : await loadLanguage(code);
    if (turn !== this.refreshes) return;
    Object.assign(this, { state, language, broken, firstRows: rows });
    this.draw?.();
    this.listener.follow(state);
    this.sharePhrases();
  }

  private arrive(arrival: Arrival): void {
    if (this.onArrival) this.onArrival(arrival);
    else this.waiting.push(arrival);
  }

  private sharePhrases(): void {
    const phrases = phrasesOf(this.language);
    if (this.broken || JSON.stringify(phrases) === JSON.stringify(this.state.phrases)) return;
    void optional(() => changeState(this.client, () => ({ phrases })));
  }

  private async launch(): Promise<void> {
    const { client, config, platform } = this;
    const resume = (): void => {
      this.listener.wake();
      void this.refresh();
      void catchUp(client);
    };
    window.addEventListener('online', resume);
    window.addEventListener('offline', () => this.draw?.());
    window.addEventListener('languagechange', () => void this.refresh());
    // A change announced while the page was hidden may never have reached it.
    document.addEventListener('visibilitychange', () => document.hidden || resume());
    if (navigator.serviceWorker) void optional(() => platform.registration());
    const { subscriptionUrl, vapidKey } = config;
    if (subscriptionUrl && this.state.link.kind === 'backend') {
      await optional(() => linkToBackend(client, subscriptionUrl, vapidKey));
    }
    this.listener.start();
    await catchUp(client);
  }
}
