import { Command } from 'commander';
import { counted, databaseCommand, report, timeText, withStore, type DatabaseOptions } from '../database';
import { example } from '../options';

const MOVING = 'Each phone keeps receiving under its old key until it has moved.';

async function show(options: DatabaseOptions & { private?: boolean }): Promise<void> {
  const { currentKey, listKeys } = await import('../../relay/keys.js');
  await withStore(options, async (store) => {
    const { publicKey, privateKey, since } = await currentKey(store);
    const [current, ...earlier] = await listKeys(store.db);
    const phones = current?.phones ?? 0;
    const inUse = earlier.filter((key) => key.phones);
    const lines = [
      `Public Key: ${publicKey}`,
      ...(options.private ? [`Private Key: ${privateKey}`] : []),
      `Current since ${timeText(since)}, and used by ${counted(phones, 'phone')}.`,
      ...inUse.map(
        (key) => `The earlier key ${key.publicKey} is still used by ${counted(key.phones, 'phone')}.`,
      ),
    ];
    report(
      options,
      { publicKey, ...(options.private && { privateKey }), since, phones, earlier: inUse },
      lines.join('\n'),
    );
  });
}

async function importPair(file: string, options: DatabaseOptions): Promise<void> {
  const { readUserFile } = await import('../files/text.js');
  const { readKeyPair } = await import('../files/key-pair.js');
  const { importKey } = await import('../../relay/keys.js');
  const pair = await readUserFile(file, readKeyPair);
  const { publicKey } = await withStore(options, (store) => importKey(store, pair));
  report(options, { publicKey }, `The public key is now ${publicKey}\n${MOVING}`);
}

async function rotate(options: DatabaseOptions): Promise<void> {
  const { rotateKey } = await import('../../relay/keys.js');
  const { publicKey } = await withStore(options, rotateKey);
  report(options, { publicKey }, `The public key is now ${publicKey}\n${MOVING}`);
}

export function keysCommand(): Command {
  return new Command('keys')
    .description('show, import and rotate the VAPID key pair')
    .addHelpText('after', example('kaipush keys show'))
    .addCommand(
      databaseCommand('show')
        .description('show the public key, and how many phones use it')
        .option('--private', 'also print the private key')
        .addHelpText('after', example('kaipush keys show --json'))
        .action(show),
    )
    .addCommand(
      databaseCommand('import')
        .description('make an existing key pair the current one')
        .argument(
          '<file>',
          'web-push’s output as text or JSON, a .env file, PEM or JWK; "-" reads standard input',
        )
        .addHelpText('after', example('npx web-push generate-vapid-keys | kaipush keys import -'))
        .action(importPair),
    )
    .addCommand(
      databaseCommand('rotate')
        .description('make a new key pair, losing no phone')
        .addHelpText('after', example('kaipush keys rotate'))
        .action(rotate),
    );
}
