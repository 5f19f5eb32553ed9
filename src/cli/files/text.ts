import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { decode } from '../../relay/senders/input/encoding';

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission to read it was denied',
};

/** Reads a file to import, in whatever encoding it was saved, with plain line ends. `-` is standard input. */
export async function readUserFile<T>(file: string, read: (text: string) => T): Promise<T> {
  try {
    const { text } = decode(await (file === '-' ? buffer(process.stdin) : readFile(file)));
    // Files that were joined keep their byte-order marks, and pasting adds other invisible characters.
    return read(
      text
        .replace(/\r\n?/g, '\n')
        .replace(/[\ufeff\u200b]/g, '')
        .replace(/[\u00a0\u202f]/g, ' '),
    );
  } catch (cause) {
    const { code = '', message } = cause as NodeJS.ErrnoException;
    throw new Error(
      `${file === '-' ? 'Standard input' : file}: ${CAUSES[code] ?? message}. Nothing was imported.`,
      { cause },
    );
  }
}
