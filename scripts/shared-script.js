// The page and the worker run the same client. It ships once, as shared.js, which both load first.
// Webpack's own shared chunks cost 5 kB more, in a runtime and in wrappers around each module and export.
const { readFileSync } = require('node:fs');
const { join, resolve } = require('node:path');

/** Imports of these lead to shared.js. Any other module that both sides import is bundled into each. */
const MODULES = [
  'client/acknowledge',
  'client/catch-up',
  'client/changes',
  'client/client',
  'client/notifications',
  'client/outbox',
  'client/problem',
  'client/push',
  'client/server',
  'client/store/inbox',
  'client/store/state',
  'client/store/transaction',
  'client/subscription',
  'client/sync',
  'client/unpairing',
  'message/payload',
  'platform/waiting',
].map((name) => join(__dirname, '../src', name));

const GLOBAL = 'kaipush';

function exportsOf(module) {
  const source = readFileSync(`${module}.ts`, 'utf8');
  return [...source.matchAll(/^export (?:function|const) (\w+)/gm)].map(([, name]) => name);
}

const source = [
  ...MODULES.map((module) => `import { ${exportsOf(module)} } from ${JSON.stringify(`${module}.ts`)};`),
  `self.${GLOBAL} = { ${MODULES.flatMap(exportsOf).map((name) => `${name}: ${name}`)} };`,
].join('\n');

module.exports = {
  /** The entry of shared.js, which puts those modules' exports on one global. */
  entry: `data:text/javascript,${encodeURIComponent(source)}`,
  externals: ({ context, request }, done) =>
    done(null, MODULES.includes(resolve(context, request)) ? GLOBAL : undefined),
};
