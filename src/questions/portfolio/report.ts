// What an answer says of the limits, the groups and the search for few assets.
import { brief } from '../../analysis/portfolio/bounds.js';
import { heldIn } from '../../analysis/portfolio/few-assets.js';
import { originOf, type Mandate } from '../../analysis/portfolio/mandate.js';
import { slackOf } from '../../analysis/portfolio/optimality.js';
import type { Optimised } from '../../analysis/portfolio/optimise.js';
import { activeVariance, distance, objectiveOf, sizeOf, valueOf } from '../../analysis/portfolio/program.js';
import { warningsWhere, type Warning } from '../../core/errors.js';
import { isParity, type MeasuredLimit, type Portfolio, type PortfolioRequest } from './schemas.js';

const finite = (bound: number): number | undefined => (Number.isFinite(bound) ? bound : undefined);

export function measureLimits({ limits }: Mandate, optimum: Optimised, maxVolatility?: number): MeasuredLimit[] {
  const { program, weights, prices, riskAversion } = optimum;
  const size = Math.max(sizeOf(program), distance(weights));
  const measured = limits.map((limit, j): MeasuredLimit => {
    const { label, min, max } = limit;
    const value = valueOf(limit, weights, program.current) - originOf(limit, program.benchmark);
    const binding = Math.min(value - min, max - value) <= slackOf(limit, size);
    return { label, value, min: finite(min), max: finite(max), binding, shadowPrice: prices[j] };
  });
  if (maxVolatility === undefined) return measured;
  const value = Math.sqrt(activeVariance(program, weights));
  const binding = value > (1 - 1e-6) * maxVolatility;
  const shadowPrice = binding ? (riskAversion - program.riskAversion) * value : 0;
  return [...measured, { label: 'maxVolatility', value, max: maxVolatility, binding, shadowPrice }];
}

export function measureGroups(request: PortfolioRequest, mandate: Mandate, weights: Float64Array): Portfolio['groups'] {
  if (!request.groups) return undefined;
  const groupOf = new Map(request.groups);
  const totals = new Map([...groupOf.values()].map((name) => [name, { weight: 0, active: 0 }]));
  mandate.assets.forEach((asset, j) => {
    const total = totals.get(groupOf.get(asset) ?? '');
    if (!total) return;
    total.weight += weights[j];
    total.active += weights[j] - mandate.benchmark[j];
  });
  return [...totals].map(([name, { weight, active }]) => ({ name, weight, activeWeight: request.benchmark && active }));
}

export function measureSearch(
  request: PortfolioRequest,
  { program, weights, bound }: Optimised,
): { maxAssets?: Portfolio['maxAssets']; warnings: Warning[] } {
  if (request.maxAssets === undefined) return { warnings: [] };
  const onlyRisk = isParity(request) || (request.riskAversion ?? request.maxVolatility) === undefined;
  const objective = objectiveOf(program, weights);
  const [value, best] = [objective, Math.min(bound ?? objective, objective)].map((x) => (onlyRisk ? Math.sqrt(x) : -x));
  const gap = Math.abs(value - best);
  const measure = !onlyRisk ? 'utility' : request.benchmark ? 'tracking error' : 'volatility';
  const message = `These assets were found by a search. Their ${measure} is ${brief(value)}, and no other choice can beat ${brief(best)}.`;
  return {
    maxAssets: { held: heldIn(weights).length, value, bound: best, gap },
    warnings: warningsWhere([[gap > 1e-9 * Math.abs(value), 'heuristic-portfolio', message]]),
  };
}
