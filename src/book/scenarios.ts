// The profit of a book under shocks, or over past rows.
import { gapFiller, withConditionalMeans } from '../analysis/conditional.js';
import { valuationOf } from '../analysis/money.js';
import { profitOf } from '../analysis/position.js';
import { replayGains } from '../analysis/replay.js';
import { requireHistory } from '../analysis/rerun.js';
import { field, naming, say } from '../core/advice.js';
import { codedError, listNames, warning, warningsWhere, type Warning } from '../core/errors.js';
import { inAssetOrder, type ByName } from '../ingest/by-name.js';
import { leastValue, type ReturnType } from '../ingest/dataset.js';
import { rowsBetween } from '../ingest/select.js';
import { pick, sum } from '../numerics/vector.js';
import type { ScenarioResult } from './answer.js';
import { deltaWarnings } from './cautions.js';
import { flattened, type Grouping } from './groups.js';
import type { Question } from './question.js';
import type { Scenario } from './request.js';

/** A long weekend beyond the fitted rows is no part of a replay that is missing. */
const GRACE_MS = 4 * 86_400_000;
/** A share of a profit that is worth a warning. */
const MATERIAL = 0.05;

interface Played {
  /** On a unit of each series. */
  gains: Float64Array;
  rows?: number;
  warnings: Warning[];
}

const profitsOf = ({ book }: Question, gains: Float64Array): number[] =>
  book.lines.map((line) => profitOf(line, (j) => gains[j]));

/** The moves in the order of the assets, with NaN for those not named. */
function readMoves(
  name: string,
  moves: ByName,
  { book: { quotes } }: Question,
  least: (type: ReturnType | null) => number,
): Float64Array {
  if (moves.length === 0) throw codedError('invalid-condition', `The scenario ${name} must move an asset.`);
  const row = inAssetOrder(moves, quotes.assets, NaN);
  const assets = quotes.assets.filter((_, j) => row[j] < least(quotes.types[j]));
  if (assets.length === 0) return row;
  const detail = `The scenario ${name} lets ${listNames(assets)} fall by over 100%. Give a fall of 20% as −0.2.`;
  throw codedError('impossible-value', detail, { assets });
}

function given(name: string, returns: ByName, question: Question): Played {
  const { book, market } = question;
  const least = (type: ReturnType | null): number => leastValue('returns', type);
  const row = withConditionalMeans(
    { mean: market.mean, sigma: market.forecast.sigma },
    readMoves(name, returns, question, least),
  );
  return {
    gains: row.map((value, j) => valuationOf(book.types[j], 1).gain(Math.max(value, least(book.types[j])))),
    warnings: [],
  };
}

/** log(1 + change), but linear beyond a fall of half: a default says nothing like −∞ of the other assets. */
const logMove = (change: number): number => (change > -0.5 ? Math.log1p(change) : Math.log(0.5) + 2 * change + 1);

/** The other series take their regression on those named, by the next period's covariance. */
function instant(name: string, change: ByName, question: Question): Played {
  const { types } = question.book.quotes;
  const least = (type: ReturnType | null): number => (type === 'difference' ? -Infinity : -1);
  const named = readMoves(name, change, question, least);
  const moves = gapFiller(question.market.model.forecast().sigma)(
    named.map((value, j) => (types[j] === 'log' ? logMove(value) : value)),
  );
  const gains = moves.map((move, j) =>
    Number.isNaN(named[j]) ? Math.max(valuationOf(types[j], 1).gain(move), least(types[j])) : named[j],
  );
  return { gains, warnings: [] };
}

