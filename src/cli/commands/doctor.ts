import { Command } from 'commander';
import type { Finding } from '../doctor/finding';
import { example } from '../options';
import { timeoutOption } from '../install/timeout';
import { readRelayAddress } from '../packaging/address';
import { print, printJson } from '../terminal';

function line({ status, check, detail }: Finding): string {
  return `${status.padEnd(4)}  ${check.padEnd(11)}  ${detail.replaceAll('\n', ' ')}`;
}

export function doctorCommand(): Command {
  return new Command('doctor')
    .description('tell whether a KaiOS phone can use a relay')
    .argument('<url>', "the relay's address, as the phone would use it")
    .addOption(timeoutOption())
    .option('--json', 'print the findings as JSON')
    .addHelpText('after', example('kaipush doctor https://push.example.org'))
    .action(async (address: string, flags: { timeout: number; json?: boolean }) => {
      const relay = readRelayAddress(address, 'The URL');
      const { examine } = await import('../doctor/doctor.js');
      const findings: Finding[] = [];
      for await (const finding of examine(relay, flags.timeout * 1000)) {
        findings.push(finding);
        if (!flags.json) print(line(finding));
      }
      const failed = findings.filter(({ status }) => status === 'fail').map(({ check }) => check);
      const usable = failed.length === 0;
      if (flags.json) printJson({ usable, findings });
      else
        print(
          usable ? '\nA phone can use this relay.' : `\nNot ready for phones. Fix: ${failed.join(', ')}.`,
        );
      if (!usable) process.exitCode = 1;
    });
}
