import { resolve } from 'node:path';
import { print, warn } from '../terminal';
import { AdbPhone, DEBUG_MODE, LOCKED } from './adb';
import type { Address } from './connection';
import type { Job, Refusal } from './job';
import { installOnKaios2 } from './kaios2';
import { installOnKaios3, type Deliver } from './kaios3';

export interface Target {
  debugger?: Address;
  socket?: string;
  adb: string;
  serial?: string;
}

/** The second is its name on builds from before June 2021. */
const APPS_SOCKETS = ['/data/local/tmp/apps-uds.sock', '/data/local/tmp/rust-uds.sock'];
const DEBUGGER_SOCKET = '/data/local/debugger-socket';
const SIDELOADED_ZIP = '/data/local/tmp/sideloaded_application.zip';

async function installThroughAdb({ adb, serial }: Target, job: Job): Promise<Refusal | undefined> {
  const phone = await AdbPhone.find(adb, serial, job);
  // KaiOS 3 can have a debugger too, but only its apps service installs.
  const socket = await phone.firstOf([...APPS_SOCKETS, DEBUGGER_SOCKET]);
  if (!socket) {
    throw new Error(`${phone.serial} has no KaiOS debugger or apps service open. ${DEBUG_MODE} ${LOCKED}`);
  }
  const isKaios2 = socket === DEBUGGER_SOCKET;
  print(`Found KaiOS ${isKaios2 ? '2.5' : '3 or later'} on ${phone.serial}.`);
  const push: Deliver = (path) => phone.push(path, SIDELOADED_ZIP);
  return phone.withForward(socket, (address) =>
    isKaios2 ? installOnKaios2(address, job) : installOnKaios3(address, push, job),
  );
}

function installOn(target: Target, job: Job): Promise<Refusal | undefined> {
  if (target.debugger) return installOnKaios2(target.debugger, job);
  if (target.socket !== undefined)
    return installOnKaios3({ path: resolve(target.socket) }, (path) => Promise.resolve(path), job);
  return installThroughAdb(target, job);
}

/** Installs over any earlier copy, which keeps the inbox, and opens the app. */
export async function install(target: Target, job: Job): Promise<void> {
  const notLaunched = await installOn(target, job);
  print(notLaunched ? 'KaiPush is installed.' : 'KaiPush is installed and open.');
  if (notLaunched) warn(`The phone did not open it (${notLaunched.message}). Open it from the apps menu.`);
}
