import { catchUp, scheduleCheck } from '../client/catch-up';
import { changeState } from '../client/changes';
import type { Client } from '../client/client';
import { linkToBackend } from '../client/pairing';
import { codeOf, type ProblemCode } from '../client/problem';
import { DEFAULT_STATE, type State } from '../client/store/state';
import { transact } from '../client/store/transaction';
import type { Notice, Target } from '../message/notice';
import type { PackageConfig } from '../message/protocol';
import type { PagePlatform } from '../platform/page';
import { optional } from '../platform/waiting';
import { askWindow, type Rows } from './inbox/row-window';
import { createListener } from './listener';
import { loadLanguage, phrasesOf, type Language } from './translation';

/** What reaches the page from outside and calls for a screen. */
export type Arrival = { open: Target } | { notice: Notice };

interface Snapshot {
  state: State;
  /** Why the database cannot be read. */
  broken?: ProblemCode;
  /** Read with the state at launch, so that the first paint has its rows. */
  firstRows?: Rows;
}

/** The page's life outside Preact: what is stored, in which language, and the work that keeps it current. */
export interface Session extends Snapshot {
  client: Client;
  platform: PagePlatform;
  config: PackageConfig;
  language: Language;
  /** Messages are arriving that cannot be stored. Nor can this fact, so it is kept here. */
  cannotStore: boolean;
  /** Waiting for the app to take them. */
  arrivals: Arrival[];
  refresh: () => Promise<void>;
}

/** A page that is hidden meanwhile gets no animation frame. */
const FIRST_PAINT_MS = 1000;

function afterPaint(): Promise<unknown> {
  const painting = (): Promise<unknown> =>
    new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  return optional(() => document.hidden || painting(), FIRST_PAINT_MS);
}

export function startSession(
  client: Client,
  platform: PagePlatform,
  config: PackageConfig,
  draw: (session: Session) => void,
): void {
  const arrivals: Arrival[] = [];
  let current: Snapshot & { language?: Language } = { state: DEFAULT_STATE };
  let cannotStore = false;
  let refreshes = 0;
  let launching: Promise<unknown> | undefined;

  function redraw(): void {
    const { language } = current;
    if (language) draw({ ...current, language, client, platform, config, cannotStore, arrivals, refresh });
  }

  const listener = createListener(client, (failure) => {
    cannotStore = failure === 'storage';
    redraw();
  });

  function read(): Promise<Snapshot> {
    return transact<Snapshot>(client.db, 'readonly', (transaction, give) => {
      const { state } = transaction;
      if (current.language) give({ state });
      else askWindow(transaction, {}, 'newest', (firstRows) => give({ state, firstRows }));
    }).catch((error: unknown) => ({ state: current.state, broken: codeOf(error) }));
  }

  function show(snapshot: Snapshot, language: Language): void {
    current = { ...snapshot, language };
    redraw();
    listener.follow(snapshot.state);
    const phrases = phrasesOf(language);
    if (JSON.stringify(phrases) !== JSON.stringify(snapshot.state.phrases))
      changeState(client, () => ({ phrases })).catch(codeOf);
  }

  function refresh(): Promise<void> {
    const turn = ++refreshes;
    return read().then((snapshot) =>
      loadLanguage(snapshot.state.settings.language).then((language) => {
        if (turn === refreshes || !current.language) show(snapshot, language);
      }),
    );
  }

  function update(): void {
    void refresh();
  }

  /** A change announced while the page was hidden may never have reached it, so it reads again too. */
  function resume(): void {
    listener.wake();
    update();
    void catchUp(client);
  }

  function launch(): Promise<unknown> {
    window.addEventListener('online', resume);
    window.addEventListener('offline', redraw);
    window.addEventListener('languagechange', update);
    document.addEventListener('visibilitychange', () => (document.hidden ? redraw() : resume()));
    // After an app update, KaiOS 2.5 goes on running its cached copy of the old worker until it is told to look.
    void optional(() => platform.registration().then((registration) => registration.update()));
    const url = current.state.link.kind === 'backend' && config.subscriptionUrl;
    return optional(() => url && linkToBackend(client, url, config.vapidKey)).then(() => {
      listener.wake();
      return catchUp(client);
    });
  }

  function arrive(arrival: Arrival): void {
    arrivals.push(arrival);
    redraw();
  }

  platform.listen({
    open: (open) => arrive({ open }),
    notice: (notice) => arrive({ notice }),
    change: update,
    // A page that an alarm started closes when this is done, so it waits for the launch's own catching up.
    // The alarm that fired may be the last that the launch set, so another follows.
    alarm: () => (launching ? launching.then(() => scheduleCheck(client)) : catchUp(client)),
  });
  launching = refresh()
    .then(afterPaint)
    .then(launch)
    .then(() => (launching = undefined));
  // Most owners keep the phone's language, so it is fetched while the database opens.
  void loadLanguage('');
}
