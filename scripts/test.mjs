// `npm test`: installs what is missing, builds, and runs jest with the arguments given.
import { installDependencies } from './install.mjs';
import { installBrowsers } from './install-browsers.mjs';
import { node } from './run.mjs';

await installDependencies();
await installBrowsers();
node('scripts/build.mjs');
node('node_modules/jest/bin/jest.js', ...process.argv.slice(2));
