import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { Fields } from '../../../message/fields';
import { Failure, TOO_LARGE } from '../failure';
import { decode, decodeHeader, isBinary } from './encoding';
import { parseForm, parseMultipart } from './form';
import { Parameters } from './parameters';

export const MAX_BODY_BYTES = 1024 * 1024;

/** What a sender sent, decoded, as every format's reader takes it. */
export interface Input {
  /** The headers, then the query. */
  parameters: Parameters;
  contentType: string;
  /** Empty when the body is multipart or binary. */
  text: string;
  /** The fields of a multipart body. */
  parts?: Fields;
  binary?: boolean;
  /** Readers add what they had to leave out or guess. */
  warnings: string[];
}

/** Hands every body to the route as bytes: a sender's Content-Type is often absent, wrong or malformed. */
export function takeBodiesAsBytes(app: FastifyInstance): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', { parseAs: 'buffer', bodyLimit: MAX_BODY_BYTES }, (_request, body, done) =>
    done(null, body),
  );
  app.addHook('onRequest', (request, _reply, done) => {
    // Fastify answers 415 to a malformed type. The sender's own stays in `request.raw`.
    request.headers = { 'content-type': 'application/octet-stream' };
    done();
  });
}

export function queryOf(request: FastifyRequest): Record<string, string> {
  return parseForm(request.url.replace(/^[^?]*\??/, ''));
}

/** Browsers and proxies add RFC 9218's `Priority: u=3, i`, which Node joins to the sender's own. */
function withoutUrgency(priority: string): string {
  return priority.split(',').find((member) => !/^\s*(u=\d|i(=\?[01])?)\s*$/.test(member)) ?? '';
}

export function parametersOf(request: FastifyRequest): Parameters {
  const headers = Object.fromEntries(
    Object.entries(request.raw.headers).map(([name, value]) => [name, decodeHeader(String(value))]),
  );
  return Parameters.of({ ...headers, priority: withoutUrgency(headers.priority ?? '') }, queryOf(request));
}

async function bytesOf(request: FastifyRequest): Promise<Buffer> {
  const bytes = Buffer.isBuffer(request.body) ? request.body : Buffer.alloc(0);
  if (!/gzip/i.test(request.headers['content-encoding'] ?? '')) return bytes;
  return promisify(gunzip)(bytes, { maxOutputLength: MAX_BODY_BYTES }).catch(
    (error: NodeJS.ErrnoException) => {
      throw error.code === 'ERR_BUFFER_TOO_LARGE'
        ? TOO_LARGE
        : new Failure(`invalid gzip body: ${error.message}`);
    },
  );
}

export async function readInput(request: FastifyRequest): Promise<Input> {
  const contentType = request.raw.headers['content-type'] ?? '';
  const input: Input = { parameters: parametersOf(request), contentType, text: '', warnings: [] };
  const bytes = await bytesOf(request);
  if (bytes.length && /^multipart\/form-data.*boundary/i.test(contentType)) {
    return { ...input, parts: await parseMultipart(bytes, contentType) };
  }
  const { text, doubt } = decode(bytes, /charset\s*=\s*["']?([\w-]+)/i.exec(contentType)?.[1]);
  if (isBinary(text)) return { ...input, binary: true };
  if (doubt) input.warnings.push(`the body ${doubt}; send UTF-8, or name the charset in Content-Type`);
  return { ...input, text };
}
