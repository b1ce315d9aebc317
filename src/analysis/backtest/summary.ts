// From the scores of each day to a model's figures, and the tests between models.
import type { Random } from '../../numerics/random.js';
import { mean } from '../../numerics/vector.js';
import { confidenceSet } from '../comparison/confidence-set.js';
import { dieboldMariano } from '../comparison/diebold-mariano.js';
import { LOSS_NAMES, type LossName } from '../losses.js';
import { calibrationOf, type RiskRecord } from './calibration.js';
import type { FixedPortfolios } from './fixed-portfolios.js';
import { accountingOf, performanceOf, spansPerYear, type Accounting } from './holdings.js';
import type { BacktestOptions } from './options.js';
import type { Active, BacktestResult, RiskTests, ScoredModel } from './result.js';
import { exposedRisk, type PortfolioKind, type Scores } from './scores.js';

/** A portfolio that is its benchmark has no active risk to record, and counts as 0. */
function trackingOf({ loss, volatility }: RiskRecord, accounting: Accounting): Active {
  const annual = (values: number[], power: number): number =>
    spansPerYear(accounting) * mean(values.map((value) => (value || 0) ** power));
  return {
    mean: 0 - annual(loss, 1),
    trackingError: Math.sqrt(annual(loss, 2)),
    statedTrackingError: Math.sqrt(annual(volatility, 2)),
  };
}

export function summariseScores(
  scores: Scores,
  { books, assetsScored }: FixedPortfolios,
  options: BacktestOptions & Accounting,
): Partial<ScoredModel> {
  const { horizon, portfolio, valueAtRisk } = options;
  const dailyMean = (values: number[]): number => mean(values.filter((_, t) => assetsScored[t] > 0));
  const judge = (record: RiskRecord): RiskTests => calibrationOf(record, horizon, valueAtRisk?.level);
  const coverage = judge(exposedRisk(scores, options)).valueAtRisk;
  const losses = Object.fromEntries(LOSS_NAMES.map((name, k) => [name, dailyMean(scores.losses[k])]));
  const ownBooks = books.map((book, k) => ({
    label: book.label,
    ...performanceOf(book.holdings, accountingOf(book, options)),
    ...judge(scores.risk.books[k]),
  }));
  const held = (kind: PortfolioKind): ScoredModel['minVariance'] => ({
    ...performanceOf(scores[kind], options),
    ...judge(scores.risk[kind]),
    ...(portfolio.benchmark && {
      active: { ...trackingOf(scores.active[kind], options), ...judge(scores.active[kind]) },
    }),
  });
  return {
    logScore: dailyMean(scores.logScore),
    gaussianLogScore: dailyMean(scores.gaussianLogScore),
    minVariance: held('minVariance'),
    targetReturn: portfolio.targetReturn === undefined ? undefined : held('targetReturn'),
    books: books.length > 0 ? ownBooks : undefined,
    valueAtRisk: valueAtRisk && coverage ? { ...valueAtRisk, ...coverage } : undefined,
    losses: scores.losses[0].length > 0 ? (losses as Record<LossName, number>) : undefined,
  };
}

export function compareModels(
  models: { label: string; scores: Scores }[],
  { comparison, horizon }: BacktestOptions,
  random: Random,
): Pick<BacktestResult, 'dieboldMariano' | 'confidenceSet'> {
  const { loss, level, statistic, replications, lags } = comparison;
  // The days without a score are the same for every model.
  const losses = models.map(({ scores }) =>
    (loss === 'squared-return'
      ? Float64Array.from(scores.minVariance.returns, (value) => value * value)
      : Float64Array.from(loss === 'log-score' ? scores.logScore : scores.gaussianLogScore, (score) => -score)
    ).filter((value) => !Number.isNaN(value)),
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
