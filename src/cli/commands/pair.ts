import type { Command } from 'commander';
import { administering, databaseCommand, report, topicsText, type DatabaseOptions } from '../database';
import { example, list } from '../options';

export function pairCommand(): Command {
  return databaseCommand('pair')
    .description('make a code that pairs one phone, good for 10 minutes')
    .option('--topic <topic>', 'what the phone follows; can be repeated (default: all)', list)
    .option('--name <name>', 'what to call the phone')
    .addHelpText('after', example('kaipush pair --topic alerts --name "On-call phone"'))
    .action(async (options: DatabaseOptions & { topic?: string[]; name?: string }) => {
      const made = await administering(options, (relay) =>
        relay.addPairingCode({ topics: options.topic, name: options.name }),
      );
      report(
        options,
        made,
        `${made.code}\nType this on the phone within 10 minutes. It will follow ${topicsText(made.topics)}.`,
      );
    });
}
