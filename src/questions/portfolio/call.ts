import { assessConditioning } from '../../analysis/conditioning.js';
import { brief, infeasible, intersect, requireBudget } from '../../analysis/portfolio/bounds.js';
import { explainFailure } from '../../analysis/portfolio/conflict.js';
import { chooseAssets } from '../../analysis/portfolio/differences.js';
import { heldIn } from '../../analysis/portfolio/few-assets.js';
import { budgetOf, covering, readMandate, restrictMandate, type Mandate } from '../../analysis/portfolio/mandate.js';
import { optimise, withTarget, type Goal, type Optimised } from '../../analysis/portfolio/optimise.js';
import { activeVariance, costOf, distance } from '../../analysis/portfolio/program.js';
import { checkUnits } from '../../analysis/portfolio/units.js';
import { splitVolatility } from '../../analysis/risk.js';
import { flatteryWarnings } from '../../analysis/signs/flattery.js';
import { field, say } from '../../core/advice.js';
import { warningsWhere, type Warning } from '../../core/errors.js';
import { locateAssets } from '../../ingest/by-name.js';
import { isSlowForecast, type Extras, type LiveCall, type LiveOutcome } from '../../live/call.js';
import type { LiveModel } from '../../live/model.js';
import { openModel } from '../../live/open.js';
import { evidenceOf } from '../../live/evidence.js';
import { signWarnings } from '../../live/signs.js';
import { stoppedAssets, stoppedWarnings } from '../../live/stopped.js';
import { suspectWarnings } from '../../live/suspects.js';
import type { Covariance } from '../../numerics/covariance.js';
import { dot, maxAbs, pick, range } from '../../numerics/vector.js';
import { objectiveCautions } from './cautions.js';
import { shareRisk } from './parity.js';
import { measureGroups, measureLimits, measureSearch } from './report.js';
import { isParity, portfolioRequestSchema, portfolioSchema, type PortfolioRequest } from './schemas.js';

/** The solver takes more than a few milliseconds beyond this many assets, or limits. */
const QUICK_ASSETS = 100;
const QUICK_LIMITS = 20;

interface Chosen {
  /** With the target return among its limits. */
  mandate: Mandate;
  optimum: Optimised;
  warnings: Warning[];
}

function solve(mandate: Mandate, sigma: Covariance, goal: Goal): Optimised {
  return optimise(mandate, sigma, goal) ?? explainFailure(mandate, sigma, goal.maxVolatility);
}

function choose(request: PortfolioRequest, mandate: Mandate, sigma: Covariance, means: Float64Array): Chosen {
  const { objective, targetReturn: target, riskAversion, maxVolatility, maxAssets } = request;
  const budget = budgetOf(request);
  if (budget !== null) requireBudget(intersect(mandate.bounds, sigma.size), budget);
  const goal = { means: objective === 'mean-variance' ? means : undefined, riskAversion, maxVolatility, maxAssets };
  if (target === undefined) return { mandate, optimum: solve(mandate, sigma, goal), warnings: [] };
  const safest = dot(solve(mandate, sigma, {}).weights, means);
  const rounding = 1e-13 * maxAbs(means);
  const alike = means.every((mean) => Math.abs(mean - means[0]) <= rounding) && (budget !== null || means[0] === 0);
  if (alike && Math.abs(target - safest) > rounding) {
    const advice = say`Give ${field('expectedReturns')}, or fit with ${field('mean', 'sample')}.`;
    throw infeasible(say`Every asset has the expected return ${brief(means[0])}, so none gives ${target}. ${advice}`);
  }
  const aimed = withTarget(mandate, means, target);
  const lower = `The minimum-variance portfolio has less risk and a higher expected return, ${brief(safest)}.`;
  const warnings = warningsWhere([[target < safest, 'inefficient-target', lower]]);
  return { mandate: aimed, optimum: solve(aimed, sigma, goal), warnings };
}

/** The model's columns that the answer lists, and after them those that count only as part of the benchmark. */
function columnsInPlay(
  { assets, current, benchmark }: Mandate,
  asked?: string[],
): { columns: number[]; listed: number } {
  const every = range(assets.length);
  const listed = new Set([...(asked ? locateAssets(asked, assets) : every), ...every.filter((j) => current[j] !== 0)]);
  return { columns: [...listed, ...every.filter((j) => benchmark[j] !== 0 && !listed.has(j))], listed: listed.size };
}

