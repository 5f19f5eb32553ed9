import { Command } from 'commander';
import type { PackageConfig } from '../../message/protocol';
import { example, setting } from '../options';
import { readConfig, withConfigFlags } from '../packaging/config';
import { print, printJson, table } from '../terminal';

export function packageCommand(): Command {
  return withConfigFlags(new Command('package'))
    .description('write the phone app as zips and folders for KaiOS 2.5, KaiOS 3 and OmniSD')
    .addOption(setting('--out <dir>', 'the folder to write to').default('dist'))
    .option('--json', 'print the paths as JSON')
    .addHelpText(
      'after',
      example(
        'kaipush package --relay https://push.example.org --out packages',
        'kaipush package --subscription-url https://example.org/subscribe --vapid-key "$PUBLIC_KEY"',
      ),
    )
    .action(async (flags: PackageConfig & { out: string; json?: boolean }) => {
      const config = readConfig(flags);
      const { writePackages } = await import('../packaging/packages.js');
      const paths = writePackages(flags.out, config);
      if (flags.json) return printJson(paths);
      const rows = [
        ['KaiOS 2.5', paths.kaios2, paths.kaios2Folder],
        ['KaiOS 3 and later', paths.kaios3, paths.kaios3Folder],
        ['OmniSD', paths.omnisd],
      ];
      print(table(['For', 'Zip', 'Unpacked'], rows));
    });
}
