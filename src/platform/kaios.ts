// The parts of KaiOS's own APIs that the app uses.

export interface DomRequest<T> {
  result: T;
  error: { name: string } | null;
  onsuccess: (() => void) | null;
  onerror: (() => void) | null;
}

export interface AlarmManager {
  add(alarm: { date: Date; data: object; ignoreTimezone: boolean }): Promise<number>;
  getAll(): Promise<{ id: number }[]>;
  remove(id: number): void;
}

export interface MozAlarms {
  add(date: Date, timezone: 'honorTimezone', data: object): DomRequest<number>;
  getAll(): DomRequest<{ id: number }[]>;
  remove(id: number): void;
}

/** `Listing` is a cursor on 2.5 and an async iterable on 3.0. */
export interface DeviceStorage<Listing> {
  available(): DomRequest<'available' | 'unavailable' | 'shared'>;
  freeSpace(): DomRequest<number>;
  addNamed(blob: Blob, name: string): DomRequest<string>;
  enumerate(folder: string): Listing;
}

export interface FileCursor extends DomRequest<File | null | undefined> {
  continue(): void;
}

export interface FileIterable {
  values(): { next(): Promise<{ done?: boolean; value?: File }> };
}

export interface Kaios2Navigator {
  mozSetMessageHandler(
    type: 'alarm' | 'serviceworker-notification',
    handler: (body: { msg?: string }) => void,
  ): void;
  mozHasPendingMessage(type: 'alarm'): boolean;
  mozSetMessageHandlerPromise?(work: Promise<unknown>): void;
  requestWakeLock(resource: 'cpu'): { unlock(): void };
  mozAlarms?: MozAlarms;
  getDeviceStorage?(kind: 'sdcard'): DeviceStorage<FileCursor> | null;
}

export interface B2g {
  alarmManager?: AlarmManager;
  getDeviceStorage?(kind: 'sdcard'): DeviceStorage<FileIterable> | null;
}

/** KaiOS 3 also gives `b2g` to tabs of its browser, which are not installed apps. */
export function installedB2g(): B2g | undefined {
  return /\.localhost$/.test(location.hostname) ? (navigator as { b2g?: B2g }).b2g : undefined;
}

export function settled<T>(request: DomRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(asError(request.error));
  });
}

/** KaiOS 2.5 reports a DOMError, which is not an Error. */
export function asError(error: { name: string } | null): Error {
  const name = error ? error.name : 'UnknownError';
  return Object.assign(new Error(name), { name });
}
