// The columns of a backtest's per-day series.
import { LOSS_NAMES } from '../losses.js';
import { breachesOf, type RiskRecord } from './calibration.js';
import type { FixedPortfolios } from './fixed-portfolios.js';
import { accountingOf, cumulativeReturns, type Accounting, type Rebalanced } from './holdings.js';
import type { BacktestOptions } from './options.js';
import type { Series } from './result.js';
import { exposedRisk, PORTFOLIOS, type Scores } from './scores.js';

type Columns = Series['columns'];
type Options = BacktestOptions & Accounting;

function toColumns(prefix: string, series: Record<string, number[]>): Columns {
  return Object.entries(series)
    .filter(([, values]) => values.length > 0)
    .map(([name, values]) => ({ name: `${prefix}.${name}`, values: Float64Array.from(values) }));
}

function holdingColumns(prefix: string, holdings: Rebalanced, options: Options): Columns {
  const { returns, turnover, costs: cost = [] } = holdings;
  return toColumns(prefix, { return: returns, turnover, cost, cumulativeReturn: cumulativeReturns(holdings, options) });
}

function riskColumns(prefix: string, record: RiskRecord, options: Options): Columns {
  const { volatility, loss, valueAtRisk, expectedShortfall } = record;
  const tail = options.valueAtRisk && { valueAtRisk, expectedShortfall, breach: breachesOf(record) };
  return toColumns(prefix, { volatility, loss, ...tail });
}

function weightColumns(label: string, scores: Scores, assets: readonly string[]): Columns {
  return PORTFOLIOS.flatMap((kind) => {
    const { weights = [] } = scores[kind];
    if (weights.length === 0) return [];
    return assets.map((asset, j) => ({
      name: `${label}.${kind}.weights.${asset}`,
      values: Float64Array.from(weights, (held) => held[j]),
    }));
  });
}

function modelColumns(label: string, scores: Scores, { books }: FixedPortfolios, options: Options): Columns {
  const { logScore, gaussianLogScore, losses, risk } = scores;
  const exposed = exposedRisk(scores, options);
  const tail = options.valueAtRisk && {
    valueAtRisk: exposed.valueAtRisk,
    loss: exposed.loss,
    breach: breachesOf(exposed),
  };
  return [
    ...toColumns(label, { logScore, gaussianLogScore, ...tail }),
    ...holdingColumns(`${label}.minVariance`, scores.minVariance, options),
    ...holdingColumns(`${label}.targetReturn`, scores.targetReturn, options),
    ...toColumns(`${label}.losses`, Object.fromEntries(LOSS_NAMES.map((name, k) => [name, losses[k]]))),
    ...(books.length > 0 ? riskColumns(`${label}.minVariance`, risk.minVariance, options) : []),
    ...PORTFOLIOS.flatMap((kind) => riskColumns(`${label}.${kind}.active`, scores.active[kind], options)),
    ...books.flatMap((book, k) => riskColumns(`${label}.books.${book.label}`, risk.books[k], options)),
  ];
}

export function seriesColumns(
  models: { label: string; scores: Scores }[],
  fixed: FixedPortfolios,
  options: Options,
  assets: readonly string[],
): Columns {
  return [
    ...models.flatMap(({ label, scores }) => modelColumns(label, scores, fixed, options)),
    ...holdingColumns('equalWeights', fixed.equalWeights, options),
    ...fixed.books.flatMap((book) => holdingColumns(`books.${book.label}`, book.holdings, accountingOf(book, options))),
    { name: 'assetsScored', values: Float64Array.from(fixed.assetsScored) },
    ...models.flatMap(({ label, scores }) => weightColumns(label, scores, assets)),
  ];
}
