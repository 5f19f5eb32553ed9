const { availableParallelism } = require('node:os');

const ESBUILD_OPTIONS = {
  format: 'cjs',
  target: 'es2022',
  // Jest can follow only `require`.
  supported: { 'dynamic-import': false },
  tsconfigRaw: { compilerOptions: { strict: true, jsx: 'react-jsx', jsxImportSource: 'preact' } },
};

const project = (name) => ({
  displayName: name,
  roots: ['<rootDir>/test', '<rootDir>/src', '<rootDir>/sw'],
  testMatch: [`<rootDir>/test/${name}/**/*.test.ts`],
  testEnvironment: '<rootDir>/test/support/run/environment.mjs',
  setupFiles: ['<rootDir>/test/support/run/shared-packages.js'],
  transform: { '\\.tsx?$': ['<rootDir>/test/support/run/transformer.mjs', ESBUILD_OPTIONS] },
});

module.exports = {
  projects: [
    project('unit'),
    project('e2e'),
    ...(process.env.KAIPUSH_TEST_DATABASE_URL ? [project('postgres')] : []),
  ],
  globalSetup: '<rootDir>/test/support/run/begin.mjs',
  // Only a bound on hangs: tests wait for conditions, and a busy machine must not fail them.
  testTimeout: 120000,
  testSequencer: '<rootDir>/test/support/run/sequencer.mjs',
  // Tests spend part of their time waiting, so two workers more than there are cores keep them all busy.
  maxWorkers: Math.min(availableParallelism() + 2, 6),
  // A worker that has run many files needs more than the default half second to exit on a busy machine.
  workerGracefulExitTimeout: 10000,
};
