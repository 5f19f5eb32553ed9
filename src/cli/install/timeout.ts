import type { Option } from 'commander';
import { setting, wholeNumber } from '../options';

export function timeoutOption(): Option {
  return setting('--timeout <seconds>', 'how long to wait for each answer')
    .argParser(wholeNumber(1, 3600))
    .default(15);
}
