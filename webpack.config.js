const { createHash } = require('node:crypto');
const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const CssMinimizer = require('css-minimizer-webpack-plugin');
const CssExtract = require('mini-css-extract-plugin');
const Minimizer = require('minimizer-webpack-plugin');
const { Compilation, DefinePlugin, sources } = require('webpack');
const { version } = require('./package.json');
const shared = require('./scripts/shared-script');

const read = (path) => readFileSync(join(__dirname, path));

/** A plugin that writes files, after minifying. `make` gives their contents by name. */
const emit = (make) => (compiler) =>
  compiler.hooks.thisCompilation.tap('emit', (compilation) =>
    compilation.hooks.processAssets.tap(
      { name: 'emit', stage: Compilation.PROCESS_ASSETS_STAGE_REPORT },
      (assets) => {
        for (const [name, content] of Object.entries(make(assets)))
          assets[name] = new sources.RawSource(content);
      },
    ),
  );

/** `npm run typecheck` checks the types. Here ts-loader only lowers the code. */
function bundle({ folder, tsconfig, constants, files = () => ({}), ...config }) {
  const options = {
    transpileOnly: true,
    configFile: join(__dirname, tsconfig),
    compilerOptions: { allowJs: true },
  };
  return {
    mode: 'production',
    context: __dirname,
    target: ['web', 'es5'],
    output: { path: join(__dirname, 'dist', folder) },
    // KaiOS's CSP forbids eval, which source maps and webpack's shim for `global` would use.
    devtool: false,
    node: false,
    resolve: {
      extensions: ['.ts', '.tsx', '.js'],
      alias: { tslib$: join(__dirname, 'scripts/lean-tslib.mjs') },
    },
    module: {
      rules: [
        { test: /\.tsx?$/, loader: 'ts-loader', options },
        // Gecko 48 gets ES2015 loops wrong, so idb is lowered to ES5 too. Preact ships as ES5.
        { test: /node_modules[\\/]idb[\\/].*\.js$/, loader: 'ts-loader', options, sideEffects: false },
        { test: /\.css$/, use: [CssExtract.loader, 'css-loader'] },
      ],
    },
    optimization: {
      minimizer: [
        // On ES5, UglifyJS gives 4% less than Terser.
        new Minimizer({
          minify: Minimizer.uglifyJsMinify,
          minimizerOptions: { module: false, compress: { arrows: false, passes: 3, pure_getters: true } },
          parallel: false,
        }),
        new CssMinimizer({
          minimizerOptions: { preset: ['default', { overrideBrowserslist: 'firefox 48' }] },
          parallel: false,
        }),
      ],
    },
    plugins: [
      new CssExtract(),
      new DefinePlugin({ VERSION: JSON.stringify(version), ...constants }),
      emit(files),
    ],
    stats: 'errors-only',
    ...config,
  };
}

const staticFiles = { 'index.html': read('src/app/index.html') };
for (const size of [56, 112]) staticFiles[`icons/icon-${size}.png`] = read(`src/app/icons/icon-${size}.png`);
for (const file of readdirSync(join(__dirname, 'src/app/locales'))) {
  staticFiles[`locales/${file}`] = JSON.stringify(JSON.parse(read(`src/app/locales/${file}`)));
}

const sharedScript = () => read('dist/app/shared.js');

/** Gecko 48 updates a worker only when its own bytes change, so it names the shared script's hash. */
function importShared(assets) {
  const hash = createHash('sha256').update(sharedScript()).digest('hex').slice(0, 12);
  return { 'sw.js': `importScripts("shared.js");/*${hash}*/${assets['sw.js'].source()}` };
}

// The relay serves the browser build at /app/, so the relay is the folder above.
const webFiles = { ...staticFiles, 'config.js': 'self.kaipushConfig = { relay: ".." };\n' };
const offlineFiles = [...Object.keys(webFiles), 'shared.js', 'app.js', 'app.css'];

const usesShared = { externals: shared.externals, dependencies: ['shared'] };
const page = { ...usesShared, tsconfig: 'src/app/tsconfig.json' };
const worker = { ...usesShared, tsconfig: 'sw/tsconfig.json', files: importShared };

module.exports = [
  bundle({ name: 'shared', folder: 'app', tsconfig: 'sw/tsconfig.json', entry: { shared: shared.entry } }),
  bundle({ ...page, folder: 'app', entry: { app: './src/app/main.tsx' }, files: () => staticFiles }),
  bundle({ ...worker, folder: 'app', entry: { sw: './sw/index.ts' } }),
  bundle({
    ...page,
    folder: 'web',
    entry: { app: ['./src/app/main.tsx', './src/app/frame/frame.ts'] },
    files: () => ({ ...webFiles, 'shared.js': sharedScript() }),
  }),
  bundle({
    ...worker,
    folder: 'web',
    entry: { sw: ['./sw/index.ts', './sw/offline.ts'] },
    constants: { OFFLINE_FILES: JSON.stringify(offlineFiles) },
  }),
  bundle({
    folder: 'console',
    tsconfig: 'src/relay/console/page/tsconfig.json',
    target: ['web', 'es2020'],
    entry: { console: './src/relay/console/page/main.tsx' },
    files: () => ({ 'index.html': read('src/relay/console/page/index.html') }),
  }),
];
