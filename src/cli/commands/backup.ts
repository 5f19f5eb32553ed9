import { resolve } from 'node:path';
import type { Command } from 'commander';
import { checkExists, databaseCommand, report, withStore, type DatabaseOptions } from '../database';
import { example } from '../options';

export function backupCommand(): Command {
  return databaseCommand('backup')
    .description('write the whole relay to one SQLite file; safe while it runs')
    .argument('<file>', 'to restore it, make it relay.db in an empty data folder')
    .addHelpText('after', example('kaipush backup /var/backups/kaipush-$(date +%F).db'))
    .action(async (given: string, options: DatabaseOptions) => {
      const { backUp } = await import('../../relay/storage/backup.js');
      const file = resolve(given);
      await checkExists(options);
      await withStore(options, (store) => backUp(store, file));
      report(options, { file }, `Wrote ${file}. It holds the private keys and the messages: keep it safe.`);
    });
}
