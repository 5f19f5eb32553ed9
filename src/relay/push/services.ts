export type Encoding = 'aesgcm' | 'aes128gcm';

/** KaiOS's services know only the draft encoding, and Mozilla's also serves KaiOS 2.5, which reads no other. */
const KNOWN: [RegExp, Encoding][] = [
  [/^https:\/\/(push|notification)\.kaiostech\.com(:8443)?$/, 'aesgcm'],
  [/^https:\/\/update\.kai\.jiophone\.net(:8443)?$/, 'aesgcm'],
  [/^https:\/\/updates\.push\.services\.mozilla\.com$/, 'aesgcm'],
  [/^https:\/\/(fcm\.googleapis\.com|jmt\d{1,3}\.google\.com)$/, 'aes128gcm'],
  [/^https:\/\/[a-z0-9-]+\.push\.apple\.com$/, 'aes128gcm'],
  [/^https:\/\/[a-z0-9-]+\.notify\.windows\.com$/, 'aes128gcm'],
];

/** Reads an `--allow-endpoint` value. */
export function originOf(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && !url.hostname.includes('*')) return url.origin;
  throw new Error(`"${text}" is not an origin such as https://push.example.org:8443.`);
}

/** The encoding for an endpoint's push service, or nothing where the relay must not connect. */
export function encodingFor(endpoint: URL, allowedOrigins: string[]): Encoding | undefined {
  if (endpoint.username || endpoint.password) return undefined;
  const known = KNOWN.find(([origin]) => origin.test(endpoint.origin));
  return known?.[1] ?? (allowedOrigins.includes(endpoint.origin) ? 'aesgcm' : undefined);
}

export function refusalOf(endpoint: URL): string {
  return `${endpoint.origin} is not a known push service. To use it, start the relay with --allow-endpoint.`;
}
