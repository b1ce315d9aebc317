// What a book's figures leave out or rest on, said in the answer.
import { marketOf } from '../analysis/market.js';
import type { Measurement } from '../analysis/measurement.js';
import { assumedReturns, valuationOf } from '../analysis/money.js';
import { followsSeries } from '../analysis/position.js';
import { field, option, say } from '../core/advice.js';
import { listNames, warning, warningsWhere, type Warning } from '../core/errors.js';
import { normalQuantile } from '../numerics/distributions.js';
import { dot, sum } from '../numerics/vector.js';
import type { Book } from './book.js';
import type { Line } from './line.js';
import type { Question } from './question.js';
import { readCurrency } from './currencies.js';

/** A share of the value at risk that is worth a warning. */
const MATERIAL = 0.05;
/** A close hedge has less than this share of the volatility that its series would have if they were independent. */
const CLOSE_HEDGE = 0.2;
/** Compounding matters once it is this share of a hedge's volatility. */
const COMPOUNDING = 0.3;

const shown = (value: number): number => Number(value.toPrecision(3));
const assetsOf = (lines: readonly Line[]): string[] => [
  ...new Set(lines.map(({ holding }) => holding.asset as string)),
];

/** For options whose delta, carried on by their gamma over any of these gains, is one that no call or put can have. */
export function deltaWarnings({ lines }: Book, gainsOf: (column: number) => number[], when: string): Warning[] {
  const beyond = lines.filter(
    ({ holding: { delta = 0, gamma = 0 }, column, price = 1 }) =>
      gamma !== 0 &&
      gainsOf(column).some((gain) => Math.abs(delta + gamma * price * gain - Math.sign(delta) / 2) > 0.6),
  );
  const assets = assetsOf(beyond);
  const text = `${when}, the options on ${listNames(assets)} move too far for a delta and a gamma: long ones are shown too well off, and short ones too badly. Revalue them in your pricer.`;
  return assets.length > 0 ? [warning('move-beyond-gamma', text, assets)] : [];
}

function lineWarnings({ book, market, input }: Question): Warning[] {
  const { lines, quotes, money } = book;
  const options = lines.filter((line) => line.holding.type === 'option' && line.holding.quantity !== 0);
  const linear = options.some(({ holding }) => holding.gamma === undefined)
    ? ' Those without a gamma are taken as linear.'
    : '';
  const levels = assetsOf(lines.filter((line) => followsSeries(line) && quotes.types[line.column] === 'difference'));
  const reach = normalQuantile(input.level);
  const { volatility } = market.forecast;
  const warnings = deltaWarnings(book, (j) => [-reach * volatility[j], reach * volatility[j]], 'At the value at risk');
  if (options.length > 0)
    warnings.push(
      warning(
        'no-volatility-risk',
        `Options count by their delta and gamma alone. The risk of a change in implied volatility is not in these figures, and neither is time decay.${linear}`,
        assetsOf(options),
      ),
    );
  if (levels.length > 0 && (money || input.file))
    warnings.push(
      warning(
        'amounts-are-sensitivities',
        `The series ${listNames(levels)} are changes in levels, such as yields. An amount in one is taken as the profit from a rise of one unit in its level. If they are market values, these figures are wrong.`,
        levels,
      ),
    );
  return warnings;
}

/** Vendors quote London's shares in pence, so a quantity in pounds at the model's price may be worth 100 times too much. */
function penceWarnings({ lines }: Book): Warning[] {
  const assets = assetsOf(
    lines.filter(
      ({ holding, currency, price }) =>
        price !== undefined &&
        holding.price === undefined &&
        currency === 'GBP' &&
        readCurrency(holding.currency ?? currency).unit === 1 &&
        /(\.L| LN( Equity)?)$/i.test(holding.asset as string),
    ),
  );
  const text = `The model’s prices of ${listNames(assets)} were taken as pounds. If they are pence, as is usual in London, those lines are 100 times too large: give them the currency GBp. To confirm pounds, give each its price.`;
  return assets.length > 0 ? [warning('pounds-or-pence', text, assets)] : [];
}

