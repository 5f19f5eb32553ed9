declare module 'http_ece' {
  export function decrypt(body: Buffer, parameters: object): Buffer;
}
