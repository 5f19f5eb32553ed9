import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

function findPackage(folder: string): string {
  const found = existsSync(join(folder, 'package.json')) || folder === dirname(folder);
  return found ? folder : findPackage(dirname(folder));
}

/** The folder with package.json and dist/, whether this code runs from src/ or from dist/node/. */
export const packageRoot = findPackage(__dirname);

export const { version } = JSON.parse(readFileSync(join(packageRoot, 'package.json'), 'utf8')) as {
  version: string;
};
