// What learning makes of a wild return: a bad price must not take it over, and a real move must not be lost.
import { sumEntries } from '../../numerics/elementwise.js';
import { openWorkspace } from '../../numerics/workspace.js';
import type { Restricted } from './blend.js';
import type { On } from './settings.js';

type Rules = On<'outliers'>;

/**
 * The assets that have changed for good, as when a peg breaks. A split is one wild return, and a bad price is two that
 * cancel. `shocks` holds each asset's last return if that was wild, and is changed in place.
 */
export function findBreaks(
  shocks: Float64Array,
  returns: Float64Array,
  deviations: Float64Array,
  rules: Rules['break'],
): number[] {
  const broken: number[] = [];
  for (let i = 0; rules && i < returns.length; i++) {
    if (Number.isNaN(returns[i])) continue;
    const [size, shock] = [Math.abs(returns[i]) / deviations[i], shocks[i]];
    if (shock !== 0 && size > rules.second && Math.abs(shock + returns[i]) > Math.abs(shock) / 2) broken.push(i);
    shocks[i] = shock === 0 && size > rules.first ? returns[i] : 0;
  }
  return broken;
}

/**
 * The core's returns, without one asset's error if that stands out from all the others: at k times the bound, 1/k of the
 * bound is left of it. `r` multiplies the blend.
 */
export function cutSpike(
  part: Restricted,
  core: Float64Array,
  returns: Float64Array,
  r: number,
  rules: Rules['spike'],
): Float64Array {
  const others = sumEntries(core) - 1;
  if (!rules || others < 1) return returns;
  const worst = part.worst(returns);
  const { mean, variance } = part.predict(worst, returns);
  const square = (returns[worst] - mean) ** 2 / variance;
  if (!(square > r * rules.least ** 2)) return returns;
  const rest = (part.innerProducts([returns]).data[0] - square) / others;
  const most = Math.max(r * rules.least ** 2, rest * rules.times ** 2);
  if (square <= most) return returns;
  const cut = openWorkspace().copy(returns);
  cut[worst] = mean + (returns[worst] - mean) * (most / square);
  return cut;
}
