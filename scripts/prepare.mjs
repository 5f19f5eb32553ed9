// npm runs this after `npm install` in a checkout, and before it packs one.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { node, root, run } from './run.mjs';

const { npm_config_global: isGlobal, npm_config_install_links: copies, npm_execpath: npm } = process.env;

// For `npm install --global GIT_URL`, npm runs this in a clone into which it has installed nothing.
if (isGlobal === 'true' && !existsSync(join(root, 'node_modules/webpack'))) {
  // Otherwise npm reports success, and leaves a link to the clone that it has deleted.
  if (copies !== 'true') {
    console.error('To install KaiPush globally from its source, add --install-links to the npm command.');
    process.exit(1);
  }
  const here = ['--global=false', '--prefix', root];
  run(process.execPath, [npm, 'ci', ...here, '--include=dev', '--ignore-scripts', '--no-audit']);
}
node('scripts/build.mjs');