function stoppedCautions(live: LiveModel, columns: number[]): Warning[] {
  return stoppedWarnings(live, columns).map((own) => ({ ...own, ...say`${own} This portfolio does not trade it.` }));
}

function run(live: LiveModel, request: PortfolioRequest, { notices = [] }: Extras): LiveOutcome {
  const { snapshot, version, asOf } = live;
  const { expectedReturns, riskBudgets, horizon } = request;
  const warnings = checkUnits(request);
  const named = { ...request, assets: request.assets ?? riskBudgets?.map(([name]) => name) };
  const { assets: asked, warnings: unchosen } = chooseAssets(named, {
    assets: snapshot.assets,
    differences: live.differences,
  });
  const stopped = stoppedAssets(live).map(({ column }) => column);
  const whole = readMandate({ ...request, assets: asked }, snapshot.assets, stopped);
  const { columns, listed } = columnsInPlay(whole, asked);
  const given = restrictMandate(whole, columns);
  const model = openModel(snapshot);
  const forecast = model.forecast(horizon, true).subset(columns);
  const { lower, upper } = intersect(whole.bounds, snapshot.assets.length);
  const holdable = whole.chosen.filter((j) => lower[j] !== 0 || upper[j] !== 0);
  const means = expectedReturns
    ? pick(covering('expectedReturns', expectedReturns, snapshot.assets, holdable), columns)
    : forecast.mean;
  const shares = riskBudgets && pick(covering('riskBudgets', riskBudgets, snapshot.assets, holdable), columns);
  const conditioning = assessConditioning(forecast, given.assets);

  const { mandate, optimum, ...chosen }: Chosen = isParity(request)
    ? { mandate: given, optimum: shareRisk(request, given, forecast.sigma, shares), warnings: [] }
    : choose(request, given, forecast.sigma, means);
  const { program, weights } = optimum;
  const { volatility, contributions } = splitVolatility(forecast, weights);
  const trackingError = request.benchmark && Math.sqrt(activeVariance(program, weights));
  const trades = weights.map((weight, j) => weight - mandate.current[j]).slice(0, listed);
  const search = measureSearch(request, optimum);

  warnings.push(...unchosen, ...conditioning.warnings, ...chosen.warnings, ...search.warnings);
  warnings.push(...objectiveCautions(request, mandate, forecast, { means, weights }));
  const held = heldIn(weights);
  const free = held.filter((j) => weights[j] > program.lower[j] && weights[j] < program.upper[j] && trades[j] !== 0);
  const evidence = isParity(request) || trackingError === 0 ? undefined : evidenceOf(live, model);
  if (evidence) warnings.push(...flatteryWarnings(evidence, free.length, trackingError ?? volatility));
  const exposed = columns.filter((_, j) => weights[j] !== 0 || mandate.benchmark[j] !== 0);
  // A suspect row, or a stop, may be the very reason why an asset is not held.
  const signs = signWarnings(live, model, horizon > 1, exposed).filter(
    ({ code }) => code !== 'suspect-rows' && code !== 'stopped-trading',
  );
  warnings.push(...notices, ...suspectWarnings(live, columns), ...stoppedCautions(live, columns), ...signs);
  return {
    reply: {
      assets: mandate.assets.slice(0, listed),
      weights: weights.slice(0, listed),
      volatility,
      contributions: contributions.slice(0, listed),
      expectedReturn: dot(weights, means),
      trackingError,
      ...(request.current && { trades, turnover: distance(trades), cost: costOf(mandate, weights) }),
      limits: measureLimits(mandate, optimum, request.maxVolatility),
      groups: measureGroups(request, mandate, weights),
      maxAssets: search.maxAssets,
      horizon,
      conditionNumber: conditioning.conditionNumber,
      version,
      asOf,
      warnings,
    },
  };
}

export const portfolioCall: LiveCall<PortfolioRequest> = {
  name: 'portfolio',
  route: {
    method: 'POST',
    path: 'portfolio',
    operationId: 'buildPortfolio',
    summary: 'Build a portfolio from a model’s forecast',
  },
  request: portfolioRequestSchema,
  reply: portfolioSchema,
  isSlow: (request, width) =>
    width.assets > QUICK_ASSETS ||
    (request.limits?.length ?? 0) > QUICK_LIMITS ||
    request.maxAssets !== undefined ||
    isSlowForecast(request, width),
  run,
};
