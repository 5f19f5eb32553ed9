// Which of its scripts the page loads, and when.
import { Chromium } from '../support/browsers/chromium';
import { startScripts } from '../support/engine/script-sizes';
import { readApp } from '../support/phone/app-files';
import { ALERTS, URGENT } from '../support/tour/samples';
import { Stage } from '../support/tour/stage';
import { until } from '../support/time/until';

let chromium: Chromium;
let stage: Stage;
beforeAll(async () => {
  chromium = await Chromium.launch();
  stage = await Stage.open(chromium);
});
afterAll(async () => {
  await stage?.close();
  await chromium?.close();
});

async function loadedScripts() {
  const urls = await stage.page.evaluate(() =>
    performance.getEntriesByType('resource').map(({ name }) => name),
  );
  return urls.map((url) => url.split('/').pop()!).filter((name) => name.endsWith('.js'));
}

const untilLoaded = (script: string) =>
  until(`the ${script} script to load`, async () =>
    (await loadedScripts()).find((name) => name.startsWith(`${script}.`)),
  );

test('a start loads what its budget counts, a still second adds the pictures, and a key the reader', async () => {
  const atStart = startScripts(readApp('dist/web'));
  await stage.set({ rows: ALERTS });
  await stage.page.evaluate(`scene.deliver(${JSON.stringify(URGENT)})`);
  await until('the background work to give an alert', () => stage.page.evaluate('scene.notified'));
  expect((await loadedScripts()).sort()).toEqual(atStart.sort());

  await stage.skipAhead(1000);
  const pictures = await untilLoaded('pictures');
  expect((await loadedScripts()).sort()).toEqual([...atStart, pictures].sort());

  await stage.press('ArrowDown');
  await untilLoaded('reader');
});

test("an urgent message goes to the system when the app's own dialog cannot be loaded", async () => {
  await stage.set({ missingScript: 'reader' });
  await stage.deliver({ ...URGENT, id: 'another' });
  expect(await until('a notification', () => stage.page.evaluate('scene.notified'))).toBe(URGENT.title);
});
