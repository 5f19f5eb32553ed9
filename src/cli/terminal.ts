/** Control characters and direction overrides in a user's text could rewrite the terminal's screen. */
const UNSAFE = /(?!\n)[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

export function printable(text: string): string {
  return text.replaceAll('\t', ' ').replace(UNSAFE, '');
}

export function print(text: string): void {
  console.log(printable(text));
}

export function warn(text: string): void {
  console.error(`Warning: ${printable(text)}`);
}

export function printJson(value: unknown): void {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  console.log(JSON.stringify(value).replace(UNSAFE, escape));
}

export function table(header: string[], rows: string[][]): string {
  const lines = [header, ...rows].map((row) => row.map((cell) => printable(cell).replaceAll('\n', ' ')));
  const widths = header.map((_, at) =>
    lines.reduce((width, row) => Math.max(width, row[at]?.length ?? 0), 0),
  );
  const align = (row: string[]): string => row.map((cell, at) => cell.padEnd(widths[at] ?? 0)).join('  ');
  return lines.map((row) => align(row).trimEnd()).join('\n');
}
