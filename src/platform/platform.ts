import type { Notice } from '../message/notice';

export type PlatformName = 'kaios2' | 'kaios3' | 'browser';

/** What page and worker both need from the system. Nothing outside this folder knows a KaiOS version. */
export interface Platform {
  name: PlatformName;
  /** KaiOS 2.5.1 has no `silent`: every notification there sounds. */
  canBeSilent: boolean;
  permission(): NotificationPermission | 'unsupported';
  isOnline(): boolean;
  /** May never settle. */
  registration(): Promise<ServiceWorkerRegistration>;
  /** Offers a notice to the app. True if the app is in front and has shown it. */
  showInApp(notice: Notice): Promise<boolean>;
  /** Replaces the app's one alarm, or with no time removes it. Does nothing where there are no alarms. */
  setAlarm(time: number | undefined): Promise<void>;
  /** Tells the page that what is stored has changed. */
  announceChange(): void;
}

/** The same in page and worker. */
export const basics: Pick<Platform, 'canBeSilent' | 'permission' | 'isOnline'> = {
  canBeSilent: typeof Notification !== 'undefined' && 'silent' in Notification.prototype,
  permission: () =>
    typeof Notification === 'undefined' || typeof PushManager === 'undefined'
      ? 'unsupported'
      : Notification.permission,
  isOnline: () => navigator.onLine !== false,
};
