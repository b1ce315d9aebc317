import { assumedReturns } from '../analysis/money.js';
import type { Warning } from '../core/errors.js';
import { Random } from '../numerics/random.js';
import type { LiveModel } from '../live/model.js';
import { againstBenchmark, groupContributions, readBook, readGroups } from '../book/book.js';
import { isSlowForecast, type Extras, type LiveCall, type LiveOutcome } from '../live/call.js';
import { assessConditioning } from '../analysis/conditioning.js';
import { openModel } from '../live/open.js';
import { pastBreaches } from '../book/past-breaches.js';
import { linearityWarnings, RISK_METHODS } from '../book/methods.js';
import { type RiskInput, riskRequestSchema, riskSchema } from '../book/schemas.js';
import { playScenarios } from '../book/scenarios.js';
import { signWarnings } from '../live/signs.js';

const SENSITIVITIES: Warning = {
  code: 'amounts-are-sensitivities',
  message:
    'This model is of changes in levels, such as yields. Each amount is taken as the profit from a rise of one unit in its level. If they are market values, these figures are wrong.',
};

function run(live: LiveModel, input: RiskInput, { history, resumed, notices = [] }: Extras): LiveOutcome {
  const { snapshot, returns, version, asOf } = live;
  const { level, horizon, method, seed } = input;
  const { assets } = snapshot;
  const book = readBook(input, live);
  const groups = input.groups && readGroups(book, input.groups, assets);
  const model = openModel(snapshot);
  const forecast = model.forecast(horizon, true);
  const relative = input.benchmark && againstBenchmark(book, input.benchmark, assets, forecast);
  const scenarios = input.scenarios && playScenarios(input.scenarios, { live, book, forecast, history });
  const { conditionNumber, warnings } = assessConditioning(forecast, assets);
  const question = { model, returns, forecast, book, level, random: Random.fromSeed(seed), history, resumed };
  const { risk, approximate, outcomes, warnings: doubts } = RISK_METHODS[method ?? 'parametric'](question);
  const linearity = linearityWarnings(question, risk);
  const looked = input.pastRows ? pastBreaches(question, input.pastRows, live.fittedRows) : undefined;
  warnings.push(
    ...(input.file?.warnings ?? []),
    ...(returns === 'difference' && (book.money || input.file) ? [SENSITIVITIES] : []),
    ...doubts,
    ...linearity,
    ...(book.money || linearity.length > 0 ? assumedReturns(returns) : []),
    ...(scenarios?.warnings ?? []),
    ...(looked?.warnings ?? []),
    ...notices,
    ...signWarnings(live, model, horizon > 1, book.held),
  );
  const asked = {
    method,
    outcomes,
    ...relative,
    groups: groups && groupContributions(groups, risk),
    scenarios: scenarios?.results,
    past: looked?.past,
    book: input.file?.book,
  };
  return {
    reply: { assets, level, horizon, ...risk, ...asked, approximate, conditionNumber, version, asOf, warnings },
  };
}

export const riskCall: LiveCall<RiskInput> = {
  name: 'risk',
  route: {
    method: 'POST',
    path: 'risk',
    operationId: 'measureRisk',
    summary: 'Measure a portfolio’s risk',
    description:
      'Takes JSON, or a positions file with its options in the query. In a multipart form the file is the part `file`, and the part `request` may hold further JSON, such as scenarios or a benchmark.',
  },
  request: riskRequestSchema,
  reply: riskSchema,
  needsHistory: ({ method, pastRows, scenarios = [] }) =>
    pastRows !== undefined || method === 'historical' || scenarios.some((scenario) => 'from' in scenario),
  isInstant: ({ horizon, scenarios }) => horizon === 1 && !scenarios,
  isSlow: (input, width) =>
    input.method === 'monte-carlo' ||
    input.positions !== undefined ||
    isSlowForecast({ horizon: input.horizon + (input.scenarios?.length ?? 0) }, width),
  run,
};
