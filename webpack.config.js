const { existsSync, readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const CssMinimizer = require('css-minimizer-webpack-plugin');
const CssExtract = require('mini-css-extract-plugin');
const { Compilation, DefinePlugin, sources } = require('webpack');
const { version } = require('./package.json');

const read = (path) => readFileSync(join(__dirname, path));

/** Adds files, given as name and content, to a build's output. */
const emit = (files) => (compiler) =>
  compiler.hooks.thisCompilation.tap('emit', (compilation) =>
    compilation.hooks.processAssets.tap(
      { name: 'emit', stage: Compilation.PROCESS_ASSETS_STAGE_REPORT },
      () => {
        for (const [name, content] of Object.entries(files))
          compilation.emitAsset(name, new sources.RawSource(content));
      },
    ),
  );

/** One bundle. `npm run typecheck` checks the types; here ts-loader only lowers the code. */
function bundle({ folder, name, entry, tsconfig, files = {}, constants = {}, target = ['web', 'es5'] }) {
  const options = {
    transpileOnly: true,
    configFile: join(__dirname, tsconfig),
    compilerOptions: { allowJs: true },
  };
  return {
    mode: 'production',
    context: __dirname,
    target,
    entry: { [name]: entry },
    output: { path: join(__dirname, 'dist', folder) },
    // KaiOS's CSP forbids eval, which source maps and webpack's shim for `global` would use.
    devtool: false,
    node: false,
    resolve: { extensions: ['.ts', '.tsx', '.js'] },
    module: {
      rules: [
        // Gecko 48 gets ES2015 loops wrong, so idb is lowered to ES5 too. Preact ships as ES5.
        { test: [/\.tsx?$/, /node_modules[\\/]idb[\\/].*\.js$/], loader: 'ts-loader', options },
        { test: /\.css$/, use: [CssExtract.loader, 'css-loader'], sideEffects: true },
      ],
    },
    optimization: {
      minimizer: [
        '...',
        new CssMinimizer({
          minimizerOptions: { preset: ['default', { overrideBrowserslist: 'firefox 48' }] },
        }),
      ],
    },
    plugins: [
      new CssExtract(),
      new DefinePlugin({ VERSION: JSON.stringify(version), ...constants }),
      emit(files),
    ],
    stats: 'errors-warnings',
  };
}

const appFiles = { 'index.html': read('src/app/index.html') };
for (const size of [56, 112]) appFiles[`icons/icon-${size}.png`] = read(`src/app/icons/icon-${size}.png`);
for (const file of readdirSync(join(__dirname, 'src/app/locales'))) {
  // English is in the bundle.
  if (file !== 'en.json')
    appFiles[`locales/${file}`] = JSON.stringify(JSON.parse(read(`src/app/locales/${file}`)));
}

// The relay serves the browser build at /app/, so it is the folder above.
const webFiles = { ...appFiles, 'config.js': 'self.kaipushConfig = { relay: ".." };\n' };
const offlineFiles = [...Object.keys(webFiles), 'app.js', 'app.css'];

const page = { name: 'app', tsconfig: 'src/app/tsconfig.json' };
const worker = { name: 'sw', tsconfig: 'sw/tsconfig.json', target: ['webworker', 'es5'] };
const CONSOLE = 'src/relay/console/page';

module.exports = [
  bundle({ ...page, folder: 'app', entry: './src/app/main.tsx', files: appFiles }),
  bundle({ ...worker, folder: 'app', entry: './sw/index.ts' }),
  bundle({
    ...page,
    folder: 'web',
    entry: ['./src/app/main.tsx', './src/app/frame/frame.ts'],
    files: webFiles,
  }),
  bundle({
    ...worker,
    folder: 'web',
    entry: ['./sw/index.ts', './sw/offline.ts'],
    constants: { OFFLINE_FILES: JSON.stringify(offlineFiles) },
  }),
  existsSync(join(__dirname, CONSOLE, 'main.tsx')) &&
    bundle({
      folder: 'console',
      name: 'console',
      entry: `./${CONSOLE}/main.tsx`,
      tsconfig: `${CONSOLE}/tsconfig.json`,
      files: { 'index.html': read(`${CONSOLE}/index.html`) },
      target: ['web', 'es2020'],
    }),
].filter(Boolean);
