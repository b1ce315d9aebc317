// Paths of one portfolio's return, along which its volatility moves.
import type { Component } from '../../estimators/contract/predictive.js';
import type { Random } from '../../numerics/random.js';
import { scaleMoments } from '../../numerics/skew-student.js';
import { clamp, mean } from '../../numerics/vector.js';

/** A path's variance stays within these multiples of the forecast's, or one wild path in thousands would be the shortfall. */
const VARIANCE_BOUNDS = [0.01, 100] as const;
const PILOT_DRAWS = 50_000;

/** How a shock of z deviations changes the next variance, and what share of a change lasts into each further period. */
export interface Response {
  variance(z: number): number;
  persistence: number;
}

/** For each path, over all its periods. The first has variance 1, and the others mean 1. */
export interface Paths {
  periods: number;
  totals: Float64Array;
  /** The variance of what the portfolio's own shocks leave unexplained in other series. */
  spreads: Float64Array;
  /** The sum of the squared returns. */
  squares: Float64Array;
}

/** Each call draws a shock. `spread` is then the square of the scale that it shares with all other series. */
function shocksOf(parts: readonly Component[], random: Random): { draw(): number; spread: number } {
  let total = 0;
  const reached = parts.map(({ weight }) => (total += weight));
  const scales = parts.map(({ degreesOfFreedom: nu, skew }) =>
    nu && skew ? scaleMoments(nu) : { mean: 0, deviation: 1 },
  );
  const pickPart = (): number => {
    const chance = total * random.uniform();
    let [low, high] = [0, parts.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (reached[middle] < chance) low = middle + 1;
      else high = middle;
    }
    return low;
  };
  return {
    spread: 1,
    draw(): number {
      const k = parts.length > 1 ? pickPart() : 0;
      const { mean: centre, deviation, degreesOfFreedom: nu, skew = 0 } = parts[k];
      const scale = nu ? Math.sqrt((nu - 2) / random.chiSquare(nu)) : 1;
      this.spread = (deviation * scale) ** 2;
      const tilt = (skew * (scale - scales[k].mean)) / scales[k].deviation;
      return centre + deviation * (tilt + scale * Math.sqrt(1 - skew * skew) * random.normal());
    },
  };
}

/** `parts` are one period's, standardised. The variance follows m ← 1 + φ(m − 1) + m·impact(z), which for a GARCH is exact. */
export function drawPaths(
  parts: readonly Component[],
  periods: number,
  count: number,
  random: Random,
  response?: Response,
): Paths {
  const { variance, persistence } = response ?? { variance: (): number => 1, persistence: 0 };
  const pilot = shocksOf(parts, random.split('pilot'));
  const usual = response ? mean(Float64Array.from({ length: PILOT_DRAWS }, () => variance(pilot.draw()))) : 1;
  const shocks = shocksOf(parts, random.split('paths'));
  const [totals, spreads, squares] = [0, 1, 2].map(() => new Float64Array(count));
  const [least, most] = VARIANCE_BOUNDS;
  let expected = 0;
  for (let path = 0; path < count; path++)
    for (let t = 0, level = 1; t < periods; t++) {
      const z = shocks.draw();
      totals[path] += Math.sqrt(level) * z;
      spreads[path] += level * shocks.spread;
      squares[path] += level * z * z;
      expected += level / count;
      level = clamp(1 + persistence * (level - 1) + level * (variance(z) / usual - 1), least, most);
    }
  return {
    periods,
    totals: totals.map((total) => total / Math.sqrt(expected)),
    spreads: spreads.map((spread) => spread / expected),
    squares: squares.map((square) => square / expected),
  };
}
