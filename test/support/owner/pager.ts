// The built app on a phone of the rig, beside a real relay.
import type { PackageConfig } from '../../../src/message/protocol';
import { packageFiles } from '../../../src/cli/packaging/packages';
import { Firefox } from '../browsers/firefox';
import { Phone, type PhoneOptions } from '../phone/phone';
import { PROFILES, type Profile } from '../profiles';
import { TestRelay } from '../relay/relay';
import { until } from '../time/until';

export const BOTH_PROFILES: Profile[] = ['kaios2', 'kaios3'];

/** These relays mostly wait for a browser, and a quicker tick would only take CPU from it. */
const TICK_MS = 100;

export type InstallOptions = Partial<PhoneOptions> & { config?: PackageConfig };

export class Pager {
  firefox!: Firefox;
  relay!: TestRelay;
  private phones: Phone[] = [];
  private token?: string;

  /** Installs the files that `kaipush package --relay` zips, and leaves the app closed. */
  async install(profile: Profile, { config, ...options }: InstallOptions = {}): Promise<Phone> {
    const app = packageFiles(PROFILES[profile].kaios, config ?? { relay: this.relay.url });
    const phone = await Phone.install(this.firefox, { profile, app, ...options });
    this.phones.push(phone);
    return phone;
  }

  /** Launches the app and pairs it on its first screen. */
  async pair(phone: Phone, ...topics: string[]): Promise<void> {
    await phone.launch();
    await until('the code field', async () => (await phone.focused()).tag === 'input');
    // In one go, as eight more keys would slow almost every test. setup-problems.test.ts types each digit.
    const code = await this.relay.code(...topics);
    await phone.page.evaluate((text) => document.execCommand('insertText', false, text), code);
    await phone.settle();
    await phone.press('Enter');
    await until('the pairing', async () => (await stored(phone)).link?.kind === 'relay');
  }

  /** A phone that is paired and subscribed, with the inbox open. */
  async paired(profile: Profile, { topics = [], ...options }: InstallOptions & { topics?: string[] } = {}) {
    const phone = await this.install(profile, options);
    await this.pair(phone, ...topics);
    await untilSubscribed(phone);
    return phone;
  }

  /** Publishes over HTTP, as curl would, and returns the message's id. */
  async publish(body: string, headers: Record<string, string> = {}, path = 'alerts'): Promise<string> {
    this.token ??= await this.relay.token();
    const response = await fetch(`${this.relay.url}/${path}`, {
      method: 'POST',
      headers: { Authorization: `Bearer ${this.token}`, ...headers },
      body,
    });
    const reply = await response.text();
    if (!response.ok) throw new Error(`The relay answered ${response.status}: ${reply}`);
    return JSON.parse(reply).id;
  }

  async begin(): Promise<void> {
    this.firefox.pushService.reset();
    this.token = undefined;
    this.relay = await TestRelay.start({
      allowEndpoints: [this.firefox.pushService.origin],
      tickMs: TICK_MS,
    });
  }

  /** Returns the errors that the phones' pages and workers left uncaught. */
  async end(): Promise<string[]> {
    const phones = this.phones.splice(0);
    const errors = phones.flatMap((phone) => phone.errors);
    for (const phone of phones) await phone.dispose();
    await this.relay.stop();
    return errors;
  }
}

/** One Firefox for the file, and a fresh relay for each test. An uncaught error on a phone fails its test. */
export function usePager(options?: { tls: boolean }): Pager {
  const pager = new Pager();
  beforeAll(async () => void (pager.firefox = await Firefox.launch(options)));
  beforeEach(() => pager.begin());
  afterEach(async () => expect(await pager.end()).toEqual([]));
  afterAll(() => pager.firefox?.close());
  return pager;
}

/** Every record of one of the app's stores, read from outside the app. */
export function records(phone: Phone, store: 'messages' | 'memories' | 'outbox' | 'state'): Promise<any[]> {
  return phone.home.evaluate(
    (name) =>
      new Promise<any[]>((resolve, reject) => {
        const opening = indexedDB.open('kaipush');
        // It must not be created here, empty, before the app has made it.
        opening.onupgradeneeded = () => opening.transaction!.abort();
        opening.onerror = () => reject(new Error('The app has no database yet.'));
        opening.onsuccess = () => {
          const request = opening.result.transaction(name).objectStore(name).getAll();
          request.onsuccess = () => resolve(request.result);
          opening.result.close();
        };
      }),
    store,
  );
}

export async function stored(phone: Phone): Promise<Record<string, any>> {
  return Object.fromEntries((await records(phone, 'state')).map(({ name, value }) => [name, value]));
}

/** Waits until the server has confirmed the live subscription, and returns its endpoint. */
export function untilSubscribed(phone: Phone): Promise<string> {
  const confirmed = async () => {
    const endpoint = (await phone.subscription())?.endpoint;
    return endpoint === (await stored(phone)).confirmed?.endpoint && endpoint;
  };
  return until('a confirmed subscription', confirmed, { seen: () => stored(phone) });
}

/** Closes the page and stops the worker, so that only a push or an alarm can wake the app. */
export async function putAway(phone: Phone): Promise<void> {
  await phone.close();
  await phone.stopWorker();
}

/** Moves down to the item whose text starts with `label`, and selects it. */
export async function choose(phone: Phone, label: string): Promise<void> {
  await until('the screen to load', async () => (await phone.text('.active .area')) !== '');
  for (let presses = 0; presses < 30; presses++) {
    if ((await phone.focused()).text.startsWith(label)) return phone.press('Enter');
    await phone.press('ArrowDown');
  }
  throw new Error(`There is no "${label}" among: ${await phone.text()}`);
}

/** Picks from the Options menu, and then from each list that opens. */
export async function option(phone: Phone, ...labels: string[]): Promise<void> {
  await phone.press('SoftRight');
  for (const label of labels) await choose(phone, label);
}
