// From the scores of each day to a model's figures, its series, and the tests between models.
import type { Random } from '../../numerics/random.js';
import { mean, sum } from '../../numerics/vector.js';
import { confidenceSet } from '../comparison/confidence-set.js';
import { testCoverage } from '../comparison/coverage.js';
import { dieboldMariano } from '../comparison/diebold-mariano.js';
import { LOSS_NAMES, type LossName } from '../losses.js';
import { cumulativeReturns, joinHoldings, performanceOf, type Holdings } from './holdings.js';
import type { BacktestOptions } from './options.js';
import type { BacktestResult, ScoredModel, Series } from './result.js';
import type { Scores } from './stretch.js';

export function joinScores(parts: Scores[]): Scores {
  return {
    logScore: parts.flatMap(({ logScore }) => logScore),
    gaussianLogScore: parts.flatMap(({ gaussianLogScore }) => gaussianLogScore),
    valueAtRisk: parts.flatMap(({ valueAtRisk }) => valueAtRisk),
    loss: parts.flatMap(({ loss }) => loss),
    breach: parts.flatMap(({ breach }) => breach),
    losses: LOSS_NAMES.map((_, k) => parts.flatMap(({ losses }) => losses[k])),
    minVariance: joinHoldings(parts.map(({ minVariance }) => minVariance)),
    targetReturn: joinHoldings(parts.map(({ targetReturn }) => targetReturn).filter(({ first }) => first)),
    missedTargets: sum(parts.map(({ missedTargets }) => missedTargets)),
    warnings: parts.flatMap(({ warnings }) => warnings),
  };
}

export function summariseScores(scores: Scores, options: BacktestOptions): Partial<ScoredModel> {
  const { horizon, portfolio, valueAtRisk } = options;
  // Breaches of forecasts that overlap are dependent even under the true model.
  const breached = scores.breach.filter((_, t) => t % horizon === 0).map(Boolean);
  const losses = Object.fromEntries(LOSS_NAMES.map((name, k) => [name, mean(scores.losses[k])]));
  return {
    logScore: mean(scores.logScore),
    gaussianLogScore: mean(scores.gaussianLogScore),
    minVariance: performanceOf(scores.minVariance, options),
    targetReturn: portfolio.targetReturn === undefined ? undefined : performanceOf(scores.targetReturn, options),
    valueAtRisk: valueAtRisk ? { ...valueAtRisk, ...testCoverage(breached, valueAtRisk.level) } : undefined,
    losses: scores.losses[0].length > 0 ? (losses as Record<LossName, number>) : undefined,
  };
}

function toColumns(prefix: string, series: Record<string, number[]>): Series['columns'] {
  return Object.entries(series)
    .filter(([, values]) => values.length > 0)
    .map(([name, values]) => ({ name: `${prefix}.${name}`, values: Float64Array.from(values) }));
}

export function holdingColumns(prefix: string, holdings: Holdings, options: BacktestOptions): Series['columns'] {
  const { returns, turnover } = holdings;
  return toColumns(prefix, { return: returns, turnover, cumulativeReturn: cumulativeReturns(holdings, options) });
}

export function scoreColumns(label: string, scores: Scores, options: BacktestOptions): Series['columns'] {
  const { logScore, gaussianLogScore, valueAtRisk, loss, breach, losses } = scores;
  return [
    ...toColumns(label, { logScore, gaussianLogScore, valueAtRisk, loss, breach }),
    ...holdingColumns(`${label}.minVariance`, scores.minVariance, options),
    ...holdingColumns(`${label}.targetReturn`, scores.targetReturn, options),
    ...toColumns(`${label}.losses`, Object.fromEntries(LOSS_NAMES.map((name, k) => [name, losses[k]]))),
  ];
}

export function compareModels(
  models: { label: string; scores: Scores }[],
  { comparison, horizon }: BacktestOptions,
  random: Random,
): Pick<BacktestResult, 'dieboldMariano' | 'confidenceSet'> {
  const { loss, level, statistic, replications, lags } = comparison;
  const losses = models.map(({ scores }) =>
    loss === 'squared-return'
      ? Float64Array.from(scores.minVariance.returns, (value) => value * value)
      : Float64Array.from(loss === 'log-score' ? scores.logScore : scores.gaussianLogScore, (score) => -score),
  );
  const pairs = models.flatMap(({ label: first }, i) =>
    models.flatMap(({ label: second }, j) =>
      j > i ? [{ first, second, ...dieboldMariano(losses[i], losses[j], { horizon, lags }) }] : [],
    ),
  );
  const set = confidenceSet(losses, { ...comparison, horizon }, random);
  const pValues = models.map(({ label }, i) => ({ label, pValue: set.pValues[i] }));
  const included = pValues.filter(({ pValue }) => pValue > 1 - level).map(({ label }) => label);
  return {
    dieboldMariano: { loss, pairs },
    confidenceSet: { loss, level, statistic, replications, blockLength: set.blockLength, included, pValues },
  };
}
