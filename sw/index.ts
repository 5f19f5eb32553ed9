import { catchUp, scheduleCheck } from '../src/client/catch-up';
import { createClient } from '../src/client/client';
import { sendReceipts } from '../src/client/outbox';
import { codeOf } from '../src/client/problem';
import { receivePush } from '../src/client/push';
import { workerPlatform } from '../src/platform/worker';
import { onActivate } from './activate';
import { onNotificationClick } from './notification-click';

declare const self: ServiceWorkerGlobalScope;

const platform = workerPlatform();
const client = createClient(platform);

self.addEventListener('install', (event) => event.waitUntil(self.skipWaiting()));
self.addEventListener('activate', (event) => event.waitUntil(onActivate(client)));
self.addEventListener('push', (event) =>
  event.waitUntil(receivePush(client, event.data ? event.data.text() : '').then(() => scheduleCheck(client))),
);
self.addEventListener('notificationclick', (event) =>
  event.waitUntil(onNotificationClick(client, platform, event)),
);
// KaiOS also reports a notification that it evicted itself, so a close never marks a message read.
// It is only a chance to send what the outbox holds.
self.addEventListener('notificationclose', (event) => event.waitUntil(sendReceipts(client).catch(codeOf)));
// On KaiOS this event carries no subscription, old or new: what is stored has to be enough.
self.addEventListener('pushsubscriptionchange', (event) => event.waitUntil(catchUp(client)));
platform.onAlarm(() => catchUp(client));
