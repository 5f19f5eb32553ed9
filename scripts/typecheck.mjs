// Checks the source once for each runtime, each against its own libs.
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { node, root } from './run.mjs';

for (const folder of ['src', 'sw']) {
  for (const file of readdirSync(join(root, folder), { recursive: true })) {
    if (basename(file) !== 'tsconfig.json') continue;
    node('node_modules/typescript/bin/tsc', '--noEmit', '-p', join(folder, file));
  }
}
