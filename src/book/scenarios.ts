// The profit of a book under given shocks, or over past rows.
import { withConditionalMeans } from '../analysis/conditional.js';
import { replayGains } from '../analysis/replay.js';
import { requireHistory } from '../analysis/rerun.js';
import { codedError, listNames, type Warning } from '../core/errors.js';
import type { Panel } from '../core/panel.js';
import type { Forecast } from '../estimators/contract/model.js';
import { leastValue } from '../ingest/dataset.js';
import { rowsBetween } from '../ingest/select.js';
import { dot, pick, sum } from '../numerics/vector.js';
import type { LiveModel } from '../live/model.js';
import type { Book } from './book.js';
import { inAssetOrder, type ByName } from '../ingest/by-name.js';
import type { Scenario, ScenarioResult } from './schemas.js';

/** A long weekend beyond the fitted rows is no part of a replay that is missing. */
const GRACE_MS = 4 * 86_400_000;

interface Setting {
  live: LiveModel;
  book: Book;
  forecast: Forecast;
  history?: Panel;
}

type Played = Omit<ScenarioResult, 'label'> & { warnings: Warning[] };

function shock(name: string, given: ByName, { live: { snapshot, returns }, book, forecast }: Setting): Played {
  if (given.length === 0) throw codedError('invalid-condition', `The scenario ${name} must give a return.`);
  const least = leastValue('returns', returns);
  const assets = given.filter(([, value]) => value < least).map(([asset]) => asset);
  if (assets.length > 0) {
    const detail = `The scenario ${name} gives ${listNames(assets)} a simple return below −1.`;
    throw codedError('impossible-value', detail, { assets });
  }
  const row = withConditionalMeans(forecast, inAssetOrder(given, snapshot.assets, NaN));
  const { gain } = book.valuation(1);
  const profit = sum(book.held.map((j) => book.amounts[j] * gain(book.money ? Math.max(row[j], least) : row[j])));
  if (Number.isFinite(profit)) return { profit, warnings: [] };
  throw codedError('impossible-value', `The scenario ${name} is too large to value. Give returns as decimals.`);
}

function replay(name: string, from: string, to: string, { live, book, forecast, history }: Setting): Played {
  const panel = requireHistory(history, 'A scenario with from and to');
  const { dates } = panel;
  if (!dates) throw codedError('undated-data', `The model’s rows are undated, so ${name} cannot be replayed.`);
  const [first, last] = [dates[0], dates[dates.length - 1]];
  const rows = rowsBetween(dates, from, to);
  const fitted = `the model’s rows run from ${first} to ${last}`;
  if (rows.length === 0) throw codedError('too-few-rows', `The scenario ${name} has no row to replay: ${fitted}.`);
  const valuation = book.valuation(rows.length);
  const { gains, filled } = replayGains(panel, rows, book.held, forecast.sigma, valuation);
  const warnings: Warning[] = [];
  const late = Date.parse(to) - Date.parse(last) > (live.asOf === last ? GRACE_MS : 0);
  if (late || Date.parse(first) - Date.parse(from) > GRACE_MS)
    warnings.push({ code: 'partial-replay', message: `The scenario ${name} was replayed only in part: ${fitted}.` });
  if (filled.length > 0) {
    const assets = filled.map((j) => panel.assets[j]);
    const message = `In the scenario ${name}, ${listNames(assets)} lacked returns, and took their means given the other assets.`;
    warnings.push({ code: 'values-imputed', message, assets });
  }
  return { profit: dot(pick(book.amounts, book.held), gains), rows: rows.length, warnings };
}

export function playScenarios(
  scenarios: Scenario[],
  setting: Setting,
): { results: ScenarioResult[]; warnings: Warning[] } {
  const played = scenarios.map((scenario) => {
    const { label } = scenario;
    const name = listNames([label]);
    return {
      label,
      ...('given' in scenario
        ? shock(name, scenario.given, setting)
        : replay(name, scenario.from, scenario.to, setting)),
    };
  });
  return {
    results: played.map(({ warnings: _, ...result }) => result),
    warnings: played.flatMap(({ warnings }) => warnings),
  };
}
