// Every screen, sheet and state of the app, for the screenshots and for the accessibility test.
import { until } from '../time/until';
import {
  ALERTS,
  AWKWARD,
  LONG_BUTTONS,
  LONG_TEXT,
  LONG_TITLE,
  LONG_TOPIC,
  PICTURES,
  QUESTION,
  QUESTIONS,
  URGENT,
} from './samples';
import type { Stage } from './stage';

/** Called at each stop with its name, once `word` is on screen. */
type Stop = (name: string, word: string) => Promise<void>;

const UNPAIRED = { link: { kind: 'none' } } as const;

async function setUp(stage: Stage, stop: Stop) {
  await stage.set({ state: UNPAIRED, config: {} });
  await stop('relay', 'relayHint');
  await stage.press('Enter');
  await stop('relay-error', 'badAddress');

  await stage.set({ state: UNPAIRED });
  await stage.press(...'40718352');
  await stop('pair', 'codeHint');
  await stage.press('Enter');
  await stop('pair-error', 'problem.bad-code');

  await stage.set({ state: { link: { kind: 'ended', byRelay: true } } });
  await stop('pair-again', 'unpaired');
  await stage.set({ state: UNPAIRED, config: { subscriptionUrl: 'https://notifications.example.org/add' } });
  await stop('subscribe', 'subscribeHint');
  await stage.set({ newerData: true });
  // The chosen language is in the database that cannot be read.
  await stop('broken', 'Nothing was changed');
}

async function inbox(stage: Stage, stop: Stop) {
  await stage.set({ rows: ALERTS });
  await stop('inbox', 'Washing done');
  await stage.press('start');
  await stop('search', 'searchLabel');
  await stage.press(...'fire', 'Enter');
  await stop('no-results', 'noResults');
  await stage.press('Backspace');
  await stage.shows('Washing done');
  await stage.press('Enter');
  await stop('message', 'Clear old logs');
  await stage.press('ArrowDown');
  await stop('message-number', 'call');
  await stage.press('Backspace', 'end');
  await stop('options', 'markAllRead');
  await stage.choose('clear');
  await stop('confirm', 'clearAll');
  await stage.press('start', 'end');
  await stage.choose('delete');
  await stop('undo', 'undo');
}

async function troubles(stage: Stage, stop: Stop) {
  await stage.set();
  await stop('empty', 'emptyTopics');
  await stage.set({ offline: true });
  await stop('offline', 'problem.offline');
  await stage.set({ rows: ALERTS, state: { dropped: 12 } });
  await stop('dropped', 'dropped');
  await stage.set({ rows: ALERTS, permission: 'denied' });
  await stop('broken-push', 'problem.denied');
  await stage.press('start');
  await stop('status-broken', 'remedy.denied');
  await stage.page.evaluate(`scene.handlers['serviceworker-notification']({ msg: '{"id":"gone"}' })`);
  await stop('message-gone', 'messageGone');

  await stage.set({ rows: ALERTS, unknownPhone: true, missingScript: 'settings' });
  await stop('unknown-phone', 'problem.unknown-phone');
  await stage.press('start');
  await stop('unknown-pair', 'codeHint');
  await stage.press('start', 'end');
  await stage.choose('status');
  await stop('unknown-status', 'remedy.unknown-phone');
  await stage.press('Backspace', 'end');
  await stage.choose('settings');
  await stop('not-loaded', 'cannotLoad');
}

async function awkward(stage: Stage, stop: Stop) {
  await stage.set({ rows: AWKWARD });
  await stop('long-rows', LONG_TITLE);
  await stage.press('Enter');
  await stop('long-message', 'acknowledge');
  await stage.press(...Array(24).fill('ArrowDown'));
  await stop('long-message-end', 'select');
  await stage.press('end');
  await stop('long-options', 'markUnread');
  await stage.press('Backspace', 'next');
  await stage.shows('7946');
  await stage.press('ArrowDown');
  await stop('message-arabic', 'call');
  await stage.press('next');
  await stop('message-partial', 'partial');
  await stage.press('Backspace', 'next', 'next', 'next');
  await stop('long-tab', LONG_TITLE);
  await stage.press('next', 'next', 'next');
  await stop('many-tabs', 'From last year');
  await stage.deliver({ ...URGENT, id: 'long', title: LONG_TITLE, body: LONG_TEXT, actions: LONG_BUTTONS });
  await stop('long-dialog', LONG_BUTTONS![0]!.title);
  await stage.press('Backspace', 'end');
  await stage.choose('settings', 'alerts', LONG_TOPIC);
  await stop('long-topic', 'minPriority');
}

async function arrivals(stage: Stage, stop: Stop) {
  await stage.set({ rows: ALERTS });
  await stage.deliver(URGENT);
  // The row behind the dialog comes a moment after it.
  await stage.shows('09:41');
  await stop('urgent', 'acknowledge');
  await stage.press('Backspace');
  await stage.deliver({
    ...URGENT,
    id: 'up',
    title: 'Shop is up',
    body: 'It was down for 4 minutes.',
    priority: 3,
    time: URGENT.time + 1,
  });
  await stop('toast', 'Shop is up');

  await stage.set({ rows: ALERTS });
  await stage.deliver(QUESTION, { ...URGENT, id: 'second' });
  await stage.shows('acknowledge');
  await stop('urgent-question', 'moreWaiting');
  await stage.press('2');
  await stop('urgent-picked', 'send');
  const host = (at: number) => ({ ...URGENT, id: `host${at}`, title: `web-${at} is down` });
  await stage.deliver(...Array.from({ length: 48 }, (_, at) => host(at)));
  await stage.shows('urgentMessages');
  await stop('urgent-crowd', 'acknowledgeAll');
}

