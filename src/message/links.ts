import { readLink } from './fields';

/** A run of a message's text, with the link that it stands for, if any. */
export interface Span {
  text: string;
  link?: string;
}

const CANDIDATE = /(?:https?:\/\/|www\.)[^\s<>"]+|(?:\+|\(|\b)\d[\d ().-]{5,22}\d\b/gi;
const NOT_A_NUMBER = /^\d{4}[-.]\d\d[-.]\d\d|^\d\d?[-.]\d\d?[-.]\d{4}|^\d{1,3}(\.\d{1,3}){3}|^\d+\.\d+$|\. /;

/** Punctuation that ends the sentence is not part of the address, but a bracket that the address opened is. */
function trimAddress(text: string): string {
  let end = text.length;
  while (".,;:!?'،".includes(text.charAt(end - 1)) && end > 0) end--;
  const address = text.slice(0, end);
  const unopened = address.endsWith(')') && address.split(')').length > address.split('(').length;
  return unopened ? address.slice(0, -1) : address;
}

function spanOf(candidate: string): Span {
  if (/^[hw]/i.test(candidate)) {
    const text = trimAddress(candidate);
    return { text, link: readLink(/^w/i.test(text) ? `http://${text}` : text) };
  }
  const number = candidate.replace(/^(\+\d+ ?)\(0\)/, '$1').replace(/[^\d+]/g, '');
  // A bare run of digits is more often an id or a size, unless it starts as a national number does.
  const written = /^[+0]|[ ()-]/.test(candidate) && !NOT_A_NUMBER.test(candidate);
  return { text: candidate, link: written && /^\+?\d{7,15}$/.test(number) ? `tel:${number}` : undefined };
}

/** Splits text around its web addresses and phone numbers. The spans' texts add up to the whole. */
export function findLinks(text: string): Span[] {
  const spans: Span[] = [];
  let done = 0;
  text.replace(CANDIDATE, (candidate: string, start: number) => {
    const span = spanOf(candidate);
    if (span.link) {
      spans.push({ text: text.slice(done, start) }, span);
      done = start + span.text.length;
    }
    return '';
  });
  return spans.concat({ text: text.slice(done) }).filter((span) => span.text);
}
