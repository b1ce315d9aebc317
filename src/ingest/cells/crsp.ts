// Two conventions of CRSP's files, which travel on into the files that are made from them.
import { option, say } from '../../core/advice.js';
import { listNames } from '../../core/errors.js';
import type { Panel } from '../../core/panel.js';
import { column } from '../../numerics/matrix.js';
import { range } from '../../numerics/vector.js';
import type { Report } from '../report.js';

/** A letter gives the reason that a return is missing. SAS writes a point before it. */
export const isReturnCode = (cell: string): boolean => /^\.?[A-EPST]$/.test(cell);

/** The same reasons as numbers, which no return that is not in percent can be. */
export const RETURN_CODES: readonly number[] = [-44, -55, -66, -77, -88, -99];

export const namesCrspPrice = (name: string): boolean => /^(alt|dl|dly|mth)?prc$/i.test(name);
export const namesCrspReturn = (name: string): boolean => /^(dl|dly|mth)?retx?$/i.test(name);

/** For each change of sign, whether the size stayed as it was. A level that crosses zero changes by its whole size. */
function signChanges(series: Float64Array): boolean[] {
  const prices = [...series].filter((price) => !Number.isNaN(price));
  return prices.flatMap((price, t) =>
    price * prices[t - 1] <= 0 ? Math.abs(Math.log(-price / prices[t - 1])) < 0.2 : [],
  );
}

/**
 * A minus marks the midpoint of bid and ask on a day without trades, and 0 a day without either. Evidence: the column
 * is `named` as CRSP's, or prices often change their sign and nearly always keep their size.
 */
export function dropMidpointSignsInPlace({ assets, values }: Panel, named: boolean, report: Report): void {
  const { data, cols } = values;
  const signed = new Set<number>();
  for (let k = 0; k < data.length; k++) if (data[k] < 0 || (named && data[k] === 0)) signed.add(k % cols);
  if (signed.size === 0) return;
  if (!named) {
    const changes = [...signed].flatMap((j) => signChanges(column(values, j)));
    if (changes.length < 4 || changes.filter(Boolean).length < 0.9 * changes.length) return;
  }
  for (let k = 0; k < data.length; k++) data[k] = named && data[k] === 0 ? NaN : Math.abs(data[k]);
  const names = listNames(range(cols).flatMap((j) => (signed.has(j) ? assets[j] : [])));
  const text = `A minus before a price of ${names} was taken to mark a bid–ask midpoint, as in CRSP, and dropped.`;
  report.note(named ? `${text} A price of 0 is missing.` : text);
  if (!named)
    report.warn(
      'negative-prices',
      say`${text} If the levels are truly negative, use ${option('returns', 'difference')}.`,
    );
}
