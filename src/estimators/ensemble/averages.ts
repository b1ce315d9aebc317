// Exponentially weighted means by asset. Each asset has its own clock, which stands still while it has no return.
import { rowView, zeros, type Matrix } from '../../numerics/matrix.js';
import { addressOf, changeInPlace } from '../../numerics/resident.js';
import { kernels } from '../../numerics/workspace.js';
import { OWN_HISTORY } from '../contract/short-history.js';
import type { Ages } from './availability.js';
import { selectRows } from './universe.js';

/** One row an asset, one column a half-life. */
export interface Averages {
  means: Matrix;
  /** The decayed number of periods behind each. */
  masses: Matrix;
}

export const decayOf = (halfLife: number): number => 0.5 ** (1 / halfLife);

export function startAverages(size: number, count: number): Averages {
  return { means: zeros(size, count), masses: zeros(size, count) };
}

export function selectAverages({ means, masses }: Averages, columns: readonly number[]): Averages {
  return { means: selectRows(means, columns), masses: selectRows(masses, columns) };
}

/** Takes into each column its values, which stand for so many periods. Zero periods are no value. */
export function absorb(
  { means, masses }: Averages,
  decays: readonly number[],
  values: readonly Float64Array[],
  periods: Float64Array,
): void {
  const { rows, cols } = means;
  changeInPlace(means.data, (mean) =>
    changeInPlace(masses.data, (mass) => {
      for (let k = 0; k < cols; k++)
        kernels.absorbMeans(
          mean + 8 * k,
          mass + 8 * k,
          cols,
          rows,
          decays[k],
          addressOf(values[k]),
          addressOf(periods),
        );
    }),
  );
}

/** Lets an asset's past count as so many periods at most, so that its means soon forget it. */
export function forget({ masses }: Averages, asset: number, periods: number): void {
  const own = rowView(masses, asset);
  own.forEach((mass, k) => (own[k] = Math.min(mass, periods)));
}

/** The square of the established assets' mean volatility, or one if none has a variance yet. */
function typicalVariance(variances: Float64Array, established: Float64Array): number {
  let total = 0;
  let count = 0;
  for (let i = 0; i < variances.length; i++)
    if (established[i] > 0 && variances[i] > 0) {
      total += Math.sqrt(variances[i]);
      count++;
    }
  return count > 0 ? (total / count) ** 2 : 1;
}

/**
 * Draws the variances of young assets towards the established ones', in place. The mean is geometric, so that a
 * pegged currency among stocks is soon seen for what it is, and is widened for the error that remains. The peers count as
 * `peerReturns` at first, and as none from `OWN_HISTORY` returns on.
 */
export function borrowFromPeers(
  variances: Float64Array,
  { seen, established, young }: Ages,
  peerReturns: number,
): Float64Array {
  if (young.length === 0) return variances;
  const typical = typicalVariance(variances, established);
  for (const i of young) {
    const share = (peerReturns / (peerReturns + seen[i])) * (1 - seen[i] / OWN_HISTORY);
    const own = seen[i] > 12 ? variances[i] + 1e-12 * typical : Math.max(variances[i], typical * 0.1 ** seen[i]);
    variances[i] = (1 + share * share) * own * Math.exp(share * Math.log(typical / own));
  }
  return variances;
}
