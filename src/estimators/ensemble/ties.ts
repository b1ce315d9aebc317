// Assets that others replicate: an index and its members, a cross rate and its legs, two classes of a share. Scaling each
// asset by its own volatility breaks such a tie. Where the blend has overstated the hedge for that reason, the replica
// is forecast as its sources plus a tracking error.
import { clamp } from '../../numerics/vector.js';
import type { Observation } from './availability.js';
import { decayOf } from './averages.js';
import type { Blend, Hedge } from './blend.js';
import { NEXT, remainingOfAverage, type StepsAhead } from './horizon.js';
import { addToScore, type Score } from './score.js';
import type { On, Settings } from './settings.js';

export interface Tie extends Hedge {
  /** The mean of the tracking error. */
  offset: number;
  /** A fast and a slow mean of the squared tracking error. */
  fast: number;
  slow: number;
  /** The part of that variance that is noise in the prices, which does not add up over time. Below zero if errors persist. */
  noise: number;
  /** Whether it may be only a calm spell: it shows in the latest rows alone, or looks like a currency peg. */
  doubtful: boolean;
  /** Out of sample: the moving mean of the squared tracking error over the blend's variance for it, and its rows. */
  record: { surprise: number; mass: number };
}

const FAST_SHARE = 0.5;
const MOST_NOISE = 0.98;

/** Whether the blend has plainly overstated its hedge. */
function isInUse({ doubtful, record: { surprise, mass } }: Tie, { overstated }: On<'ties'>): boolean {
  return surprise < Math.min(overstated[Number(doubtful)], Math.exp(-6 / Math.sqrt(mass)));
}

export function tiesInUse({ ties, settings: { ties: rules } }: { ties: Tie[]; settings: Settings }): Tie[] {
  return rules ? ties.filter((tie) => isInUse(tie, rules)) : [];
}

/** For one row, on average over the steps. */
export function trackingVariance({ fast, slow, noise }: Tie, steps: StepsAhead, { halfLives }: On<'ties'>): number {
  const count = steps.last - steps.first + 1;
  const variance = slow + FAST_SHARE * remainingOfAverage(halfLives[0], steps) * (fast - slow);
  return variance - (Math.min(noise, MOST_NOISE * variance) * (count - 1)) / count;
}

function trackingError({ replica, sources, weights, offset }: Tie, row: Float64Array): number {
  let replicated = 0;
  for (let k = 0; k < sources.length; k++) replicated += weights[k] * row[sources[k]];
  return row[replica] - replicated - offset;
}

/** The last argument holds the decays of the two means. */
function absorbTrackingError(tie: Tie, squared: number, [fast, slow]: number[]): void {
  const square = clamp(squared, 1e-6 * tie.slow, 400 * Math.max(tie.fast, tie.slow));
  tie.fast += (1 - fast) * (square - tie.fast);
  tie.slow += (1 - slow) * (square - tie.slow);
}

/** A new tie, whose tracking error starts at this variance and has then had these squares. */
export function followTie(
  found: Hedge & Pick<Tie, 'noise' | 'doubtful'>,
  variance: number,
  squares: Float64Array,
  { halfLives }: On<'ties'>,
): Tie {
  const tie = { ...found, offset: 0, fast: variance, slow: variance, record: { surprise: 1, mass: 0 } };
  const decays = halfLives.map(decayOf);
  for (let t = 0; t < squares.length; t++) absorbTrackingError(tie, squares[t], decays);
  return tie;
}

/** Learns from each tie whose assets' returns all cover the span, and adds those in use to the score. `r` multiplies the blend. */
export function observeTies(
  ties: Tie[],
  { returns, periods }: Observation,
  span: number,
  blend: Blend,
  r: number,
  score: Score,
  settings: On<'ties'>,
): void {
  const decays = settings.halfLives.map(decayOf);
  for (const tie of ties) {
    if (periods[tie.replica] !== span || tie.sources.some((j) => periods[j] !== span)) continue;
    const error = trackingError(tie, returns);
    if (isInUse(tie, settings)) {
      const variance = trackingVariance(tie, NEXT, settings);
      addToScore(score, tie.replica, error, variance);
    }
    const stated = r * blend.varianceOf(tie);
    const { record } = tie;
    record.mass = decays[1] * record.mass + 1;
    record.surprise += (Math.min(error ** 2 / stated, 100) - record.surprise) / record.mass;
    absorbTrackingError(tie, error * error, decays);
  }
}

/** Ties found again keep their records, also where another of their assets has become the replica. */
export function renewTies(earlier: Tie[], found: Tie[]): Tie[] {
  return found.map((tie) => {
    const before =
      earlier.find(({ replica }) => replica === tie.replica) ??
      earlier.find(({ replica, sources }) => sources.includes(tie.replica) && tie.sources.includes(replica));
    return before ? { ...tie, record: { ...before.record } } : tie;
  });
}

/** The ties whose assets all remain, at their new positions. */
export function selectTies(ties: Tie[], columns: readonly number[]): Tie[] {
  return ties
    .map((tie) => ({
      ...tie,
      replica: columns.indexOf(tie.replica),
      sources: tie.sources.map((j) => columns.indexOf(j)),
    }))
    .filter(({ replica, sources }) => replica >= 0 && !sources.includes(-1));
}
