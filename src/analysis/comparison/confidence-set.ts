// The model confidence set of Hansen, Lunde and Nason (2011), as Poignard and Asai use it in their §4.2.
import type { Random } from '../../numerics/random.js';
import { dot, mean, range, sum } from '../../numerics/vector.js';
import { dependenceLength, differential } from './differential.js';

export interface ConfidenceSettings {
  /** Of the pairs' t statistics: the sum of their squares, or the largest in size. */
  statistic: 'semi-quadratic' | 'range';
  replications: number;
  blockLength?: number;
  horizon?: number;
}

/** A mean loss, and how far each resample's mean falls from it. */
interface Resampled {
  mean: number;
  errors: Float64Array;
}

/** A circular block bootstrap. Every model sees the same resamples. */
function resample(losses: Float64Array[], blockLength: number, replications: number, random: Random): Resampled[] {
  const count = losses[0].length;
  const models = losses.map((series) => {
    const average = mean(series);
    const running = new Float64Array(count + blockLength + 1);
    for (let t = 0; t < count + blockLength; t++) running[t + 1] = running[t] + (series[t % count] - average);
    return { mean: average, running, errors: new Float64Array(replications) };
  });
  for (let draw = 0; draw < replications; draw++)
    for (let filled = 0; filled < count; filled += blockLength) {
      const from = random.integer(count);
      const to = from + Math.min(blockLength, count - filled);
      for (const { running, errors } of models) errors[draw] += (running[to] - running[from]) / count;
    }
  return models;
}

/** The t statistic of a difference in mean loss, and its values in the resamples. */
function studentise(first: Resampled, second: Resampled): Resampled {
  const gap = first.mean - second.mean;
  const errors = first.errors.map((error, draw) => error - second.errors[draw]);
  const deviation = Math.max(Math.sqrt(dot(errors, errors) / errors.length), 1e-10 * Math.abs(gap)) || 1;
  return { mean: gap / deviation, errors: errors.map((error) => error / deviation) };
}

/** The p-value of equal ability among the models, and the position of the one to drop. */
function testEquality(models: Resampled[], { statistic, replications }: ConfidenceSettings): [number, number] {
  const fold = (total: number, t: number): number => (statistic === 'range' ? Math.max(total, t * t) : total + t * t);
  const simulated = new Float64Array(replications);
  const worstPair = new Float64Array(models.length);
  let observed = 0;
  for (let i = 0; i < models.length; i++)
    for (let j = 0; j < i; j++) {
      const { mean: t, errors } = studentise(models[i], models[j]);
      observed = fold(observed, t);
      for (let draw = 0; draw < replications; draw++) simulated[draw] = fold(simulated[draw], errors[draw]);
      worstPair[i] = Math.max(worstPair[i], t);
      worstPair[j] = Math.max(worstPair[j], -t);
    }
  const average = {
    mean: mean(models.map((model) => model.mean)),
    errors: simulated.map((_, draw) => mean(models.map(({ errors }) => errors[draw]))),
  };
  const blame = statistic === 'range' ? [...worstPair] : models.map((model) => studentise(model, average).mean);
  const beyond = sum(simulated.map((value) => Number(value >= observed)));
  return [(beyond + 1) / (replications + 1), blame.indexOf(Math.max(...blame))];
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
  const resampled = resample(losses, blockLength, settings.replications, random);
  const remaining = [...new Set(twins)];
  const pValues = losses.map(() => 1);
  for (let highest = 0; remaining.length > 1;) {
    const [pValue, worst] = testEquality(
      remaining.map((i) => resampled[i]),
      settings,
    );
    highest = Math.max(highest, pValue);
    pValues[remaining.splice(worst, 1)[0]] = highest;
  }
  return { pValues: twins.map((i) => pValues[i]), blockLength };
}
