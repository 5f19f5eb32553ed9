import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { zipSync } from 'fflate';
import type { PackageConfig } from '../../message/protocol';
import { packageRoot } from '../../relay/version';
import { jsonFile, manifestFiles } from './manifests';

/** The line of KaiOS: 2 is 2.5, and 3 is 3.0 and later. */
export type Kaios = 2 | 3;

/** Contents by path, with no leading slash. */
export type Files = Record<string, Uint8Array>;

/** The host of the app's origin, on every KaiOS version. */
export const APP_ID = 'kaipush';

const BUILT_APP = join(packageRoot, 'dist', 'app');

function readApp(folder: string): Files {
  if (!existsSync(folder))
    throw new Error(`The app is not built: ${folder} is missing. Run "npm run build".`);
  const files: Files = {};
  for (const path of readdirSync(folder, { recursive: true, encoding: 'utf8' })) {
    const names = path.split(sep);
    if (names.some((name) => name.startsWith('.')) || !statSync(join(folder, path)).isFile()) continue;
    files[names.join('/')] = readFileSync(join(folder, path));
  }
  return files;
}

function configScript({ relay, subscriptionUrl, vapidKey }: PackageConfig): Uint8Array {
  // ES5 forbids U+2028 in a string, and a phone has to guess a packaged script's encoding.
  const ascii = JSON.stringify({ relay, subscriptionUrl, vapidKey }).replace(
    /[^ -~]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return Buffer.from(`self.kaipushConfig = ${ascii};\n`);
}

function zip(files: Files): Uint8Array {
  const sorted = Object.entries(files).sort(([one], [other]) => (one < other ? -1 : 1));
  // A zip holds local time, so a date made from local parts gives the same bytes in every time zone.
  return zipSync(Object.fromEntries(sorted), { level: 9, mtime: new Date(2020, 0, 1, 12) });
}

export function packageFiles(kaios: Kaios, config: PackageConfig, appFolder = BUILT_APP): Files {
  const files = { ...readApp(appFolder), 'config.js': configScript(config) };
  return { ...files, ...manifestFiles(kaios, files) };
}

export function packageZip(kaios: Kaios, config: PackageConfig, appFolder?: string): Uint8Array {
  return zip(packageFiles(kaios, config, appFolder));
}

function omnisdZip(kaios2: Files): Uint8Array {
  return zip({
    'application.zip': zip(kaios2),
    'metadata.json': jsonFile({ version: 1, manifestURL: `app://${APP_ID}/manifest.webapp` }),
    'update.webapp': kaios2['manifest.webapp']!,
  });
}

function write(path: string, bytes: Uint8Array): string {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, bytes);
  return path;
}

function replaceFolder(folder: string, files: Files): string {
  rmSync(folder, { recursive: true, force: true });
  for (const [path, bytes] of Object.entries(files)) write(join(folder, path), bytes);
  return folder;
}

export type PackagePaths = Record<'kaios2' | 'kaios3' | 'omnisd' | 'kaios2Folder' | 'kaios3Folder', string>;

/** Writes the three zips and the two unpacked folders. Nothing is touched unless both manifests are right. */
export function writePackages(out: string, config: PackageConfig, appFolder?: string): PackagePaths {
  const kaios2 = packageFiles(2, config, appFolder);
  const kaios3 = packageFiles(3, config, appFolder);
  try {
    return {
      kaios2: write(join(out, 'kaipush-kaios2.zip'), zip(kaios2)),
      kaios3: write(join(out, 'kaipush-kaios3.zip'), zip(kaios3)),
      omnisd: write(join(out, 'kaipush-omnisd.zip'), omnisdZip(kaios2)),
      kaios2Folder: replaceFolder(join(out, 'kaipush-kaios2'), kaios2),
      kaios3Folder: replaceFolder(join(out, 'kaipush-kaios3'), kaios3),
    };
  } catch (error) {
    throw new Error(`Could not write the packages to the folder ${out}: ${(error as Error).message}`);
  }
}
