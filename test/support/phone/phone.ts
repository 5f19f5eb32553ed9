import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { json } from 'node:stream/consumers';
import type { KeyInput, Page } from 'puppeteer';
import type { AppSource } from './app-files';
import { startAppServer, type AppServer } from './app-server';
import type { Firefox } from '../browsers/firefox';
import { HOME_PATH, InstalledApp, sourceOf, type Script } from './installed-app';
import type { PhoneNotification } from './phone-notification';
import { PhoneSystem } from './phone-system';
import { PhoneWindows } from './phone-windows';
import { PROFILES, type Profile } from '../profiles';
import type { Scope } from '../profiles/removals';
import type { Screen } from './screen';
import { until } from '../time/until';
import { WorkerRegistration, type Subscription } from './worker-registration';

export interface PhoneOptions {
  profile: Profile;
  app: AppSource;
  screen?: Screen;
  language?: string;
  inject?: Partial<Record<Scope, Script>>;
}

/** profiles/keys.js turns these back into KaiOS's names. */
const DESKTOP_KEYS: Record<string, string> = { SoftLeft: 'F2', SoftRight: 'F4', EndCall: 'F8', Call: 'F9' };

const matches = (text: string, wanted: string | RegExp) =>
  typeof wanted === 'string' ? text.includes(wanted) : wanted.test(text);

/** Runs in the page. One call looks at both visibility and text, since tests poll it. */
function readText(selector = 'body', onlyIfVisible: boolean): string | undefined {
  if (onlyIfVisible && document.hidden) return undefined;
  return Array.from(document.querySelectorAll<HTMLElement>(selector), (e) => e.innerText).join('\n');
}

let phonesMade = 0;

/** A KaiOS phone with one app installed, on an origin of its own. One phone at a time is in front. */
export class Phone extends PhoneSystem {
  origin = '';
  private server!: AppServer;
  private readonly registration = new WorkerRegistration(this.windows, this.errors);

  private constructor(
    firefox: Firefox,
    private readonly app: InstalledApp,
    screen: Screen,
  ) {
    super(firefox, new PhoneWindows(firefox, screen), PROFILES[app.profile].kaios);
  }

  /** Installs the app, and leaves it closed. */
  static async install(firefox: Firefox, options: PhoneOptions): Promise<Phone> {
    const app = new InstalledApp(options.profile, options.app);
    app.language = options.language ?? app.language;
    app.injected = { ...options.inject };
    const phone = new Phone(firefox, app, options.screen ?? 'portrait');
    phone.server = await startAppServer(async (url, request) =>
      request.method === 'POST'
        ? JSON.stringify(await phone.answer((await json(request)) as any))
        : app.read(url, request.headers),
    );
    phone.origin = `http://kaipush${++phonesMade}.localhost:${phone.server.port}`;
    try {
      await phone.windows.start(phone.origin + HOME_PATH);
      await phone.setPermission('desktop-notification' in app.manifest.permissions);
      await phone.registration.register(app.manifest.worker);
    } catch (error) {
      await phone.server.stop();
      throw error;
    }
    return phone;
  }

  async dispose(): Promise<void> {
    await this.windows.close();
    await this.registration.unregister();
    await this.server.stop();
    await this.setOnline(true);
    this.windows.end();
  }

  protected get manifest() {
    return this.app.manifest;
  }

  // The app's window

  /** Starts the app from its icon, or brings it to the front. */
  launch(): Promise<void> {
    return this.windows.open(this.origin + this.manifest.launchPath);
  }

  hide(): Promise<void> {
    return this.windows.hide();
  }

  close(): Promise<void> {
    return this.windows.close();
  }

  state(): Promise<'closed' | 'hidden' | 'visible'> {
    return this.windows.inTurn(
      async () => this.windows.app?.evaluate(() => document.visibilityState) ?? 'closed',
    );
  }

  async untilState(wanted: 'closed' | 'hidden' | 'visible'): Promise<void> {
    const isWanted = async () => (await this.state()) === wanted;
    await this.until(`the app to be ${wanted}`, isWanted, () => this.state());
  }

  /** The app's page, under the profile. */
  get page(): Page {
    if (!this.windows.app) throw new Error('The app is closed.');
    return this.windows.app;
  }

  /** A page of the app's origin with no profile, open even when the app is not: for storage. */
  get home(): Page {
    return this.windows.home;
  }

  // Keys and screen

  /** Presses keys by their KaiOS names, and lets the page paint after each. */
  async press(...keys: string[]): Promise<void> {
    for (const key of keys) {
      const state = await this.state();
      if (state !== 'visible') throw new Error(`Cannot press ${key}: the app is ${state}.`);
      const { page } = this;
      try {
        await page.keyboard.press((DESKTOP_KEYS[key] ?? key) as KeyInput);
        await page.evaluate('self.__rig.settle()');
      } catch (error) {
        // The key may have closed the app.
        if (this.windows.app === page) throw error;
      }
    }
  }

  /** Waits until the page has heard back from the system, and has drawn what came of it. */
  async settle(): Promise<void> {
    await this.page.evaluate('self.__rig.calls.then(self.__rig.settle)');
  }

  type(text: string): Promise<void> {
    return this.press(...text);
  }

  /** The rendered text of the screen, or of each element that matches, one to a line. */
  text(selector = 'body'): Promise<string> {
    return this.page.evaluate(readText, selector, false) as Promise<string>;
  }

