const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const CssMinimizer = require('css-minimizer-webpack-plugin');
const CssExtract = require('mini-css-extract-plugin');
const JsMinimizer = require('minimizer-webpack-plugin');
const { Compilation, DefinePlugin, sources } = require('webpack');
const { version } = require('./package.json');
const { checkGecko48Syntax } = require('./scripts/gecko48-syntax');

const path = (name) => join(__dirname, name);
const read = (name) => readFileSync(path(name));

/** A plugin that adds files to the output, given their contents by name. */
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

/** ts-loader only turns TypeScript into modern JavaScript. `npm run typecheck` checks the types. */
const typescript = (tsconfig) => ({
  test: /\.tsx?$/,
  loader: 'ts-loader',
  options: { transpileOnly: true, configFile: path(tsconfig) },
});

const babel = {
  test: /\.(tsx?|m?js)$/,
  // Babel's own helpers are ES5, and css-loader's runtime runs only during the build.
  exclude: /node_modules[\\/](@babel[\\/]runtime|css-loader)[\\/]/,
  loader: 'babel-loader',
  options: { cacheDirectory: true },
};

function bundle({ folder, entry, rules, plugins = [], output }) {
  return {
    mode: 'production',
    context: __dirname,
    target: ['web', 'es2015'],
    entry,
    output: {
      path: path(`dist/${folder}`),
      publicPath: '',
      chunkFilename: '[name].[contenthash:8].js',
      ...output,
    },
    // KaiOS's CSP forbids eval, which source maps and webpack's shim for `global` would use.
    devtool: false,
    node: false,
    resolve: { extensions: ['.ts', '.tsx', '.js'] },
    module: { rules: [...rules, { test: /\.css$/, use: [CssExtract.loader, 'css-loader'] }] },
    optimization: {
      minimizer: [
        new JsMinimizer({ minimizerOptions: { compress: { passes: 2 } } }),
        new CssMinimizer({
          minimizerOptions: { preset: ['default', { overrideBrowserslist: 'firefox 48' }] },
          parallel: false,
        }),
      ],
    },
    plugins: [new CssExtract(), new DefinePlugin({ VERSION: JSON.stringify(version) }), ...plugins],
    stats: 'errors-only',
  };
}

/** A bundle that runs on Gecko 48. Babel never sees the code that webpack adds, so webpack is told too. */
function phoneBundle({ tsconfig, plugins = [], output, ...config }) {
  return bundle({
    ...config,
    rules: [babel, typescript(tsconfig)],
    output: { ...output, environment: { const: false, forOf: false, destructuring: false, symbol: false } },
    plugins: [...plugins, checkGecko48Syntax],
  });
}

/** Screens that load on demand bring only their script: all the styles are in app.css, in a fixed order. */
function page(folder, modules, files) {
  const tsconfig = 'src/app/tsconfig.json';
  const config = phoneBundle({ folder, tsconfig, entry: { app: modules }, plugins: [emit(files)] });
  const styles = { name: 'app', type: 'css/mini-extract', chunks: 'all', enforce: true };
  config.optimization.splitChunks = { cacheGroups: { styles } };
  return { ...config, name: `${folder} page` };
}

function worker(folder, modules, plugins) {
  return phoneBundle({ folder, tsconfig: 'sw/tsconfig.json', entry: { sw: modules }, plugins });
}

/** `kaipush/page` or `kaipush/worker`, as a script that sets the global `kaipush` and as a module for bundlers. */
function library(name, tsconfig) {
  const source = `./src/library/${name}.ts`;
  const entry = {
    [name]: { import: source, library: { name: 'kaipush', type: 'self' } },
    [`modules/${name}`]: { import: source, library: { type: 'commonjs-static' } },
  };
  return phoneBundle({ folder: 'library', tsconfig, entry });
}

const staticFiles = {
  'index.html': read('src/app/index.html'),
  // Pages and file lists made for release 1.0 name this file. Its code is in app.js and sw.js.
  'shared.js': '',
};
for (const size of [56, 112]) staticFiles[`icons/icon-${size}.png`] = read(`src/app/icons/icon-${size}.png`);
for (const file of readdirSync(path('src/app/locales'))) {
  staticFiles[`locales/${file}`] = JSON.stringify(JSON.parse(read(`src/app/locales/${file}`)));
}

// The relay serves the browser build at /app/, so the relay is the folder above.
const webFiles = { ...staticFiles, 'config.js': 'self.kaipushConfig = { relay: ".." };\n' };

/** What the browser build's worker keeps for offline use. It is listed once the page has been built. */
function offlineFiles() {
  const built = readdirSync(path('dist/web')).filter((name) => /\.(js|css)$/.test(name) && name !== 'sw.js');
  return JSON.stringify([...new Set([...Object.keys(webFiles), ...built])]);
}

module.exports = [
  page('app', ['./src/app/main.tsx'], staticFiles),
  worker('app', ['./sw/index.ts']),
  page('web', ['./src/app/main.tsx', './src/app/frame/frame.ts'], webFiles),
  {
    ...worker(
      'web',
      ['./sw/index.ts', './sw/offline.ts'],
      [new DefinePlugin({ OFFLINE_FILES: DefinePlugin.runtimeValue(offlineFiles, true) })],
    ),
    dependencies: ['web page'],
  },
  library('page', 'src/app/tsconfig.json'),
  library('worker', 'sw/tsconfig.json'),
  bundle({
    folder: 'console',
    entry: { console: './src/relay/console/page/main.tsx' },
    rules: [typescript('src/relay/console/page/tsconfig.json')],
    plugins: [emit({ 'index.html': read('src/relay/console/page/index.html') })],
  }),
];
