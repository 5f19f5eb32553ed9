import { Busboy } from '@fastify/busboy';
import type { Fields } from '../../../message/fields';
import { Failure } from '../failure';
import { decode, decodePercents, isBinary } from './encoding';

const MAX_FIELDS = 1000;
const MAX_PARTS = 100;

/** Reads a query string or a URL-encoded form. Of a repeated key, the first value counts. */
export function parseForm(text: string): Record<string, string> {
  const form = new Map<string, string>();
  for (const field of text.split('&', MAX_FIELDS).filter(Boolean)) {
    const [, name = '', value = ''] = /^([^=]*)=?([^]*)/.exec(field.split('+').join(' ')) ?? [];
    const key = decodePercents(name);
    if (!form.has(key)) form.set(key, decodePercents(value));
  }
  return Object.fromEntries(form);
}

/** Busboy's own limit skips further parts, but still makes a stream for each. */
function checkParts(bytes: Buffer, boundary: string): void {
  if (bytes.toString('latin1').split(`\r\n--${boundary}`, MAX_PARTS + 2).length > MAX_PARTS + 1)
    throw new Failure(`the multipart form has more than ${MAX_PARTS} parts`);
}

/** The text parts of a multipart form, by name. */
export async function parseMultipart(bytes: Buffer, contentType: string): Promise<Fields> {
  const [, quoted, bare] = /boundary\s*=\s*(?:"([^"\\]+)"|([^\s;"\\]+))/i.exec(contentType) ?? [];
  const boundary = quoted ?? bare;
  if (!boundary) throw new Failure('invalid multipart form: Content-Type names no boundary');
  checkParts(bytes, boundary);
  const parts = new Map<string, Buffer[]>();
  await new Promise((resolve, reject) => {
    // Taking every part as a file gives its bytes, which are then decoded like any other body.
    new Busboy({
      headers: { 'content-type': `multipart/form-data; boundary="${boundary}"` },
      isPartAFile: () => true,
    })
      .on('file', (name, part) => {
        const chunks: Buffer[] = [];
        parts.set(name, chunks);
        part.on('data', (chunk: Buffer) => chunks.push(chunk)).on('error', reject);
      })
      .on('error', reject)
      .on('finish', () => resolve(undefined))
      .end(bytes);
  }).catch((error: Error) => {
    throw new Failure(`invalid multipart form: ${error.message}`);
  });
  const texts = [...parts].map(([name, chunks]) => [name, decode(Buffer.concat(chunks)).text] as const);
  return Object.fromEntries(texts.filter(([, text]) => !isBinary(text)));
}
