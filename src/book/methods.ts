// The three ways to a book's value at risk.
import { valuationOf } from '../analysis/money.js';
import { historicalOutcomes } from '../analysis/outcomes/historical.js';
import { riskOfOutcomes, type Outcomes } from '../analysis/outcomes/outcomes.js';
import { compounded, parametricOutcomes, revaluedLoss } from '../analysis/outcomes/parametric.js';
import { simulatedOutcomes } from '../analysis/outcomes/simulated.js';
import { requireHistory } from '../analysis/rerun.js';
import { isConstantNormal, portfolioDistribution, portfolioRisk, type Risk } from '../analysis/risk.js';
import { codedError, listNames, warningsWhere, type Warning } from '../core/errors.js';
import type { Forecast, Model } from '../estimators/contract/model.js';
import { tailWarnings } from '../estimators/contract/tails.js';
import type { ReturnType } from '../ingest/dataset.js';
import type { Random } from '../numerics/random.js';
import { pick } from '../numerics/vector.js';
import type { Book } from './book.js';
import type { Extras } from '../live/call.js';

const FEWEST_OUTCOMES = 20;
const FEWEST_IN_TAIL = 5;
/** A share of drawn returns, or of the value at risk, that is worth a warning. */
const MATERIAL = 0.05;

export interface Question extends Pick<Extras, 'history' | 'resumed'> {
  model: Model;
  returns: ReturnType | null;
  /** Cumulative, over the horizon. */
  forecast: Forecast;
  book: Book;
  level: number;
  random: Random;
}

export interface Measured {
  risk: Risk;
  approximate: boolean;
  outcomes?: number;
  warnings: Warning[];
}

/** With contributions for all the model's assets. */
function measure(outcomes: Outcomes, { forecast, book, level }: Question): Risk {
  const { amounts, held } = book;
  const moments = { mean: pick(forecast.mean, held), volatility: pick(forecast.volatility, held) };
  const risk = riskOfOutcomes(outcomes, moments, pick(amounts, held), book.valuation(forecast.horizon), level);
  const spread = (parts: Float64Array): Float64Array => {
    const all = new Float64Array(amounts.length);
    held.forEach((j, k) => (all[j] = parts[k]));
    return all;
  };
  return {
    ...risk,
    contributions: spread(risk.contributions),
    valueAtRiskContributions: spread(risk.valueAtRiskContributions),
    expectedShortfallContributions: spread(risk.expectedShortfallContributions),
  };
}

const logMoments = (forecast: Forecast, returns: ReturnType | null): Pick<Forecast, 'mean' | 'sigma'> =>
  returns === 'log' ? forecast : compounded(forecast);

function parametric(question: Question): Measured {
  const { model, returns, forecast, book, level, random } = question;
  const { horizon } = forecast;
  const next = model.predictive();
  const stretched = horizon > 1 && !isConstantNormal(model);
  const exact = 'The method "monte-carlo" draws from the exact one.';
  const warnings = warningsWhere([
    [
      next.approximate === true,
      'approximate-distribution',
      `A portfolio’s return has no closed form under ${model.estimator.name}, so a Student-t with its moments stands in for it. ${exact}`,
    ],
    [
      stretched,
      'approximate-horizon',
      `Over ${horizon} periods the loss is given the shape of the one-step distribution, so the value at risk and shortfall are approximate. ${exact}`,
    ],
  ]);
  const approximate = warnings.length > 0;
  warnings.push(...tailWarnings(model));
  if (book.valuation(horizon).linear)
    return { risk: portfolioRisk(next, forecast, book.amounts, level), approximate, warnings };
  const parts = portfolioDistribution(next, forecast, book.amounts);
  const moments = logMoments(forecast.subset(book.held), returns);
  const outcomes = parametricOutcomes(parts, moments, pick(book.amounts, book.held), level, random);
  return { risk: measure(outcomes, question), approximate: approximate || returns !== 'log', warnings };
}

/** `independent` is the number of outcomes that share no row. */
function sampled(outcomes: Outcomes, independent: number, question: Question): Measured {
  const inTail = independent * (1 - question.level);
  const message = `Only about ${inTail.toPrecision(2)} separate outcomes lie beyond the value at risk, so it and the shortfall are rough. Lower the level, or use the method "parametric".`;
  return {
    outcomes: outcomes.totals.rows,
    risk: measure(outcomes, question),
    approximate: true,
    warnings: warningsWhere([[inTail < FEWEST_IN_TAIL, 'few-outcomes', message]]),
  };
}

function historical(question: Question): Measured {
  const { model, forecast, book, random } = question;
  const { horizon } = forecast;
  const history = requireHistory(question.history, 'The method "historical"');
  const rules = { moving: model.estimator.dynamic, valuation: book.valuation(horizon), random };
  const outcomes = historicalOutcomes(history, book.held, forecast.subset(book.held), rules);
  const count = outcomes.totals.rows;
  if (count < FEWEST_OUTCOMES) {
    const detail = `The model’s rows give ${count} past outcomes of this horizon for the assets held, and the method "historical" needs ${FEWEST_OUTCOMES}.`;
    throw codedError('too-few-rows', detail);
  }
  const measured = sampled(outcomes, count / horizon, question);
  const assets = book.held.filter((_, k) => outcomes.drawn[k] > MATERIAL).map((j) => model.assets[j]);
  const message = `${listNames(assets)} lack over ${100 * MATERIAL}% of the rows. Those returns were drawn from the model, given the others held.`;
  if (assets.length > 0) measured.warnings.push({ code: 'values-imputed', message, assets });
  return measured;
}

function monteCarlo(question: Question): Measured {
  const { model, forecast, book, random } = question;
  const outcomes = simulatedOutcomes(model, book.held, forecast.horizon, book.valuation(forecast.horizon), random);
  const measured = sampled(outcomes, outcomes.totals.rows, question);
  return { ...measured, warnings: [...measured.warnings, ...tailWarnings(model)] };
}

export const RISK_METHODS = { parametric, historical, 'monte-carlo': monteCarlo };

/** For weights: says if money held in them would lose markedly more or less than w′r. */
export function linearityWarnings({ returns, forecast, book }: Question, risk: Risk): Warning[] {
  if (book.money || valuationOf(returns, forecast.horizon).linear) return [];
  const { valueAtRisk, volatility } = risk;
  const full = revaluedLoss(logMoments(forecast, returns), book.amounts, risk);
  const off = Math.abs(full - valueAtRisk) > MATERIAL * Math.max(Math.abs(full), volatility);
  const message = `Weights are taken as linear in the returns, which gives a value at risk of ${Number(valueAtRisk.toPrecision(3))}. As money held, it is about ${Number(full.toPrecision(3))}. Send positions in place of weights to have it revalued in full.`;
  return warningsWhere([[off, 'linear-approximation', message]]);
}
