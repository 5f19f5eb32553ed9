// Jest's global set-up: makes the folder of run-folder.ts, and clears up however the run ends.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { constants, tmpdir } from 'node:os';
import { join } from 'node:path';

function clearUp(folder) {
  for (const name of readdirSync(folder).filter((name) => name.endsWith('.pid'))) {
    try {
      process.kill(Number(readFileSync(join(folder, name), 'utf8')), 'SIGKILL');
    } catch {
      // That browser has ended by itself.
    }
  }
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
}

export default function begin() {
  const folder = mkdtempSync(join(tmpdir(), 'kaipush-run-'));
  process.env.TEST_RUN_FOLDER = folder;
  // Node reads these certificates at every start, which is slow. Tests reach only loopback, and name their own.
  delete process.env.NODE_EXTRA_CA_CERTS;
  process.on('exit', () => clearUp(folder));
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(signal, () => process.exit(128 + constants.signals[signal]));
  }
}
