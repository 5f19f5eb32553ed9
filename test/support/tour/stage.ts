import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page, Viewport } from 'puppeteer';
import { DEAF_MS } from '../../../src/app/ringing/use-takes-keys';
import type { Row } from '../../../src/client/store/schema';
import { DEFAULT_STATE, type Settings, type State } from '../../../src/client/store/state';
import { DIALOG_GAP_MS } from '../../../src/library/spacing';
import { PHRASES } from '../../../src/message/phrases';
import { readApp } from '../phone/app-files';
import { startAppServer, type AppServer } from '../phone/app-server';
import { SKIPPABLE_TIMERS } from '../phone/faults';
import type { Chromium } from '../browsers/chromium';
import { seed } from '../owner/seed';
import { until } from '../time/until';
import { doorPicture, NOW } from './samples';

const ROOT = join(__dirname, '../../..');
const RELAY = 'https://pager.example.org';
const VAPID_KEY = Buffer.alloc(65, 4).toString('base64url');
/** The pauses around ringing dialogs have tests of their own, so the tour does not sit through them. */
const SKIPPED_PAUSES = [DIALOG_GAP_MS, DEAF_MS];

export interface Scene {
  rows?: Row[];
  state?: Partial<State>;
  settings?: Partial<Settings>;
  config?: object;
  /** These are for stand-ins.js. */
  offline?: boolean;
  permission?: NotificationPermission;
  newerData?: boolean;
  inBrowser?: boolean;
  unknownPhone?: boolean;
  /** The script of a screen that loads on demand, which cannot be loaded. */
  missingScript?: string;
}

/** KaiOS's own font, and one for each other script, so that text is as wide on every computer. */
const FONTS = [400, 600, 700].flatMap((weight) =>
  [
    [`open-sans/files/open-sans-latin`, 'U+0-5FF,U+2000-206F'],
    [`noto-naskh-arabic/files/noto-naskh-arabic-arabic`, 'U+600-6FF'],
    [`noto-sans-devanagari/files/noto-sans-devanagari-devanagari`, 'U+900-97F'],
    [`noto-sans-bengali/files/noto-sans-bengali-bengali`, 'U+980-9FF'],
  ].map(([file, range]) => {
    const font = readFileSync(
      join(ROOT, `node_modules/@fontsource/${file}-${weight}-normal.woff2`),
      'base64',
    );
    return `@font-face { font-family: 'Open Sans'; font-weight: ${weight}; unicode-range: ${range};
      src: url(data:font/woff2;base64,${font}) }`;
  }),
);

/** The rig's Bluetooth, as KaiOS 2.5 has it. */
const BLUETOOTH = `((rig) => {
  ${readFileSync(join(__dirname, '../profiles/bluetooth.js'))}
})(Object.assign(scene, {
  inPage: true,
  kaios: 2,
  manifest: { permissions: { bluetooth: {} } },
  getter: (owner, name, get) => Object.defineProperty(owner, name, { get }),
}))`;

/** The built app in Chromium, in one look, where any state can be set up at once. */
export class Stage {
  page!: Page;
  private server!: AppServer;
  private config = {};
  private missingScript?: string;
  private readonly words: Record<string, string>;

  private constructor(private readonly look: Partial<Settings>) {
    const locale = join(ROOT, `src/app/locales/${look.language ?? 'en'}.json`);
    this.words = { ...PHRASES, ...JSON.parse(readFileSync(locale, 'utf8')) };
  }

  static async open(chromium: Chromium, look: Partial<Settings> = {}, viewport?: Viewport): Promise<Stage> {
    const stage = new Stage({ language: 'en', ...look });
    const files = readApp(join(ROOT, 'dist/web'));
    const door = await doorPicture();
    stage.server = await startAppServer(({ pathname }) => {
      if (pathname === '/config.js') return `self.kaipushConfig = ${JSON.stringify(stage.config)}`;
      if (pathname === '/app.css') return files.get('app.css') + FONTS.join('');
      if (pathname === '/door.jpg') return door;
      if (pathname.startsWith(`/${stage.missingScript}.`)) return '';
      return files.get(pathname.slice(1));
    });
    const page = (stage.page = await chromium.newPage({ viewport }));
    await page.emulateTimezone('UTC');
    await page.evaluateOnNewDocument(`{${readFileSync(join(__dirname, 'stand-ins.js'))}}`);
    await page.evaluateOnNewDocument(SKIPPABLE_TIMERS);
    await page.evaluateOnNewDocument(BLUETOOTH);
    await page.goto(`${stage.server.origin}/index.html`);
    await page.waitForSelector('main');
    return stage;
  }

