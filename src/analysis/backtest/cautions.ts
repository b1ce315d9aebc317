// Warnings about ways in which a backtest's figures could mislead.
import { field, say } from '../../core/advice.js';
import { listNames, warning, warningsWhere, type Warning } from '../../core/errors.js';
import { assumedReturns } from '../money.js';
import type { FixedPortfolios } from './fixed-portfolios.js';
import { performanceOf, type Accounting, type Rebalanced } from './holdings.js';
import type { BacktestOptions } from './options.js';
import type { BacktestResult } from './result.js';
import type { Scores } from './scores.js';

const FEW_FORECASTS = 100;
const FEW_BREACHES = 5;
/** A change of final wealth, as a share of it, that is worth a warning. */
const MATERIAL = 0.02;

export const signedPercent = (share: number): string => `${share < 0 ? '−' : '+'}${Math.abs(100 * share).toFixed(1)}%`;

/** One warning for each code that a model's refits raised, and any about its portfolios. */
export function modelCautions({ warnings, missed }: Scores, refits: number): Warning[] {
  const cautions = [...new Set(warnings.map(({ code }) => code))].map((code): Warning => {
    const raised = warnings.filter((own) => own.code === code);
    const assets = [...new Set(raised.flatMap((own) => own.assets ?? []))];
    const text = say`${raised.length} of the ${refits} fits warned. The first said: ${raised[0]}`;
    return warning(code, text, assets.length > 0 ? assets : undefined);
  });
  const target = `No portfolio met the target return at ${missed.target} forecasts, so the minimum-variance one was held then.`;
  const bounds = `No weights of the assets alive met the limits at ${missed.bounds} forecasts, so equal weights were held then or, where trades are followed, nothing was traded.`;
  return [
    ...cautions,
    ...warningsWhere([
      [missed.target > 0, 'target-missed', target],
      [missed.bounds > 0, 'bounds-missed', bounds],
    ]),
  ];
}

export function fixedPortfolioCautions(
  { assetsScored, books, idle }: FixedPortfolios,
  { minHistory }: BacktestOptions,
): Warning[] {
  const forecasts = assetsScored.length;
  const unscored = assetsScored.filter((count) => count === 0).length;
  const partial = books.filter((book) => book.partial > 0);
  const counts = partial.map((book) => `${listNames([book.label])} at ${book.partial}`).join(', ');
  const message = `${listNames(idle)} never varied in some windows. Until the next fit they were neither held nor scored.`;
  return [
    ...(idle.length > 0 ? [warning('constant-in-window', message, idle)] : []),
    ...warningsWhere([
      [
        unscored > 0,
        'days-not-scored',
        `At ${unscored} of ${forecasts} forecasts no asset had a return and ${minHistory} before it, so they have no score.`,
      ],
      [
        partial.length > 0,
        'partial-books',
        `Some books were held without their assets that had ended or were too young: ${counts} of ${forecasts} forecasts.`,
      ],
    ]),
  ];
}

/** For rows of which nobody has said what they are: equal weights, read as simple and as log returns. */
export function assumedSimple(asSimple: Rebalanced, asLogs: Rebalanced, accounting: Accounting): Warning[] {
  const [simple, log] = [asSimple, asLogs].map((held) => performanceOf(held, accounting).cumulativeReturn ?? NaN);
  const other = log < 1e6 ? `, and ${signedPercent(log)} if they are log returns` : '';
  if (Math.abs(log - simple) <= MATERIAL * (1 + simple)) return [];
  return assumedReturns(null, `Equal weights then earn ${signedPercent(simple)}${other}.`);
}

export function backtestCautions(
  { horizon, valueAtRisk }: BacktestOptions,
  { models, forecasts, lossesAgainst }: Pick<BacktestResult, 'models' | 'forecasts' | 'lossesAgainst'>,
): Warning[] {
  const failed = models.filter(({ error }) => error).map(({ label }) => label);
  const varied = models.filter(({ model }) =>
    models.some((other) => other.model.name === model.name && JSON.stringify(other.model) !== JSON.stringify(model)),
  );
  const separate = Math.ceil(forecasts / horizon);
  const tested = models.flatMap(({ books = [] }) => books.map((book) => book.valueAtRisk?.observations ?? separate));
  const fewest = Math.min(separate, ...tested);
  const expected = valueAtRisk ? fewest * (1 - valueAtRisk.level) : Infinity;
  return warningsWhere([
    [failed.length > 0, 'models-failed', `${listNames(failed)} failed and entered no test. Each has its own error.`],
    [
      varied.length > 0,
      'tuned-on-test-data',
      `${listNames(varied.map(({ label }) => label))} are variants of a model. The score of whichever wins here is flattered by having been picked: confirm it on later rows.`,
    ],
    [
      separate < FEW_FORECASTS,
      'few-forecasts',
      `With only ${separate} forecasts that do not overlap, the tests have little power and their p-values are rough.`,
    ],
    [
      expected < FEW_BREACHES - 1e-9,
      'few-breaches',
      `Only ${expected.toPrecision(2)} breaches are expected${fewest < separate ? ' of a book' : ''}, too few for the value-at-risk tests to be reliable. Use more rows or a lower level.`,
    ],
    [
      horizon > 1,
      'approximate-horizon',
      'Beyond one step, log scores and value at risk keep the shape of the one-step distribution, which is an approximation for a model with dynamics or heavy tails.',
    ],
    [
      lossesAgainst === 'proxy',
      'proxy-losses',
      'The proxy is a noisy estimate, half made of rows that the models have seen, so its losses favour models that resemble a moving average of its length.',
    ],
    [
      models.some(({ losses }) => losses && Number.isNaN(losses.entropy)),
      'singular-proxy',
      say`Some blocks have a singular covariance, so the entropy, Kullback–Leibler and quadratic losses are missing. Raise ${field('losses.blockSize')} above twice the number of assets.`,
    ],
  ]);
}
