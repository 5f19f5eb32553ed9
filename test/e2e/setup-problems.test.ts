import webPush from 'web-push';
import {
  broken,
  everywhere,
  hanging,
  mend,
  rejecting,
  SKIPPABLE_TIMERS,
  throwing,
} from '../support/phone/faults';
import { BOTH_PROFILES, untilSubscribed, usePager } from '../support/owner/pager';
import { expectHelp, expectPushToArrive, resubscribe, untilStates } from '../support/owner/pager-steps';
import type { Phone } from '../support/phone/phone';
import { TestRelay } from '../support/relay/relay';
import { until } from '../support/time/until';

const pager = usePager();

async function expectLongPollToDeliver(phone: Phone) {
  const id = await pager.publish('By long poll');
  await phone.untilText('By long poll', '[role=option]');
  await untilStates(pager, id, 'delivered');
  expect(pager.firefox.pushService.pushes).toEqual([]);
}

async function enterCode(phone: Phone, code: string) {
  await phone.press(...Array.from((await phone.focused()).value ?? '', () => 'Backspace'));
  await phone.type(code);
  await phone.press('Enter');
}

/** Longer than the app waits for the worker or the push service, and shorter than it waits for the relay. */
async function outwaitFault(phone: Phone) {
  await until('the call that hangs', () => phone.page.evaluate('self.faultMet'));
  await phone.page.evaluate('skipAhead(19000)');
}

describe.each(BOTH_PROFILES)('%s', (profile) => {
  test('a short, wrong or used code, no network and no relay each say so, and the next try pairs', async () => {
    const [used, good] = [await pager.relay.code(), await pager.relay.code()];
    const headers = { 'Content-Type': 'application/json' };
    await fetch(`${pager.relay.url}/v1/pair`, { method: 'POST', headers, body: `{"code":"${used}"}` });
    const phone = await pager.install(profile);
    await phone.launch();
    await phone.untilText('Pairing code');

    await enterCode(phone, '000');
    await phone.untilText('The code has 8 digits.');
    for (const code of ['00000000', used]) {
      await enterCode(phone, code);
      await phone.untilText('Wrong, used or expired code. Check it, or get a new one.');
    }

    await phone.setOnline(false);
    await enterCode(phone, good);
    await phone.untilText('The phone is offline. Turn on Wi-Fi or mobile data.');
    await phone.setOnline(true);
    await pager.relay.down();
    await phone.press('Enter');
    await phone.untilText('The server cannot be reached. Check the connection and its address');

    await pager.relay.up();
    await phone.press('Enter');
    await phone.untilText('Inbox', 'h1');
    await untilSubscribed(phone);
  });

  test.each([
    ['PushManager', 'delete self.PushManager; delete ServiceWorkerRegistration.prototype.pushManager;'],
    ['service workers', 'if (self.Navigator) delete Navigator.prototype.serviceWorker;'],
  ])('without %s it says that push is unsupported, and messages come while it is open', async (_, script) => {
    const phone = await pager.install(profile, { inject: everywhere(script) });
    await pager.pair(phone);
    await expectLongPollToDeliver(phone);
    await expectHelp(phone, 'Push is not supported here.', 'Keep the app open');
  });

  test('with no push service, long polling brings messages, and alerts while the app is hidden', async () => {
    const inject = everywhere(rejecting('PushManager.prototype.subscribe', 'AbortError'));
    const phone = await pager.install(profile, { inject });
    await pager.pair(phone);
    await expectLongPollToDeliver(phone);
    await expectHelp(phone, 'The push service refused to subscribe.', 'then press Resubscribe');
    await phone.hide();
    for (const text of ['While hidden', 'And again']) {
      await pager.publish(text);
      await phone.untilNotification(text);
    }
  });

  test('denied permission says where to allow it', async () => {
    const phone = await pager.install(profile);
    await phone.setPermission(false);
    await pager.pair(phone);
    await expectLongPollToDeliver(phone);
    await expectHelp(phone, 'Notifications are blocked.', 'Settings, under Notices');
    await phone.setPermission(true);
    await resubscribe(phone);
    await expectPushToArrive(pager, phone);
  });

  test('a subscription with another key that will not end says so, and Resubscribe replaces it', async () => {
    const inject = everywhere(
      broken('PushSubscription.prototype.unsubscribe', 'return Promise.resolve(false);'),
    );
    const phone = await pager.install(profile, { inject });
    await phone.launch();
    const otherKey = [...Buffer.from(webPush.generateVAPIDKeys().publicKey, 'base64url')];
    await phone.home.evaluate(async (key) => {
      const { pushManager } = await navigator.serviceWorker.ready;
      await pushManager.subscribe({ applicationServerKey: new Uint8Array(key) });
    }, otherKey);
    await pager.pair(phone);
    await expectHelp(phone, 'Subscribed with another key.', 'Press Resubscribe to replace');
    await mend(phone);
    await resubscribe(phone);
    await expectPushToArrive(pager, phone);
  });

  test('a subscribe that never settles times out, the inbox works, and Resubscribe tries again', async () => {
    const hang = hanging('PushManager.prototype.subscribe');
    const phone = await pager.install(profile, { inject: { page: SKIPPABLE_TIMERS + hang, worker: hang } });
    // A worker that activated after the pairing would sit through the whole timeout, which only the page can skip.
    await phone.launch();
    await phone.untilHandled('activate');
    await pager.pair(phone);
    await expectLongPollToDeliver(phone);
    await outwaitFault(phone);
    await mend(phone);
    await expectHelp(phone, 'The push service did not answer.', 'Press Resubscribe to try again');
    await resubscribe(phone);
    await expectPushToArrive(pager, phone);
  });

  test('a worker that never becomes ready times out, the inbox works, and the app retries by itself', async () => {
    const neverReady = `
      ${broken('ServiceWorkerContainer.prototype.getRegistration', 'return Promise.resolve();')}
      __rig.getter(navigator.serviceWorker, 'ready', () => new Promise(() => {}));`;
    const inject = { page: SKIPPABLE_TIMERS + neverReady };
    const phone = await pager.install(profile, { inject });
    await phone.launch();
    await phone.untilHandled('activate');
    await pager.pair(phone);
    await expectLongPollToDeliver(phone);
    await outwaitFault(phone);
    await expectHelp(phone, 'The background service did not start.', 'Press Resubscribe');
    await mend(phone);
    await phone.untilText('Ready');
    await expectPushToArrive(pager, phone);
  });

  test('a relay that does not list the push host says which option adds it', async () => {
    await pager.relay.stop();
    pager.relay = await TestRelay.start();
    const phone = await pager.install(profile);
    await pager.pair(phone);
    await expectLongPollToDeliver(phone);
    await expectHelp(phone, 'The relay refuses this push host.', '--allow-endpoint');
  });

  test('optional platform calls that throw stop neither set-up nor alerts', async () => {
    const optionalCalls = [
      'navigator.mozAlarms.add',
      'navigator.b2g.alarmManager.add',
      'navigator.mozHasPendingMessage',
      'navigator.vibrate',
      'BroadcastChannel.prototype.postMessage',
      'Clients.prototype.claim',
      'Clients.prototype.matchAll',
      'ServiceWorkerRegistration.prototype.getNotifications',
    ];
    const inject = everywhere(optionalCalls.map((call) => throwing(call)).join(''));
    const phone = await pager.paired(profile, { inject });
    await expectPushToArrive(pager, phone);
    await (await phone.untilNotification('By push')).click();
    await phone.untilText('By push', 'article');
    expect(phone.alarms).toEqual([]);
  });
});