async function answers(stage: Stage, stop: Stop) {
  await stage.set({ rows: QUESTIONS, offline: true });
  await stage.press('Enter');
  await stop('question', 'pickAnswer');
  await stage.press('1');
  await stop('question-picked', 'send');
  await stage.press('Enter');
  await stop('answer-waiting', 'answerWaiting');
  await stage.press('next');
  await stop('question-typed', 'gas meter');
  await stage.press('Enter');
  await stage.shows('yourAnswer');
  await stage.page.keyboard.type('48213, and the cover is broken again');
  await stop('reply', 'replyHint');
  await stage.press('Enter');
  await stop('reply-waiting', 'answerWaiting');
  await stage.press('next');
  await stage.shows('answerSent');
  await stage.press('9');
  await stop('answer-sent', 'send');
}

async function pictures(stage: Stage, stop: Stop) {
  await stage.set({ rows: PICTURES });
  await stage.press('Enter');
  await stage.page.waitForSelector('.picture img');
  await stop('picture', 'Camera: door');
  await stage.press('Enter');
  await stop('picture-whole', 'ok');
  await stage.press('Backspace', 'next');
  await stop('picture-loading', 'picture.loading');
  await stage.press('next');
  await stage.shows('picture.failed');
  await stage.reach('.picture');
  await stop('picture-failed', 'retry');
  await stage.press('next');
  await stop('picture-gone', 'picture.gone');

  await stage.set({ rows: PICTURES.slice(1), settings: { pictures: 'asked' } });
  await stage.press('Enter');
  await stop('picture-asked', 'picture.waiting');
}

async function tag(stage: Stage, stop: Stop) {
  const radio = (script: string) => stage.page.evaluate(`void scene.bluetooth.${script}`);
  await stage.set({ rows: ALERTS });
  await stage.press('end');
  await stage.choose('settings', 'pictures');
  await stop('picture-setting', 'pictures.arrival');
  await stage.press('start', 'ArrowUp');
  await stage.choose('tag');
  await stop('tag-off', 'tagPurpose');
  await stage.press('Enter');
  await stop('tag-searching', 'tagFindHint');
  await radio(
    `devices.push({ address: 'ff:ff:c0:12:4e:9a', name: 'iTAG  ' }, { address: '5c:31:7b:02:d4:10' })`,
  );
  await stop('tag-found', 'tagNoName');
  await stage.press('Enter');
  await stop('tag-connected', 'tag.connected');
  await stage.press('Backspace', 'Backspace');
  await stage.deliver({ ...URGENT, id: 'for-tag' });
  await stage.shows('acknowledge');
  await stage.press('Backspace');
  await stop('tag-buzzing', 'tagCalling');
  await stage.press('start');
  // A link that dropped during that write would be noticed only at the write's time limit.
  await until('the tag to fall silent', () =>
    stage.page.evaluate(`scene.bluetooth.writes.at(-1) === '1802=0'`),
  );
  await stage.page.evaluate('scene.bluetooth.enabled = false');
  await radio('dropLinks()');
  await stop('tag-lost', 'tagLost');
  // The next try finds that Bluetooth is off.
  await stage.skipAhead(1000);
  await stage.press('start');
  await stop('tag-trouble', 'tag.bluetooth-off');
}

async function settings(stage: Stage, stop: Stop) {
  await stage.set({ rows: ALERTS, settings: { inboxSize: 100 } });
  await stage.press('end');
  await stage.choose('status');
  await stop('status', 'readyHint');
  await stage.press('Enter');
  await stop('status-test', 'remedy.push-refused');
  await stage.press('Backspace', 'end');
  await stage.choose('settings');
  await stop('settings', 'alertsHint');
  await stage.choose('language');
  await stop('language', 'Kiswahili');
  await stage.press('start');
  await stage.choose('export');
  await stop('exported', 'exported');
  await stage.press('Enter');
  await stage.choose('import');
  await stop('import', 'inbox-2026');
  await stage.press('Enter');
  await stop('import-error', 'problem.damaged-file');
  await stage.press('Enter');
  await stage.choose('import', 'inbox-20260105-081500');
  await stop('import-too-many', 'problem.inbox-too-small');
  await stage.press('Enter');
  await stage.choose('unpair');
  await stop('unpair', 'unpairQuestion');
  await stage.press('start');
  await stage.choose('alerts', 'quietHours');
  await stop('alerts', 'urgentRings');
  await stage.choose('quiet.from');
  await stop('time', 'timeHint');
  await stage.press('Backspace');
  await stage.choose('home', 'vibration');
  await stop('vibration', 'preview');
}

export async function tour(stage: Stage, visit: (name: string) => Promise<unknown>): Promise<void> {
  async function stop(name: string, word: string) {
    await stage.shows(word);
    await visit(name);
  }
  const legs = [setUp, inbox, troubles, awkward, arrivals, answers, pictures, tag, settings];
  for (const leg of legs) await leg(stage, stop);
}