  async close(): Promise<void> {
    await this.page.browserContext().close();
    await this.server.stop();
  }

  /** Starts the app afresh: paired, subscribed and empty, unless the scene says otherwise. */
  async set({ rows = [], state, settings, config = { relay: RELAY }, ...scene }: Scene = {}): Promise<void> {
    const topics = ['home', 'servers'];
    this.config = config;
    this.missingScript = scene.missingScript;
    // Away from the app, which would go on writing.
    await this.page.goto(`${this.server.origin}/config.js`);
    await seed(this.page, rows, {
      ...DEFAULT_STATE,
      link: { kind: 'relay', url: RELAY, token: 'sample', vapidKey: VAPID_KEY, topics, wantsPush: true },
      lastPush: NOW - 120_000,
      ...state,
      settings: { ...DEFAULT_STATE.settings, ...settings, ...this.look },
    });
    const forStandIns = JSON.stringify({ ...scene, now: NOW, skippedPauses: SKIPPED_PAUSES });
    await this.page.evaluate((json) => (sessionStorage.scene = json), forStandIns);
    await this.page.goto(`${this.server.origin}/index.html`);
    await this.page.waitForSelector('main');
    await this.page.evaluate(() => Promise.all(Array.from(document.fonts, (font) => font.load())));
  }

  /** The soft keys are `start` and `end`, and the side keys `next` and `previous`, as they swap right-to-left. */
  async press(...keys: string[]): Promise<void> {
    const [first, second] = ['ar', 'ur'].includes(this.look.language!) ? [1, 0] : [0, 1];
    const [soft, side] = [
      ['F1', 'F2'],
      ['ArrowLeft', 'ArrowRight'],
    ];
    const named: any = { start: soft[first], end: soft[second], previous: side[first], next: side[second] };
    for (const key of keys) await this.page.keyboard.press(named[key] ?? key);
  }

  /** Moves down to each item in turn, and selects it. */
  async choose(...words: string[]): Promise<void> {
    for (const word of words) {
      await this.shows(word);
      await until(`the focus to reach ${word}`, async () => {
        const text = await this.page.evaluate(() => (document.activeElement as HTMLElement).innerText);
        return text.split('\n')[0] === (this.words[word] ?? word) || this.press('ArrowDown');
      });
      await this.press('Enter');
    }
  }

  /** Moves down until the element that matches has the focus. */
  async reach(selector: string): Promise<void> {
    const hasFocus = () => this.page.evaluate((query) => document.activeElement!.matches(query), selector);
    await until(`the focus to reach ${selector}`, async () => (await hasFocus()) || this.press('ArrowDown'));
  }

  /** Waits for a text, or for the translation of a key. */
  async shows(word: string): Promise<void> {
    const parts = (this.words[word] ?? word).split(/\{\w+\}/);
    const read = () => this.page.evaluate(() => document.getElementById('app')!.textContent!);
    await until(word, () => read().then((text) => parts.every((part) => text.includes(part))), {
      seen: read,
    });
  }

  /** Fires the timers that were set for no longer than `ms`, even those that stand-ins.js holds back. */
  async skipAhead(ms: number): Promise<void> {
    await this.page.evaluate(`skipAhead(${ms})`);
  }

  /** As by the relay's long poll. A key is pressed first, since the app shows alerts only to someone who is using it. */
  async deliver(...messages: object[]): Promise<void> {
    await this.press('Shift');
    await this.page.evaluate(`scene.deliver(...${JSON.stringify(messages)})`);
  }
}