function replay(name: string, from: string, to: string, question: Question): Played {
  const { live, book, market } = question;
  const panel = requireHistory(question.history, 'A scenario with from and to');
  const { dates, assets } = panel;
  if (!dates) throw codedError('undated-data', `The model’s rows are undated, so ${name} cannot be replayed.`);
  const [first, last] = [dates[0], dates[dates.length - 1]];
  const rows = rowsBetween(dates, from, to);
  const kept = `the model’s rows run from ${first} to ${last}`;
  if (rows.length === 0) throw codedError('too-few-rows', `The scenario ${name} has no row to replay: ${kept}.`);
  const gainsAs = (types: readonly (ReturnType | null)[]): { gains: Float64Array; filled: number[] } => {
    const valuations = types.map((type) => valuationOf(type, rows.length));
    const { gains: held, filled } = replayGains(panel, rows, book.held, market.forecast.sigma, valuations);
    const gains = new Float64Array(assets.length);
    book.held.forEach((j, k) => (gains[j] = held[k]));
    return { gains, filled };
  };
  const { gains, filled } = gainsAs(book.types);
  const [linear, full] = book.money
    ? [0, 0]
    : [gains, gainsAs(book.quotes.types).gains].map((own) => sum(profitsOf(question, own)));
  const late = Date.parse(to) - Date.parse(last) > (live.asOf === last ? GRACE_MS : 0);
  const warnings = warningsWhere([
    [
      late || Date.parse(first) - Date.parse(from) > GRACE_MS,
      'partial-replay',
      `The scenario ${name} was replayed only in part: ${kept}.`,
    ],
    [
      Math.abs(linear - full) > MATERIAL * Math.abs(full),
      'linear-approximation',
      say`In the scenario ${name}, weights earn the sum of the returns, ${Number(linear.toPrecision(3))}. Bought and held, they would have made ${Number(full.toPrecision(3))}. Give ${field('positions')} in place of ${field('weights')} for that.`,
    ],
  ]);
  const lacking = filled.map((j) => assets[j]);
  const text = `In the scenario ${name}, ${listNames(lacking)} lacked returns, and took their means given the other assets.`;
  return {
    gains,
    rows: rows.length,
    warnings: lacking.length > 0 ? [...warnings, warning('values-imputed', text, lacking)] : warnings,
  };
}

function play(scenario: Scenario, question: Question): Played {
  const name = listNames([scenario.label]);
  if ('change' in scenario) return instant(name, scenario.change, question);
  return 'given' in scenario
    ? given(name, scenario.given, question)
    : replay(name, scenario.from, scenario.to, question);
}

function givenWarnings(scenarios: Scenario[], { live, market, input }: Question): Warning[] {
  const labels = scenarios.filter((scenario) => 'given' in scenario).map(({ label }) => label);
  const kind = live.returns === 'log' ? 'log returns (−0.5 is a fall of 39%)' : 'returns';
  const { horizon } = market.forecast;
  const drift = input.mean === 'zero' ? '' : ', and the other assets’ drift over that time is in the profit';
  const text = say`In ${listNames(labels)}, ${naming('given', [], 'given')} holds ${kind} over ${horizon === 1 ? 'one period' : `${horizon} periods`}${drift}. For an instant move of a price, use ${naming('change', [], 'change')}.`;
  return warningsWhere([[labels.length > 0, 'scenario-over-horizon', text]]);
}

export function playScenarios(
  scenarios: Scenario[],
  question: Question,
  groups?: readonly Grouping[],
): { results: ScenarioResult[]; warnings: Warning[] } {
  const warnings = givenWarnings(scenarios, question);
  const all = groups && flattened(groups);
  const results = scenarios.map((scenario): ScenarioResult => {
    const { label } = scenario;
    const { gains, rows, warnings: own } = play(scenario, question);
    const profits = profitsOf(question, gains);
    const profit = sum(profits);
    if (!Number.isFinite(profit))
      throw codedError(
        'impossible-value',
        `The scenario ${listNames([label])} is too large to value. Give its moves as decimals.`,
      );
    warnings.push(...own, ...deltaWarnings(question.book, (j) => [gains[j]], `In the scenario ${listNames([label])}`));
    const parts = all?.map(({ path, members }) => ({
      name: path[path.length - 1],
      path,
      profit: sum(pick(profits, members)),
    }));
    return { label, profit, rows, groups: parts };
  });
  return { results, warnings };
}
