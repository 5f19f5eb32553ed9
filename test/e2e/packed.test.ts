// What resolves in the packed package. .ci/installed also has publint and attw look at it.
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BUDGETS } from '../support/engine/script-sizes';
import { installedFile, strangersFolder } from '../support/stranger/project';

/** Every file of release 1.0's package. */
const RELEASED = readFileSync(join(__dirname, '../support/fixtures/package-v1.txt'), 'utf8')
  .trim()
  .split('\n');

const NAMES = {
  page: ['notify', 'repair', 'start', 'subscribe', 'unsubscribe'],
  worker: ['notify', 'repair', 'start'],
  send: ['createSender', 'generateKeys'],
};

let folder: string;
beforeAll(() => void (folder = strangersFolder()));

/** In a Node of its own, since jest resolves modules in its own way. */
function evaluate(expression: string) {
  const script = `(async () => console.log(JSON.stringify(await ${expression})))()`;
  return JSON.parse(
    execFileSync(process.execPath, ['--no-deprecation'], { cwd: folder, input: script, encoding: 'utf8' }),
  );
}

test('every path of release 1.0 resolves, in each way that Node let it be spelled', () => {
  const endings = [/$/, /\.js(on)?$/, /\/index\.js$/, /index\.js$/];
  const wanted = RELEASED.flatMap((file) =>
    endings.map((ending) => [`kaipush/${file.replace(ending, '')}`, file]),
  );
  const found = evaluate(`${JSON.stringify(wanted)}.map(([name]) => {
    try { return [name, require.resolve(name).split('/node_modules/kaipush/')[1]]; } catch (error) { return [name, error.code]; }
  })`);
  expect(found).toEqual(wanted);
});

test('every module of release 1.0 still gives each name that it gave', () => {
  const released = readFileSync(join(__dirname, '../support/fixtures/exports-v1.txt'), 'utf8');
  const lost = evaluate(`${JSON.stringify(released.trim().split('\n'))}.flatMap((line) => {
    const [path, ...names] = line.split(' ');
    return names.filter((name) => !(name in require('kaipush/' + path))).map((name) => path + ' ' + name);
  })`);
  expect(lost).toEqual([]);
});

test.each(Object.entries(NAMES))(
  'kaipush/%s gives its names to import and require, with no browser',
  (entry, names) => {
    const functionsOf = `((module) => Object.keys(module).filter((name) => typeof module[name] === 'function').sort())`;
    const both = `[require('kaipush/${entry}'), await import('kaipush/${entry}')].map(${functionsOf})`;
    expect(evaluate(both)).toEqual([names, names]);
  },
);

test.each(['page.js', 'worker.js'])('the script %s keeps to its budget', (script) => {
  expect(statSync(installedFile(folder, `dist/library/${script}`)).size).toBeLessThanOrEqual(BUDGETS.library);
});

test.each([
  ['page', 'node10', 'commonjs', 'dom', `start({ worker: '/sw.js', upload: async (to) => to.endpoint })`],
  [
    'worker',
    'bundler',
    'esnext',
    'webworker',
    `start({ onPush: (data) => ({ title: data?.text() ?? '' }) })`,
  ],
  ['send', 'node16', 'node16', 'es2020', `createSender({ subject: '', ...kaipush.generateKeys() })`],
])(
  'the types of kaipush/%s stand alone under %s, and catch a wrong call',
  (entry, moduleResolution, module, lib, call) => {
    const wrongCall = `// @ts-expect-error\nkaipush.${call.split('(')[0]}({});`;
    writeFileSync(
      join(folder, 'use.ts'),
      `import * as kaipush from 'kaipush/${entry}';\nkaipush.${call};\n${wrongCall}`,
    );
    const compilerOptions = {
      module,
      moduleResolution,
      lib: ['es2020', lib],
      types: [],
      strict: true,
      noEmit: true,
      skipDefaultLibCheck: true,
    };
    writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['use.ts'] }));
    const tsc = spawnSync(process.execPath, [require.resolve('typescript/bin/tsc')], {
      cwd: folder,
      encoding: 'utf8',
    });
    expect(tsc).toMatchObject({ stdout: '', status: 0 });
  },
);
