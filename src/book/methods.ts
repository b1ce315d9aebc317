// The three ways to a book's value at risk.
import { NO_RISK, type Figures, type Measurement } from '../analysis/measurement.js';
import { historicalOutcomes } from '../analysis/outcomes/historical.js';
import { riskOfOutcomes } from '../analysis/outcomes/outcomes.js';
import { simulatedOutcomes } from '../analysis/outcomes/simulated.js';
import { parametricRisk } from '../analysis/parametric/parametric.js';
import { bearsRisk, exposuresOf, isPlain, type Position } from '../analysis/position.js';
import { requireHistory } from '../analysis/rerun.js';
import { isConstantNormal } from '../analysis/risk.js';
import { field, say } from '../core/advice.js';
import { codedError, listNames, warning, warningsWhere, type Warning } from '../core/errors.js';
import type { Panel } from '../core/panel.js';
import { tailWarnings } from '../estimators/contract/tails.js';
import { rowsBetween } from '../ingest/select.js';
import { Random } from '../numerics/random.js';
import { range } from '../numerics/vector.js';
import type { Question } from './question.js';
import { methodOf, type RiskInput } from './request.js';

const FEWEST_OUTCOMES = 20;
const FEWEST_IN_TAIL = 5;
/** A share of drawn returns that is worth a warning. */
const MATERIAL = 0.05;
/** The ratio of the past rows' volatility to the model's, or its inverse, that is worth one. */
const APART = 1.3;
/** All the groups of a breakdown share about so many draws. */
const GROUP_DRAWS = 2 ** 19;
/** A model is given some thirty rows for each group. This bounds groups × assets. */
const MOST_PROBED = 100_000;

export interface Measured {
  risk: Measurement;
  /** The figures of some of the lines alone, as one of so many such groups. */
  alone(lines: readonly Position[], groups: number): Figures;
  approximate: boolean;
  warnings: Warning[];
}

const MONTE_CARLO = field('method', 'monte-carlo');

function parametric({ book, market, input: { level, seed } }: Question): Measured {
  const { model, forecast, valuations } = market;
  const risk = parametricRisk(book.lines, market, level, Random.fromSeed(seed));
  const warnings = warningsWhere([
    [
      model.predictive().approximate === true,
      'approximate-distribution',
      say`A portfolio’s return has no closed form under ${model.estimator.name}, so a Student-t with its moments stands in for it. Over one period, ${MONTE_CARLO} draws from the exact one.`,
    ],
    [
      forecast.horizon > 1 && !isConstantNormal(model),
      'approximate-horizon',
      say`Over ${forecast.horizon} periods the loss is given the tails of one period, so the value at risk and shortfall are approximate. With ${MONTE_CARLO} they follow from paths.`,
    ],
  ]);
  return {
    risk,
    alone: (lines, groups) => parametricRisk(lines, market, level, Random.fromSeed(seed), GROUP_DRAWS / groups),
    approximate: warnings.length > 0 || risk.sample !== undefined || book.held.some((j) => valuations[j].compounds),
    warnings: [...warnings, ...tailWarnings(model, book.held)],
  };
}

function fewOutcomes({ sample }: Measurement, level: number): Warning[] {
  const inTail = (sample?.independent ?? Infinity) * (1 - level);
  const text = say`Only about ${inTail.toPrecision(2)} separate outcomes lie beyond the value at risk, so it, the shortfall and their standard errors are rough. Lower ${field('level')}, or use ${field('method', 'parametric')}.`;
  return warningsWhere([[inTail < FEWEST_IN_TAIL, 'few-outcomes', text]]);
}

function rowsIn(
  { dates, values }: Panel,
  { from, to, rows = Infinity }: RiskInput['window'] = {},
): { rows: number[]; warnings: Warning[] } {
  if (from === undefined && to === undefined) return { rows: range(values.rows).slice(-rows), warnings: [] };
  if (!dates)
    throw codedError('undated-data', say`The model’s rows are undated, so ${field('window')} can only count rows.`);
  // A long weekend before the first row is no part of a window that is missing.
  const early = from !== undefined && Date.parse(dates[0]) - Date.parse(from) > 4 * 86_400_000;
  const text = `The window begins at ${from}, but the model’s rows only at ${dates[0]}.`;
  return {
    rows: rowsBetween(dates, from, to).slice(-rows),
    warnings: warningsWhere([[early, 'partial-replay', text]]),
  };
}

