// Two companies on two exchanges may share a ticker. Their lines must not be summed as one asset's.
import { option, say } from '../../core/advice.js';
import { codedError } from '../../core/errors.js';
import { fold } from '../layout/words.js';
import { quote } from '../report.js';
import { groupBy, keyOf, labelIn, placeOf, type FileLine } from './line.js';
import type { Names } from './names.js';
import { wordsOf } from './words.js';

const SECURITY_CODE = /^(?:[A-Z]{2}[A-Z\d]{9}\d|\d{3}[A-Z\d]{5}\d|[A-Z\d]{6}\d)$/;
const FILLER =
  /^(?:the|inc|incorporated|corp|corporation|co|company|ltd|limited|com|common|stock|shares?|ord|new|class|cl|and)$/;

const coreOf = (text: string): string =>
  wordsOf(text)
    .filter((word) => !FILLER.test(word))
    .join('');
const differIn = (a: FileLine, b: FileLine, role: 'market' | 'currency'): boolean =>
  a.table.withRole(role).some((column) => fold(labelIn(a, column)) !== fold(labelIn(b, column)));

/** Evidence: their codes; their descriptions, of which one may be cut short; or else their prices. */
function differ(a: FileLine, b: FileLine): boolean {
  if (a.table !== b.table) return false;
  const [codesA, codesB] = [a, b].map(
    ({ codes }) => codes.filter((code) => SECURITY_CODE.test(code)).sort((x, y) => y.length - x.length)[0],
  );
  if (codesA && codesA.length === codesB?.length) return codesA !== codesB;
  const [textA, textB] = [a, b].map(({ descriptions }) => descriptions[0] ?? '');
  const [coreA, coreB] = [textA, textB].map(coreOf);
  const apart = differIn(a, b, 'market');
  if (coreA && coreB)
    return apart || differIn(a, b, 'currency')
      ? fold(textA) !== fold(textB)
      : !coreA.startsWith(coreB) && !coreB.startsWith(coreA);
  const [priceA, priceB] = [a, b].map(({ table, row, columns }) => table.number(row, columns.price));
  return apart && !(Math.abs(priceA / priceB - 1) < 0.1);
}

export function refuseSharedNames(lines: readonly FileLine[], names: Names): void {
  const told = (line: FileLine): boolean => [...line.descriptions, ...line.codes].some((text) => names.mapped(text));
  const spot = lines.filter((line) => line.type === 'spot' && names.has(line.asset) && line.size !== 0 && !told(line));
  for (const [first, ...rest] of groupBy(spot, ({ asset = '', name }) =>
    names.mapped(name) ? `${asset}\n${name}` : asset,
  ).values()) {
    const other = rest.find((line) => differ(first, line));
    if (!other) continue;
    const shown = (line: FileLine): string =>
      `${quote([line.descriptions[0], ...line.codes].filter(Boolean).join(' ') || line.label)} in ${placeOf(line)}`;
    const telling = first.table.withRole('description', 'code', 'market').map(({ key }) => key);
    throw codedError(
      'ambiguous-layout',
      say`${quote(first.label)} stands for two securities: ${shown(first)} and ${shown(other)}. Leave out the one that is not the model’s, with ${option('exclude', keyOf(other))} or ${option('exclude', keyOf(first))}, or give each its asset with ${option('names')}. Only if they are one, use ${option('ignore', telling.join())}.`,
      { assets: [first.label] },
    );
  }
}
