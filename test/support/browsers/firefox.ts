import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Browser, Page } from 'puppeteer';
import { loopbackPrefs } from './firefox-prefs';
import { borrowFirefox, type BorrowedFirefox } from './firefox-process';
import { PushService } from '../push-service/push-service';
import { PushSocket } from '../push-service/push-socket';
import { startRefusingProxy, type RefusingProxy } from './refusing-proxy';

/** A real Gecko doing real Web Push on loopback. Launch one per test file; phones share it. */
export class Firefox {
  readonly browser: Browser;
  /** Tabs that phones have finished with. */
  readonly spareTabs: Page[] = [];
  private systemWindow = '';

  private constructor(
    private readonly borrowed: BorrowedFirefox,
    readonly pushService: PushService,
    readonly proxy: RefusingProxy,
    private readonly socket: PushSocket,
  ) {
    this.browser = borrowed.browser;
  }

  /** With `tls`, push endpoints are https: see `pushService.caFile`. */
  static async launch({ tls = false } = {}): Promise<Firefox> {
    const pushService = await PushService.start({ tls });
    const proxy = await startRefusingProxy();
    const socket = new PushSocket(pushService);
    let borrowed: BorrowedFirefox | undefined;
    try {
      const prefs = { ...loopbackPrefs(proxy.port), 'dom.push.serverURL': await socket.start() };
      borrowed = await borrowFirefox(prefs);
      const firefox = new Firefox(borrowed, pushService, proxy, socket);
      await firefox.loadInternals();
      await firefox.internal('stopAddOns');
      await firefox.internal('setPrefs', prefs);
      await firefox.internal('setOffline', false);
      return firefox;
    } catch (error) {
      await Promise.all([borrowed?.discard(), socket.stop(), proxy.stop(), pushService.stop()]);
      throw error;
    }
  }

  async close(): Promise<void> {
    try {
      await this.internal('reset');
      await this.borrowed.giveBack();
    } catch {
      await this.borrowed.discard();
    }
    await Promise.all([this.socket.stop(), this.proxy.stop(), this.pushService.stop()]);
  }

  /** The push service forgets this device: every subscription ends with `pushsubscriptionchange`. */
  resetPushId(): Promise<void> {
    return this.socket.resetDeviceId();
  }

  /** Calls a function of firefox-internals.js. */
  async internal<T = void>(name: string, ...args: unknown[]): Promise<T> {
    const call = `rig.${name}(...${JSON.stringify(args)})`;
    return JSON.parse(await this.evaluate(`(async () => JSON.stringify((await ${call}) ?? null))()`));
  }

  private async loadInternals(): Promise<void> {
    const { contexts } = await this.send('browsingContext.getTree', { 'moz:scope': 'chrome' });
    this.systemWindow = contexts[0].context;
    const internals = readFileSync(join(__dirname, 'firefox-internals.js'), 'utf8');
    await this.evaluate(`window.rig || (() => {${internals}})()`);
  }

  private async evaluate(expression: string): Promise<string> {
    const target = { context: this.systemWindow };
    const reply = await this.send('script.evaluate', { expression, target, awaitPromise: true });
    if (reply.type === 'exception') throw new Error(reply.exceptionDetails.text);
    return reply.result.value;
  }

  /** `connection` is internal to puppeteer, whose version is pinned for this reason. */
  private async send(method: string, parameters: object): Promise<any> {
    return (await (this.browser as any).connection.send(method, parameters)).result;
  }
}
