import type { Page } from 'puppeteer';
import type { Firefox } from '../browsers/firefox';
import { SCREENS, type Screen } from './screen';
import { until } from '../time/until';

/**
 * The app's one window, and the home screen that covers it. Each is a tab. The home screen shares the
 * app's origin, so it can reach the worker and the storage while the app is closed.
 */
export class PhoneWindows {
  app?: Page;
  home!: Page;
  /** The test and the app both open and close windows, so changes take turns. */
  private turn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly firefox: Firefox,
    private screen: Screen,
  ) {}

  async start(homeUrl: string): Promise<void> {
    this.home = this.firefox.spareTabs.pop() ?? (await this.firefox.browser.newPage());
    await this.home.bringToFront();
    await this.home.goto(homeUrl);
  }

  /** Leaves the home screen's tab to the next phone, as opening and closing tabs is slow. */
  end(): void {
    this.firefox.spareTabs.push(this.home);
  }

  /** Loads `url` unless the app is running already. */
  open(url: string, { hidden = false } = {}): Promise<void> {
    return this.inTurn(async () => {
      if (this.app) return hidden ? undefined : this.show(this.app);
      // Always a new tab. Emptying one to use it again would let the closing app see its requests fail.
      const page = await this.firefox.browser.newPage({ background: true });
      if (!hidden) await page.bringToFront();
      await page.setViewport(SCREENS[this.screen]);
      await page.goto(url);
      this.app = page;
    });
  }

  /** As 3.0's `openWindow`. Says whether a page loaded: only the fragment may have changed. */
  async navigate(url: string): Promise<boolean> {
    const running = await this.inTurn(async () => this.app);
    await this.open(url);
    if (!running) return true;
    const current = await running.evaluate(() => location.href);
    const loads = !url.includes('#') || url.split('#')[0] !== current.split('#')[0];
    if (loads) await running.goto(url);
    else await running.evaluate((target) => location.assign(target), url);
    return loads;
  }

  hide(): Promise<void> {
    return this.inTurn(async () => {
      await this.home.bringToFront();
      await until('the app to be hidden', () => this.app?.evaluate(() => document.hidden) ?? true);
    });
  }

  close(): Promise<void> {
    return this.inTurn(async () => {
      const { app } = this;
      this.app = undefined;
      await app?.close();
    });
  }

  resize(screen: Screen): Promise<void> {
    this.screen = screen;
    return this.inTurn(async () => this.app?.setViewport(SCREENS[screen]));
  }

  inTurn<T>(change: () => Promise<T>): Promise<T> {
    const result = this.turn.then(change);
    this.turn = result.catch(() => {});
    return result;
  }

  private async show(page: Page): Promise<void> {
    await page.bringToFront();
    await until('the app to be visible', () => page.evaluate(() => !document.hidden));
  }
}
