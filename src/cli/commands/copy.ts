import type { Command } from 'commander';
import { checkExists, counted, databaseCommand, report, withStore, type DatabaseOptions } from '../database';
import { example } from '../options';

export function copyCommand(): Command {
  return databaseCommand('copy')
    .description(
      'copy the SQLite relay in --data into the empty PostgreSQL at --database-url; stop the relay first',
    )
    .addHelpText(
      'after',
      example('kaipush copy --data /var/lib/kaipush --database-url postgres://kaipush@db/kaipush'),
    )
    .action(async (options: DatabaseOptions) => {
      if (!options.databaseUrl) throw new Error('Name the PostgreSQL database with --database-url.');
      const { copyStore } = await import('../../relay/storage/copy.js');
      const sqlite = { data: options.data };
      await checkExists(sqlite);
      const rows = await withStore(sqlite, (source) =>
        withStore(options, (target) => copyStore(source, target)),
      );
      const { phones = 0, tokens = 0, messages = 0 } = rows;
      const copied = `${counted(phones, 'phone')}, ${counted(tokens, 'token')} and ${counted(messages, 'message')}`;
      report(options, rows, `Copied ${copied}. Start the relay with --database-url from now on.`);
    });
}
