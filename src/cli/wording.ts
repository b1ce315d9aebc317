// The API's advice in the words of the command line.
import { holdingsOptionsSchema } from '../ingest/holdings/options.js';
import { readOptionsSchema } from '../ingest/options.js';
import { flagOf } from './arguments.js';

const QUERY = [...Object.keys({ ...readOptionsSchema.shape, ...holdingsOptionsSchema.shape }), 'missingValues'];
const FIELDS = 'missing|kind|unit|form|method|onSuspect|extraAssets';
const BARE = 'asOf|minWeight|maxWeight|longOnly|targetReturn|expectedReturns|refitEvery|periodsPerYear';

/** `"a" or "b"` and `"a", which …, or to "b"` after a field. */
const VALUES = '("[\\w-]+"(?:(?: or |, which [^,]+, or to )"[\\w-]+")*)';

const withValues = (_: string, key: string, values: string): string =>
  values.replace(/(?:(?<=or )to )?"([\w-]+)"/g, `${flagOf(key)} $1`);

const PHRASES: [string | RegExp, string][] = [
  ['Name every asset of the model, with null for a missing value, or', 'Give every asset of the model a column, or'],
  ['set "revise" to correct', 'use --revise to correct'],
  [
    /so "missing" cannot be "allow". Use "skip" or "impute"/,
    'so --missing cannot be allow. Use --missing skip or --missing impute',
  ],
  ['Send positions in place of weights', 'Give money in place of weights'],
  ['"mean": "sample"', '--mean sample'],
  ['under the same alias', 'with the same --save or --alias'],
  ['If they are wrong, revise them', 'If they are wrong, send the right values with covaria update --revise'],
  ['Use version', 'Use --version'],
  ['asOf or version', 'asOf or --version'],
  [/matrix=(\w+) needs/, '--csv $1 needs'],
  ['Fit it again, and keep them with save({ history: true })', 'Fit it again with --save'],
  ['Use a new key', 'Use another --key'],
  ['This Idempotency-Key', 'This --key'],
  [/(?<=Invalid request: |; )(level|horizon|seed|window|alias|version|limit|kind|label):/g, '--$1:'],
];

/** dateOrder=dmy is --date-order dmy. A name in quotes stays as it is. */
export function inFlagWords(message: string): string {
  return PHRASES.reduce((text, [phrase, flags]) => text.replace(phrase, flags), message)
    .replace(
      new RegExp(`\\b([Ss])et "?(?:data\\.)?(${FIELDS}|gaps|constantAssets)"? to ${VALUES}`, 'g'),
      (_, s: string, key: string, values: string) => `${s === 'S' ? 'Use' : 'use'} ${withValues(_, key, values)}`,
    )
    .replace(new RegExp(`(?:\\b[Tt]he )?"?\\b(${FIELDS})(?:":)? ${VALUES}`, 'g'), withValues)
    .replace(
      new RegExp(`(?<![\\w"=])(${QUERY.join('|')})=(\\w*)`, 'g'),
      (_, key: string, value: string) => `${flagOf(key)}${value && ` ${value}`}`,
    )
    .replace(
      /\bdata\.(gaps|assets|constantAssets|from|to)\b(?: "([\w-]+)")?/g,
      (_, key: string, value?: string) => `${flagOf(key)}${value ? ` ${value}` : ''}`,
    )
    .replace(new RegExp(`(?<![\\w".])(${BARE})(?![\\w"])`, 'g'), flagOf);
}
