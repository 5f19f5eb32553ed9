import { InvalidArgumentError, Option } from 'commander';

/** An option that is also an environment variable: `--public-url` is `KAIPUSH_PUBLIC_URL`. */
export function setting(flags: string, description: string): Option {
  const option = new Option(flags, description);
  return option.env(`KAIPUSH_${option.name().toUpperCase().replaceAll('-', '_')}`);
}

/** A parser for an option that can be repeated, or given as a list with commas. */
export function list(value: string, earlier: string[] = []): string[] {
  return [...earlier, ...value.split(',').map((item) => item.trim())].filter(Boolean);
}

export function wholeNumber(min: number, max = Infinity): (value: string) => number {
  return (value) => {
    const number = /^\s*\d+\s*$/.test(value) ? Number(value) : NaN;
    if (number >= min && number <= max) return number;
    const range = max === Infinity ? `of at least ${min}` : `from ${min} to ${max}`;
    throw new InvalidArgumentError(`Give a whole number ${range}.`);
  };
}

/** The text for `addHelpText('after', …)`. */
export function example(...lines: string[]): string {
  return `\nExample:\n${lines.map((line) => `  ${line}`).join('\n')}`;
}
