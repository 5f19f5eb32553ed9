// Jest loads every package afresh for each test file, in a sandbox where it also runs slower. These large ones
// keep nothing that a test changes, so each worker loads them once, through environment.mjs.
// Two cannot join them: puppeteer refuses arguments made in the sandbox, and undici takes over Node's own `fetch`.
/* global requireOutsideJest */

const PACKAGES = [
  '@fastify/static',
  '@puppeteer/browsers',
  'chrono-node/en',
  'doiuse',
  'fastify',
  'fflate',
  'iconv-lite',
  'kysely',
  'libmime',
  'libsql',
  'light-my-request',
  'markdown-it',
  'pg',
  'prom-client',
  're2js',
  'web-push',
  'ws',
  'zod',
];

for (const name of PACKAGES) jest.doMock(name, () => requireOutsideJest(name));
