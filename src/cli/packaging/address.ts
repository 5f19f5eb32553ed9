import ipaddr from 'ipaddr.js';

/** An http or https address. Errors do not repeat the text, which may hold a password. */
export function readAddress(text: string, name: string): URL {
  const url = /^https?:\/\/\S+$/i.test(text.trim()) ? URL.parse(text) : null;
  if (!url)
    throw new Error(`${name} must be a whole http or https address, such as https://push.example.org.`);
  if (url.username || url.password) {
    throw new Error(`${name} must not hold a user name or password: anyone can read it in a package.`);
  }
  return url;
}

/** A relay's address with no final slash. It may have a path, behind a proxy. */
export function readRelayAddress(text: string, name: string): string {
  const url = readAddress(text, name);
  if (url.search || url.hash)
    throw new Error(`${name} must be the relay's own address, with no ? or # part.`);
  return url.origin + url.pathname.replace(/\/+$/, '');
}

/** A URL's host name without the brackets of an IPv6 address. */
export function bareHost(host: string): string {
  return host.replace(/^\[|\]$/g, '');
}

/** From where a host name or IP address can be reached, as far as its spelling shows. */
export function reach(host: string): 'computer' | 'network' | 'internet' {
  const bare = bareHost(host).replace(/\.$/, '');
  if (!ipaddr.isValid(bare)) {
    if (/(^|\.)localhost$/.test(bare)) return 'computer';
    return /^[^.]+$|\.(local|lan|internal|home\.arpa)$/.test(bare) ? 'network' : 'internet';
  }
  const range = ipaddr.process(bare).range();
  if (range === 'loopback' || range === 'unspecified') return 'computer';
  return ['private', 'uniqueLocal', 'linkLocal', 'carrierGradeNat'].includes(range) ? 'network' : 'internet';
}

/** Why a phone may not reach `host`, if there is a reason. */
export function reachWarning(host: string, from = reach(host)): string | undefined {
  if (from === 'internet') return undefined;
  return from === 'computer'
    ? `A phone cannot reach ${host}: on a phone that address means the phone itself. Use this computer's ` +
        'network address or a public name, unless this is for an emulator.'
    : `${host} is a private address. A phone reaches it on that Wi-Fi only, and not on mobile data.`;
}

export const PLAIN_HTTP_WARNING =
  'Plain HTTP exposes tokens and messages to anyone on the network. Use HTTPS outside a network you trust.';
