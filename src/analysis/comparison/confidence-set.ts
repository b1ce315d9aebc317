// The model confidence set of Hansen, Lunde and Nason (2011), as it is used in §4.2 of Poignard and Asai (2022),
// "High-dimensional sparse multivariate stochastic volatility models".
import type { Random } from '../../numerics/random.js';
import { addScaledInPlace, dot, mean, range, sum } from '../../numerics/vector.js';
import { dependenceLength, differential, varianceNoise } from './differential.js';

export interface ConfidenceSettings {
  /** Of the pairs' t statistics: the sum of their squares, or the largest in size. */
  statistic: 'semi-quadratic' | 'range';
  replications: number;
  blockLength?: number;
  horizon?: number;
}

/** A mean loss or a t statistic, with its value in each resample when the null hypothesis holds. */
interface Resampled {
  observed: number;
  draws: Float64Array;
}

interface Bootstrap {
  means: Resampled[];
  /** `pairs[i][j]`, for j < i, is the t statistic of loss i less loss j. */
  pairs: Resampled[][];
}

/** A difference in mean loss, and its error in each resample, over their bootstrap standard error. */
function standardise(first: Resampled, second: Resampled): Resampled {
  const gap = first.observed - second.observed;
  const errors = first.draws.map((error, draw) => error - second.draws[draw]);
  const deviation = Math.max(Math.sqrt(dot(errors, errors) / errors.length), 1e-10 * Math.abs(gap)) || 1;
  return { observed: gap / deviation, draws: errors.map((error) => error / deviation) };
}

/**
 * A circular block bootstrap, with the same blocks for every model. The standard errors rest on few blocks, and taking
 * them as known would drop good models too often. So each resampled t statistic gets a draw of that noise.
 */
function resample(losses: Float64Array[], blockLength: number, replications: number, random: Random): Bootstrap {
  const count = losses[0].length;
  const blocks = Math.max(2, Math.round(count / blockLength));
  const means = losses.map((series) => ({ observed: mean(series), draws: new Float64Array(replications) }));
  const running = losses.map((series, i) => {
    const totals = new Float64Array(count + blockLength + 1);
    for (let t = 0; t < count + blockLength; t++) totals[t + 1] = totals[t] + (series[t % count] - means[i].observed);
    return totals;
  });
  // The blocks need not fill the series exactly, so a mean is scaled to the variance of `count` rows.
  const divisor = Math.sqrt(blocks * blockLength * count);
  for (let draw = 0; draw < replications; draw++)
    for (let k = 0; k < blocks; k++) {
      const from = random.integer(count);
      running.forEach((totals, i) => (means[i].draws[draw] += (totals[from + blockLength] - totals[from]) / divisor));
    }
  const { bias, degreesOfFreedom } = varianceNoise(blockLength, count);
  const noise = (): number => Math.sqrt((bias * random.chiSquare(degreesOfFreedom)) / degreesOfFreedom);
  const pairs = means.map((first, i) =>
    means.slice(0, i).map((second) => {
      const { observed, draws } = standardise(first, second);
      return { observed, draws: draws.map((t) => t / noise()) };
    }),
  );
  return { means, pairs };
}

/** The p-value of equal ability among the models that remain, in ascending order, and the one to drop. */
function testEquality(
  { means, pairs }: Bootstrap,
  remaining: number[],
  { statistic, replications }: ConfidenceSettings,
): { pValue: number; worst: number } {
  const fold = (total: number, t: number): number => (statistic === 'range' ? Math.max(total, t * t) : total + t * t);
  const simulated = new Float64Array(replications);
  const worstPair = new Float64Array(means.length);
  let observed = 0;
  for (const [place, i] of remaining.entries())
    for (const j of remaining.slice(0, place)) {
      const { observed: t, draws } = pairs[i][j];
      observed = fold(observed, t);
      for (let draw = 0; draw < replications; draw++) simulated[draw] = fold(simulated[draw], draws[draw]);
      worstPair[i] = Math.max(worstPair[i], t);
      worstPair[j] = Math.max(worstPair[j], -t);
    }
  const average = { observed: mean(remaining.map((i) => means[i].observed)), draws: new Float64Array(replications) };
  for (const i of remaining) addScaledInPlace(average.draws, 1 / remaining.length, means[i].draws);
  const blame = remaining.map((i) => (statistic === 'range' ? worstPair[i] : standardise(means[i], average).observed));
  const beyond = sum(simulated.map((value) => Number(value >= observed)));
  return { pValue: (beyond + 1) / (replications + 1), worst: remaining[blame.indexOf(Math.max(...blame))] };
}

/** Each model's p-value: it belongs to the set of confidence 1 − α if that is above α. Tied models share one. */
export function confidenceSet(
  losses: Float64Array[],
  settings: ConfidenceSettings,
  random: Random,
): { pValues: number[]; blockLength: number } {
  const twins = range(losses.length);
  let longest = 1;
  for (let i = 0; i < losses.length; i++)
    for (let j = 0; j < i; j++) {
      const gap = differential(losses[i], losses[j]);
      if (gap.tied) twins[i] = twins[j];
      longest = Math.max(longest, dependenceLength(gap, settings.horizon ?? 1));
    }
  const blockLength = Math.min(settings.blockLength ?? longest, Math.floor(losses[0].length / 2));
  const bootstrap = resample(losses, blockLength, settings.replications, random);
  const pValues = losses.map(() => 1);
  for (let remaining = [...new Set(twins)], highest = 0; remaining.length > 1;) {
    const { pValue, worst } = testEquality(bootstrap, remaining, settings);
    pValues[worst] = highest = Math.max(highest, pValue);
    remaining = remaining.filter((i) => i !== worst);
  }
  return { pValues: twins.map((i) => pValues[i]), blockLength };
}
