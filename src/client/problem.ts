/** Each way to fail that the owner is told about. The app has a message and a remedy for every one. */
export type ProblemCode =
  | 'unsupported'
  | 'denied'
  | 'not-asked'
  | 'bad-key'
  | 'other-key'
  | 'offline'
  | 'timeout'
  | 'no-worker'
  | 'push-service'
  | 'bad-code'
  | 'rate-limited'
  | 'unreachable'
  | 'not-a-relay'
  | 'server-error'
  | 'endpoint-refused'
  | 'unpaired'
  | 'push-refused'
  | 'push-unreachable'
  | 'not-arriving'
  | 'storage'
  | 'newer-data'
  | 'file-encoding'
  | 'damaged-file'
  | 'newer-file'
  | 'large-file'
  | 'inbox-too-small'
  | 'unexpected';

const NAME = 'Problem';

/** Told apart by name: in ES5 a subclass of Error fails `instanceof`. */
export function problem(code: ProblemCode): Error {
  return Object.assign(new Error(code), { name: NAME });
}

export function codeOf(error: unknown, otherwise: ProblemCode = 'unexpected'): ProblemCode {
  return nameOf(error) === NAME ? ((error as Error).message as ProblemCode) : otherwise;
}

export function nameOf(error: unknown): string {
  return error ? (error as Error).name : '';
}

/** For `within`: fails with this problem when the time is up. */
export function failWith(code: ProblemCode): () => never {
  return () => {
    throw problem(code);
  };
}
