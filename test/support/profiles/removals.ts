import type { Identifier } from '@mdn/browser-compat-data';
import { compatData, has } from '../engine/compat-data';
import { oncePerRun } from '../run/run-folder';

export type Scope = 'page' | 'worker';

/** KaiOS had these before the data says that Firefox did. */
const ADDED_BY_KAIOS = [
  'Notification.prototype.actions',
  'Notification.prototype.requireInteraction',
  'Notification.prototype.silent',
  'Notification.maxActions',
  'NotificationEvent.prototype.action',
  'URL.prototype.toString',
];

/** The profile reads these to report the app's errors. */
const USED_BY_RIG = /^(Error|PromiseRejection|SecurityPolicyViolation)Event\.prototype\./;

/** Names by the path of their owner, such as `finally` under `Promise.prototype`. Globals are under `self`. */
type Missing = Record<string, string[]>;

const known = new Map<string, Missing>();

/** All that this version of Gecko lacks. */
export function missingFrom(gecko: number, scope: Scope): Missing {
  const key = `${gecko} ${scope}`;
  if (!known.has(key))
    known.set(
      key,
      oncePerRun(`missing from ${key}`, () => byOwner(listMissing(gecko, scope))),
    );
  return known.get(key)!;
}

function byOwner(paths: string[]): Missing {
  const missing: Missing = {};
  for (const path of paths) {
    const steps = path.split('.');
    const name = steps.pop()!;
    (missing[steps.join('.') || 'self'] ??= []).push(name);
  }
  return missing;
}

function listMissing(gecko: number, scope: Scope): string[] {
  const { api, javascript } = compatData();
  const lacks = (feature: Identifier) =>
    !has(feature, gecko) || (scope === 'worker' && !has(feature.worker_support, gecko));
  const missing: string[] = [];

  const visit = (
    owner: string,
    feature: Identifier,
    pathsOf: (owner: string, member: string) => string[],
  ) => {
    if (lacks(feature)) missing.push(owner);
    for (const [member, detail] of childrenOf(feature)) {
      // A member named after its owner is the constructor.
      if (owner.split('.').pop() === member || member.startsWith('@@')) continue;
      if (owner === 'Intl') visit(`Intl.${member}`, detail, pathsOf);
      else if (lacks(detail)) missing.push(...pathsOf(owner, member));
    }
  };
  for (const [name, feature] of childrenOf(api)) visit(name, feature, apiPaths);
  for (const [name, feature] of childrenOf(javascript.builtins!)) visit(name, feature, builtinPaths);

  // Any other name with an underscore describes a behaviour, not a property.
  return missing.filter(
    (path) => !/[a-z]_[a-z]/.test(path) && !ADDED_BY_KAIOS.includes(path) && !USED_BY_RIG.test(path),
  );
}

function apiPaths(owner: string, member: string): string[] {
  if (member.endsWith('_static')) return [`${owner}.${member.replace(/_static$/, '')}`];
  const property = member.replace(/^(.*)_event$/, (_, type) => `on${type.toLowerCase()}`);
  return [`${owner}.prototype.${property}`];
}

/** The data does not say which of the language's members are static. */
function builtinPaths(owner: string, member: string): string[] {
  return [`${owner}.${member}`, `${owner}.prototype.${member}`];
}

function childrenOf(feature: Identifier): [string, Identifier][] {
  return Object.entries(feature).filter(([name]) => name !== '__compat') as [string, Identifier][];
}