  /** Waits until the app is in front and shows this text. Returns the whole text. */
  untilText(wanted: string | RegExp, selector?: string, timeout?: number): Promise<string> {
    const read = () => this.windows.inTurn(async () => this.windows.app?.evaluate(readText, selector, true));
    const shown = () => read().then((text) => text !== undefined && matches(text, wanted) && text);
    const seen = async () => (await read()) ?? this.state();
    return this.until(`the screen to show ${wanted}`, shown, seen, timeout);
  }

  focused(): Promise<{
    tag: string;
    role: string | null;
    label: string | null;
    text: string;
    value?: string;
  }> {
    return this.page.evaluate(() => {
      const element = document.activeElement as HTMLInputElement;
      return {
        tag: element.localName,
        role: element.getAttribute('role'),
        label: element.getAttribute('aria-label'),
        text: element.innerText,
        value: element.value,
      };
    });
  }

  setScreen(screen: Screen): Promise<void> {
    return this.windows.resize(screen);
  }

  /** A PNG, also written to `path` if one is given. */
  async screenshot(path?: string): Promise<Buffer> {
    const png = Buffer.from(await this.page.screenshot({ captureBeyondViewport: false }));
    if (path) {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, png);
    }
    return png;
  }

  // Notifications and the worker

  /** The notifications listed now, oldest first. */
  async notifications(): Promise<PhoneNotification[]> {
    const listed = await this.firefox.internal<string[]>('listNotifications');
    return this.alerts.filter(({ id }) => listed.includes(id));
  }

  /** Waits for a listed notification with this in its title or body, and returns the newest. */
  untilNotification(wanted: string | RegExp = ''): Promise<PhoneNotification> {
    const isWanted = ({ title, body }: PhoneNotification) => matches(title, wanted) || matches(body, wanted);
    const find = async () => (await this.notifications()).filter(isWanted).pop();
    return this.until(`a notification ${wanted}`, find, () => this.notifications());
  }

  /** Waits until the worker has finished `count` events of this type in all, `waitUntil` included. */
  async untilHandled(type: string, count = 1): Promise<void> {
    const done = () => this.handled.filter((handled) => handled === type).length >= count;
    await this.until(`the worker to finish ${count} ${type}`, done, () => this.handled);
  }

  /** Ends the worker at once, even in the middle of an event. */
  async stopWorker(): Promise<void> {
    await this.firefox.internal('stopWorker', this.origin);
    // Firefox notices only later that this ended an activation, and drops a push that comes in between.
    const hasEnded = async () => !(await this.firefox.internal<boolean>('isActivating', this.origin));
    await this.until('the activation to end', hasEnded);
  }

  subscription(): Promise<Subscription | null> {
    return this.registration.subscription();
  }

  // What happens to a phone

  /** The subscription vanishes, and the app gets no event. */
  async dropSubscription(): Promise<void> {
    if (!(await this.registration.unsubscribe())) throw new Error('The app has no subscription to drop.');
  }

  /** As in Settings. Revoking ends the subscription; granting again fires `pushsubscriptionchange`. */
  setPermission(granted: boolean): Promise<void> {
    return this.firefox.internal('setPermission', this.origin, granted);
  }

  /** Applies to every phone of this Firefox. Pushes wait until it is online again. */
  async setOnline(online: boolean): Promise<void> {
    await this.firefox.internal('setOffline', !online);
    await until(
      'the network to change',
      async () => (await this.home.evaluate('navigator.onLine')) === online,
    );
  }

  /** Installs over the app, which closes it. On 3.0 the subscription is lost with no event. */
  async update(source?: AppSource): Promise<void> {
    await this.close();
    const replace = () => {
      if (source) this.app.replace(source);
      this.app.hideUpdate = false;
    };
    if (PROFILES[this.app.profile].kaios === 2) return this.changeWorker(replace);
    replace();
    await this.registration.unregister();
    await this.registration.register(this.manifest.worker);
  }

  async setLanguage(language: string): Promise<void> {
    await this.changeWorker(() => (this.app.language = language), { unseen: true });
    await this.windows.app?.evaluate(
      `__rig.language = ${JSON.stringify(language)}; dispatchEvent(new Event('languagechange'))`,
    );
  }

  /**
   * Runs a script ahead of the app from now on, in place of any earlier one; with none, stops doing so.
   * The worker restarts with it. An open page runs it at once, and is rid of it only when it closes.
   */
  async inject(scope: Scope, script?: Script): Promise<void> {
    const change = () => (this.app.injected[scope] = script);
    if (scope === 'worker') return this.changeWorker(change, { unseen: true });
    change();
    await this.windows.app?.evaluate(`${sourceOf(script)}\n;undefined`);
  }

  private async changeWorker(change: () => unknown, { unseen = false } = {}): Promise<void> {
    if (!(await this.registration.exists())) return void change();
    await this.registration.untilInstalled();
    // In one step, since the browser fetches the worker whenever it likes.
    change();
    this.app.hideUpdate = unseen;
    await this.registration.update();
  }

  private until<T>(what: string, probe: () => T | Promise<T>, seen?: () => unknown, timeout?: number) {
    return until(what, probe, { timeout, seen: async () => ({ seen: await seen?.(), errors: this.errors }) });
  }
}
