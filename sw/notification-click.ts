import type { Client } from '../src/client/client';
import { acknowledge } from '../src/client/acknowledge';
import { compact } from '../src/message/fields';
import { ACKNOWLEDGE, type Notice } from '../src/message/notice';
import type { WorkerPlatform } from '../src/platform/worker';

/** The one key that KaiOS gives a dialog with no actions. */
const DISMISS = 'dismiss';

/** Nothing is waited for first: KaiOS 2.5 must get `openApp` while the event is being dispatched. */
export function onNotificationClick(
  client: Client,
  platform: WorkerPlatform,
  { notification, action }: NotificationEvent,
): Promise<unknown> {
  const { id, buttons = [] } = (notification.data || {}) as Notice['options']['data'];
  // KaiOS leaves a clicked notification in its list.
  notification.close();
  if (action === DISMISS) return Promise.resolve();
  const button = buttons.includes(action) ? action : undefined;
  if (id && action === ACKNOWLEDGE && !button) return acknowledge(client, id);
  return platform.openApp(compact({ id, button }));
}
