declare module 'http_ece' {
  export function decrypt(body: Buffer, parameters: object): Buffer;
}

declare module 'doiuse' {
  export default function doiuse(options: object): import('postcss').Plugin;
}