function meanWarnings(
  { book, market, input }: Question,
  { valueAtRisk }: Measurement,
  exposures: Float64Array,
): Warning[] {
  if (input.mean === 'zero' || input.rescale === false) return [];
  const drift =
    dot(exposures, market.mean) - dot(exposures, marketOf(market.model, market.forecast, book.types, true).mean);
  // A fit with no mean still leaves half the variance between a log return and a simple one.
  const estimated = book.held.some((j) => market.mean[j] !== 0);
  const text = say`The mean return, which is estimated from past rows, ${drift > 0 ? 'lowers' : 'raises'} the value at risk by about ${shown(Math.abs(drift))}, to ${shown(valueAtRisk)}. For figures without it, use ${field('mean', 'zero')}.`;
  return warningsWhere([
    [estimated && Math.abs(drift) > MATERIAL * Math.abs(valueAtRisk + drift), 'estimated-means', text],
  ]);
}

/** For weights: the mean loss of money held in them, given that w′r is at its value at risk, for normal log returns. */
function linearityWarnings(
  { book, market }: Question,
  risk: Measurement,
  contributions: Float64Array,
  exposures: Float64Array,
): Warning[] {
  const { horizon, volatility: deviations } = market.forecast;
  const { valueAtRisk, expectedReturn, volatility } = risk;
  const z = -(valueAtRisk + expectedReturn) / volatility;
  const full = -sum(
    book.held.map((j) => {
      const { linear, compounds } = valuationOf(book.quotes.types[j], horizon);
      const slope = contributions[j] / exposures[j];
      const move = market.mean[j] + slope * z;
      return (
        exposures[j] * (linear ? move : Math.expm1(move + ((compounds ? 0 : deviations[j] ** 2) - slope * slope) / 2))
      );
    }),
  );
  const off = Math.abs(full - valueAtRisk) > MATERIAL * Math.max(Math.abs(full), volatility);
  const text = say`Weights are taken as linear in the returns, which gives a value at risk of ${shown(valueAtRisk)}. As money held, it is about ${shown(full)}. Give ${field('positions')} in place of ${field('weights')} to have it revalued in full.`;
  return warningsWhere([[off, 'linear-approximation', text]]);
}

/** A fund that earns k times an index's simple return is not linear in its log return, nor in its return over several periods. */
function hedgeWarnings({ book, market }: Question, exposures: Float64Array): Warning[] {
  const { horizon, volatility, sigma } = market.forecast;
  const curved = book.held.filter((j) => !valuationOf(book.quotes.types[j], horizon).linear);
  const convexity = Math.abs(sum(curved.map((j) => exposures[j] * volatility[j] ** 2))) / 2;
  const independent = Math.sqrt(sum(book.held.map((j) => (exposures[j] * volatility[j]) ** 2)));
  if (convexity === 0 || book.held.length < 2) return [];
  const deviation = Math.sqrt(sigma.varianceOf(exposures));
  const text = say`The book’s assets offset one another so closely that much of what is left comes from compounding, as with leveraged funds. The value at risk may be off by a multiple. A model of ${option('returns', 'simple')} has it right over one period, and over several with ${field('method', 'monte-carlo')}.`;
  return warningsWhere([
    [deviation < CLOSE_HEDGE * independent && convexity > COMPOUNDING * deviation, 'compounding-hedge', text],
  ]);
}

/** `contributions` are each series' to the volatility. */
export function bookWarnings(
  question: Question,
  risk: Measurement,
  contributions: Float64Array,
  exposures: Float64Array,
): Warning[] {
  const { book, live, input } = question;
  const linearity = book.money ? [] : linearityWarnings(question, risk, contributions, exposures);
  const pathsCompound = book.money && live.returns !== 'log' && (input.method ?? 'parametric') !== 'parametric';
  const unused = input.rates !== undefined && book.lines.every(({ rates }) => rates.length === 0);
  return [
    ...lineWarnings(question),
    ...penceWarnings(book),
    ...linearity,
    ...(pathsCompound ? [] : hedgeWarnings(question, exposures)),
    ...meanWarnings(question, risk, exposures),
    ...(book.money || linearity.length > 0 ? assumedReturns(live.returns) : []),
    ...warningsWhere([
      [unused, 'ignored-option', say`${field('rates')} was not used: no line is in another currency than the base.`],
    ]),
  ];
}