/** Rescaling brings each series to today's volatility, and leaves the correlations of the rows as they were. */
function pastCautions({ book, market, input }: Question, risk: Measurement): Warning[] {
  const { window, rescale } = input;
  const exposures = exposuresOf(book.lines, market.mean.length);
  const ratio = risk.volatility / Math.sqrt(market.forecast.sigma.varianceOf(exposures));
  const chance = 3 / Math.sqrt(2 * (risk.sample?.independent ?? 1));
  const apart =
    book.lines.every(isPlain) && book.held.length > 1 && Math.abs(Math.log(ratio)) > Math.max(Math.log(APART), chance);
  return warningsWhere([
    [
      apart && rescale !== false && window === undefined,
      'correlations-changed',
      say`The past rows give this book ${ratio.toPrecision(2)} times the volatility that the model forecasts, because their correlations are not today’s. Choose recent rows with ${field('window')}, or use ${field('method', 'parametric')}.`,
    ],
    [
      window?.to !== undefined && rescale === undefined,
      'window-rescaled',
      say`The window’s rows were brought to today’s volatilities. For a stress test, take them as they were with ${field('rescale', 'false')}.`,
    ],
  ]);
}

function historical(question: Question): Measured {
  const { book, market, input } = question;
  const { level, window, rescale = true, seed } = input;
  const history = requireHistory(question.history, 'The historical method');
  const { rows, warnings } = rowsIn(history, window);
  const past = { history, rows, rescale, ownMean: input.mean !== 'zero' };
  const outcomes = historicalOutcomes(market, book.held, past, Random.fromSeed(seed));
  if (outcomes.gains.cols < FEWEST_OUTCOMES) {
    const span =
      window && history.dates ? ` The model’s rows run from ${history.dates[0]} to ${history.dates.at(-1)}.` : '';
    const detail = `The ${window ? 'window’s' : 'model’s'} rows give ${outcomes.gains.cols} past outcomes of this horizon for the assets held, and the historical method needs ${FEWEST_OUTCOMES}.${span}`;
    throw codedError('too-few-rows', detail);
  }
  const risk = riskOfOutcomes(outcomes, book.lines, market, level);
  warnings.push(...fewOutcomes(risk, level), ...pastCautions(question, risk));
  const assets = book.held.filter((_, k) => outcomes.drawn[k] > MATERIAL).map((j) => book.quotes.assets[j]);
  const text = `${listNames(assets)} lack over ${100 * MATERIAL}% of the rows. Those returns were drawn from the model, given the others held.`;
  if (assets.length > 0) warnings.push(warning('values-imputed', text, assets));
  return { risk, alone: (lines) => riskOfOutcomes(outcomes, lines, market, level), approximate: true, warnings };
}

function monteCarlo({ book, market, input: { level, seed, horizon } }: Question): Measured {
  const simulate = (lines: readonly Position[], most?: number): Measurement =>
    riskOfOutcomes(simulatedOutcomes(lines, market, Random.fromSeed(seed), most), lines, market, level);
  const risk = simulate(book.lines);
  const alone = (lines: readonly Position[], groups: number): Figures => {
    if (horizon === 1 || groups * Math.max(market.mean.length, 200) <= MOST_PROBED)
      return simulate(lines, GROUP_DRAWS / groups);
    throw codedError(
      'too-costly',
      say`Paths for each of ${groups} groups would take too long. Use fewer tags, or ${field('method', 'parametric', 'historical')}.`,
    );
  };
  return {
    risk,
    alone,
    approximate: true,
    warnings: [...fewOutcomes(risk, level), ...tailWarnings(market.model, book.held)],
  };
}

/** The book must bear some risk. */
export function measure(question: Question): Measured {
  const measured = { parametric, historical, 'monte-carlo': monteCarlo }[methodOf(question.input) ?? 'parametric'](
    question,
  );
  return { ...measured, alone: (lines, groups) => (lines.some(bearsRisk) ? measured.alone(lines, groups) : NO_RISK) };
}
