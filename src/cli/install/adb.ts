import { execFile, type ExecFileException } from 'node:child_process';
import { warn } from '../terminal';
import type { Address } from './connection';
import type { Patience } from './job';

interface Device {
  serial: string;
  state: string;
}

interface Outcome {
  stdout: string;
  /** What adb said, if it ended with an error. */
  failure?: string;
}

export const DEBUG_MODE = 'Turn on debugging: on many phones, dial *#*#33284#*#* and look for the bug icon.';
export const LOCKED =
  "If that does nothing, the phone is debug-locked, like all retail KaiOS 3 phones: use KaiStore's test-device " +
  'list, as docs/install.md describes.';

const STATE_REMEDIES: Record<string, string> = {
  unauthorized:
    'has not authorised this computer. Accept the prompt on the phone and try again. ' +
    'With no prompt, the phone is debug-locked: see docs/install.md.',
  offline: 'is offline. Unplug it, plug it in again and retry.',
  'no permissions': 'may not be opened by this user. Add a udev rule for it, then plug it in again.',
};

/** Throws if adb cannot start or does not end in time. */
function run(program: string, args: string[], { timeoutMs, signal }: Patience): Promise<Outcome> {
  const problem = ({ killed, code }: ExecFileException): string =>
    killed
      ? `"adb ${args.join(' ')}" gave no answer in ${timeoutMs / 1000} s. Plug the phone in again and retry.`
      : `Could not run ${program} (${code}). Install Android's platform tools, or give adb's path with --adb.`;
  return new Promise((resolve, reject) => {
    execFile(
      program,
      args,
      { timeout: timeoutMs, killSignal: 'SIGKILL', signal },
      (error, stdout, stderr) => {
        if (signal.aborted) reject(signal.reason as Error);
        else if (!error) resolve({ stdout });
        else if (error.killed || typeof error.code === 'string') reject(new Error(problem(error)));
        else resolve({ stdout, failure: (stderr || stdout).trim() });
      },
    );
  });
}

function outputOf({ stdout, failure }: Outcome, task: string): string {
  if (failure === undefined) return stdout;
  throw new Error(`adb could not ${task}: ${failure}\nCheck the cable and "adb devices", then try again.`);
}

function choose(devices: Device[], wanted?: string): Device {
  const serials = devices.map(({ serial }) => serial).join(', ');
  if (!serials) throw new Error(`adb sees no phone. Plug one in with a data cable. ${DEBUG_MODE} ${LOCKED}`);
  const [device, another] = devices.filter(({ serial }) => !wanted || serial === wanted);
  if (!device) throw new Error(`adb sees no phone ${wanted}. Give --serial one of: ${serials}.`);
  if (another) throw new Error(`Several phones are plugged in. Pick one with --serial: ${serials}.`);
  return device;
}

/** One phone, reached through adb. */
export class AdbPhone {
  private constructor(
    private readonly program: string,
    readonly serial: string,
    private readonly patience: Patience,
  ) {}

  static async find(
    program: string,
    wantedSerial: string | undefined,
    patience: Patience,
  ): Promise<AdbPhone> {
    const listing = outputOf(await run(program, ['devices'], patience), 'list the phones');
    const rows = listing.matchAll(/^(.+)\t(no permissions|\S+)/gm);
    const devices = Array.from(rows, ([, serial = '', state = '']) => ({ serial, state }));
    const { serial, state } = choose(devices, wantedSerial);
    if (state === 'device') return new AdbPhone(program, serial, patience);
    const remedy = STATE_REMEDIES[state] ?? `is in the state "${state}". Try again at its home screen.`;
    throw new Error(`The phone ${serial} ${remedy}`);
  }

  /** The first of these paths that the phone has. */
  async firstOf(paths: string[]): Promise<string | undefined> {
    const outcome = await this.adb(['shell', 'ls', ...paths]);
    // Newer phones pass on the failure of `ls` for a missing path. Only adb's own failure counts.
    if (/^(adb|error):/m.test(outcome.failure ?? '')) outputOf(outcome, 'open a shell on the phone');
    const lines = outcome.stdout.split('\n').map((line) => line.trim());
    return paths.find((path) => lines.includes(path));
  }

  async push(local: string, remote: string): Promise<string> {
    outputOf(await this.adb(['push', local, remote]), 'copy the app to the phone');
    return remote;
  }

  /** Runs `work` with a port forwarded to the phone's socket. adb picks a free one, so WebIDE's is left alone. */
  async withForward<T>(socket: string, work: (address: Address) => Promise<T>): Promise<T> {
    // An interrupt must not come between a forward and its removal.
    const signal = new AbortController().signal;
    const forward = await this.adb(['forward', 'tcp:0', `localfilesystem:${socket}`], signal);
    const port = Number(/^\d+\s*$/m.exec(outputOf(forward, 'forward a port')));
    if (!port) throw new Error("This adb is too old to pick a free port. Update Android's platform tools.");
    try {
      return await work({ host: '127.0.0.1', port });
    } finally {
      const removal = ['forward', '--remove', `tcp:${port}`];
      await this.adb(removal, signal)
        .then((outcome) => outputOf(outcome, 'remove it'))
        .catch(() => warn(`A port may still be forwarded. Run "adb ${removal.join(' ')}".`));
    }
  }

  private adb(args: string[], signal = this.patience.signal): Promise<Outcome> {
    return run(this.program, ['-s', this.serial, ...args], { ...this.patience, signal });
  }
}
