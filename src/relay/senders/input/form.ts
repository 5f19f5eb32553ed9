import { parse } from 'node:querystring';
import { Busboy } from '@fastify/busboy';
import type { Fields } from '../../../message/fields';
import { Failure } from '../failure';
import { decode, decodePercents, isBinary } from './encoding';

const MAX_FIELDS = 100;

/** Reads a query string or a URL-encoded form. Of a repeated key, the first value counts. */
export function parseForm(text: string): Record<string, string> {
  const form = parse(text, '&', '=', { decodeURIComponent: decodePercents });
  return Object.fromEntries(Object.entries(form).map(([key, value]) => [key, [value].flat()[0] ?? '']));
}

/** The text parts of a multipart form, by name. */
export async function parseMultipart(bytes: Buffer, contentType: string): Promise<Fields> {
  const parts = new Map<string, Buffer[]>();
  await new Promise((resolve, reject) => {
    // Taking every part as a file gives its bytes, which are then decoded like any other body.
    new Busboy({
      headers: { 'content-type': contentType },
      isPartAFile: () => true,
      limits: { files: MAX_FIELDS },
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
