// The 2.5 installer's framing, against the real descendant of the phone's debugger server.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import puppeteer, { type Browser } from 'puppeteer';
import { Debugger } from '../../src/cli/install/debugger';
import { findBrowser } from '../support/find-browser';
import { installTinyApp } from '../support/installing';
import { startRefusingProxy, type RefusingProxy } from '../support/refusing-proxy';
import { scratchFolder } from '../support/tiny-app';
import { until } from '../support/until';

const path = join(scratchFolder(), 'debugger');
let proxy: RefusingProxy;
let browser: Browser;

beforeAll(async () => {
  proxy = await startRefusingProxy();
  browser = await puppeteer.launch({
    browser: 'firefox',
    executablePath: findBrowser('firefox'),
    timeout: 90_000,
    args: ['--start-debugger-server', path],
    env: { ...process.env, MOZ_DISABLE_NONLOCAL_CONNECTIONS: '1' },
    extraPrefsFirefox: {
      'devtools.chrome.enabled': true,
      'devtools.debugger.remote-enabled': true,
      'devtools.debugger.prompt-connection': false,
      'dom.push.serverURL': '',
      'network.proxy.type': 1,
      'network.proxy.http': '127.0.0.1',
      'network.proxy.http_port': proxy.port,
      'network.proxy.ssl': '127.0.0.1',
      'network.proxy.ssl_port': proxy.port,
      'network.proxy.failover_direct': false,
      'network.proxy.allow_bypass': false,
      'network.trr.mode': 5,
      'network.dns.disablePrefetch': true,
      'network.captive-portal-service.enabled': false,
      'network.connectivity-service.enabled': false,
      'services.settings.server': 'data:,#remote-settings-dummy/v1',
      'datareporting.healthreport.uploadEnabled': false,
      'toolkit.telemetry.enabled': false,
      'app.update.enabled': false,
      'extensions.update.enabled': false,
    },
  });
  await until("Firefox's debugger socket", () => existsSync(path));
});

afterAll(async () => {
  await browser?.close();
  await proxy.stop();
});

test('Firefox greets, and a chunk of every byte value and non-ASCII text crosses both ways', async () => {
  const firefox = await Debugger.open({ path }, { timeoutMs: 30_000, signal: new AbortController().signal });
  try {
    expect(firefox.greeting).toMatchObject({ from: 'root', applicationType: 'browser' });
    // Firefox repeats an unknown request's type in its error.
    const bytes = Buffer.from(Array.from({ length: 10_000 }, (_, at) => at));
    const type = `${bytes.toString('latin1')} 天気 😀`;
    await expect(firefox.request('root', type)).rejects.toThrow(type);
    expect(await firefox.request('root', 'listTabs')).toMatchObject({ tabs: expect.any(Array) });
  } finally {
    firefox.close();
  }
});

test('a desktop Firefox is told from a phone', async () => {
  await expect(installTinyApp({ debugger: { path } })).rejects.toThrow(
    '(type "browser") cannot install apps',
  );
});
