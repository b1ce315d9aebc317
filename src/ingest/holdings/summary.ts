// A book's lines, summed by asset, and what was left out of them.
import { listNames, warning, type Warning } from '../../core/errors.js';
import type { Holding } from '../../core/holding.js';
import { sum } from '../../numerics/vector.js';
import { counted } from '../report.js';
import { groupBy } from './line.js';
import type { Holdings } from './options.js';

/** A holding's exposure, or its value if it is cash, as far as the file alone gives it. */
export function exposureOf({
  type,
  amount,
  quantity = NaN,
  multiplier = 1,
  price = NaN,
  delta = 1,
  currency,
}: Holding): number {
  return (
    (type !== 'option' && amount !== undefined ? amount : quantity * multiplier * price * delta) *
    (currency === 'GBp' ? 0.01 : 1)
  );
}

/** `exposures` has each line's exposure, or its value if it is cash. */
export function sumByAsset(
  holdings: readonly Holding[],
  exposures: ArrayLike<number>,
  groupTag?: string,
): Pick<Holdings, 'amounts' | 'cash'> {
  const lines = holdings.map(({ asset, tags }, k) => ({
    asset,
    amount: exposures[k],
    group: groupTag && tags?.[groupTag],
  }));
  const amounts = [
    ...groupBy(
      lines.filter(({ asset }) => asset !== undefined),
      ({ asset = '' }) => asset,
    ),
  ].map(([asset, own]) => {
    const groups = [...new Set(own.flatMap(({ group }) => group ?? []))];
    return { asset, amount: sum(own.map(({ amount }) => amount)), ...(groups.length === 1 && { group: groups[0] }) };
  });
  return { amounts, cash: sum(lines.filter(({ asset }) => asset === undefined).map(({ amount }) => amount)) };
}

type LeftOut = NonNullable<Holdings['leftOut']>;

export function leftOutWarning({ lines, shareOfGross }: LeftOut, omitted: readonly Holding[]): Warning {
  const size = shareOfGross === null ? 'an unknown share' : `${Number((100 * shareOfGross).toPrecision(3))}%`;
  const names = listNames([...new Set(lines.map(({ name, place }) => name.slice(0, 60) || place))]);
  const options = omitted.some(({ type }) => type === 'option')
    ? ' An option may bear far more risk than its value.'
    : '';
  return warning(
    'positions-left-out',
    `The figures leave out ${counted(lines.length, 'line')}, with ${size} of the gross: ${names}.${options}`,
  );
}
