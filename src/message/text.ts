const ELLIPSIS = '…';
const ELLIPSIS_BYTES = 3;

/** Joiners, variation selectors, skin tones and combining accents belong to the character before them. */
const CONTINUES = /^(?:[\u0300-\u036f]|\u200d|\ufe0f|\u20e3|\ud83c[\udffb-\udfff])/;

/** The UTF-8 size of the code point that starts at `index`. */
function bytesAt(text: string, index: number): number {
  const point = text.codePointAt(index) || 0;
  return point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
}

/** Cuts text to at most `maxBytes` of UTF-8, between characters, and marks the cut with an ellipsis. */
export function shorten(text: string, maxBytes: number): string {
  if (text.length * 3 <= maxBytes) return text;
  let cut = 0;
  let bytes = 0;
  for (let index = 0; index < text.length;) {
    const joined = CONTINUES.test(text.substr(index, 2)) || text.charAt(index - 1) === '\u200d';
    if (!joined && bytes + ELLIPSIS_BYTES <= maxBytes) cut = index;
    const size = bytesAt(text, index);
    bytes += size;
    if (bytes > maxBytes) return maxBytes < ELLIPSIS_BYTES ? '' : text.slice(0, cut) + ELLIPSIS;
    index += size === 4 ? 2 : 1;
  }
  return text;
}
