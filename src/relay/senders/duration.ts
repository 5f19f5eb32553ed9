const UNITS: [RegExp, number][] = [
  [/^ms$/, 0.001],
  [/^(s|secs?|seconds?)$/, 1],
  [/^(m|mins?|minutes?)$/, 60],
  [/^(h|hrs?|hours?)$/, 3600],
  [/^(d|days?)$/, 86400],
  [/^(w|weeks?)$/, 7 * 86400],
];

/** The seconds in `90`, `1h30m` or `2 days`. */
export function parseDuration(text: string): number | undefined {
  if (!text || text.length > 64) return undefined;
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text);
  let seconds = 0;
  const rest = text
    .toLowerCase()
    .replace(/(\d+(?:\.\d+)?)\s*([a-z]+)[\s,]*/g, (_term, count: string, unit: string) => {
      seconds += Number(count) * (UNITS.find(([names]) => names.test(unit))?.[1] ?? NaN);
      return '';
    });
  return rest || Number.isNaN(seconds) ? undefined : seconds;
}
