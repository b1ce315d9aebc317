// How far Markov chains can be trusted (Gelman et al., Bayesian Data Analysis, 3rd edition, §11.4 and §11.5).
import { dot, mean } from './vector.js';

export interface ChainDiagnostics {
  /** Split R-hat: the spread of all draws over the spread within half-chains. Near 1 once they agree. */
  rHat: number;
  /** How many independent draws would know the mean as well. At most the number of draws. */
  effectiveSampleSize: number;
}

/** Diagnoses one quantity from chains of equal length, each of at least four draws. A constant has R-hat 1. */
export function diagnoseChains(chains: readonly Float64Array[]): ChainDiagnostics {
  const length = Math.floor(chains[0].length / 2);
  if (length < 2) throw new RangeError('A chain needs at least four draws.');
  const halves = chains.flatMap((chain) => [chain.subarray(0, length), chain.subarray(chain.length - length)]);
  const draws = halves.length * length;
  if (halves.every((half) => half.every((value) => value === chains[0][0])))
    return { rHat: 1, effectiveSampleSize: draws };

  const means = halves.map(mean);
  const centred = halves.map((half, c) => half.map((value) => value - means[c]));
  const autocovariance = (lag: number): number =>
    mean(centred.map((half) => dot(half.subarray(lag), half))) / (length - 1);
  const grandMean = mean(means);
  const within = autocovariance(0);
  const between = (mean(means.map((value) => (value - grandMean) ** 2)) * halves.length) / (halves.length - 1);
  const total = (within * (length - 1)) / length + between;

  // Geyer's initial monotone sequence: sums of adjacent autocorrelations are positive and fall, until noise takes over.
  const autocorrelation = (lag: number): number => 1 - (within - autocovariance(lag)) / total;
  let time = -1;
  for (let lag = 0, pair = Infinity; lag + 1 < length; lag += 2) {
    pair = Math.min(pair, autocorrelation(lag) + autocorrelation(lag + 1));
    if (pair <= 0) break;
    time += 2 * pair;
  }
  return { rHat: Math.sqrt(total / within), effectiveSampleSize: draws / Math.max(1, time) };
}
