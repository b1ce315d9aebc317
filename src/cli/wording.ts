// The API's advice in the words of the command line.
import { reword, toAdvised, type Advice, type Text } from '../core/advice.js';
import { flagOf } from './arguments.js';

/** Options that are not the flag of their own name. */
const OTHERWISE: Partial<Record<string, string>> = {
  'Idempotency-Key': '--key',
  matrix: '--csv',
  history: '--save',
  weights: 'weights',
  positions: 'money',
  holdings: 'the book',
  scenarios: '--scenario',
};

function asFlag({ option, values = [] }: Advice): string {
  const [first, ...rest] = option.split('.');
  const each = (word: (value?: string) => string): string =>
    values.length > 0 ? values.map(word).join(' or ') : word();
  const setting = (key: string) => (value?: string) => (value === undefined ? key : `${key}=${value}`);
  if (first === 'model' && rest.length > 0) return `the model’s ${each(setting(rest.join('.')))}`;
  if (first === 'books' && rest.length > 0) return each(setting(`--book-option ${rest[rest.length - 1]}`));
  if (first !== 'data' && rest.length > 0) return each(setting(`--set ${option}`));
  const flag = OTHERWISE[option] ?? flagOf(rest[0] ?? first);
  return each((value) =>
    value === 'false'
      ? flag.replace('--', '--no-')
      : value === undefined || value === 'true'
        ? flag
        : `${flag} ${value}`,
  );
}

/** dateOrder=dmy is --date-order dmy. */
export const inFlagWords = (text: Text): string => reword(toAdvised(text), asFlag);
