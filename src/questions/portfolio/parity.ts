// The parities fix their weights, so bounds and limits can only accept or refuse them.
import { brief, infeasible } from '../../analysis/portfolio/bounds.js';
import { heldIn } from '../../analysis/portfolio/few-assets.js';
import { hierarchicalWeights } from '../../analysis/portfolio/hierarchical.js';
import { budgetOf, originOf, toProgram, type Mandate } from '../../analysis/portfolio/mandate.js';
import { slackOf, TOLERANCE } from '../../analysis/portfolio/optimality.js';
import type { Optimised } from '../../analysis/portfolio/optimise.js';
import { excessOf, valueOf } from '../../analysis/portfolio/program.js';
import { riskParityWeights } from '../../analysis/portfolio/risk-parity.js';
import { field, say, type Text } from '../../core/advice.js';
import { listNames, type CovariaError } from '../../core/errors.js';
import type { Covariance } from '../../numerics/covariance.js';
import { clamp, pick, range, sum } from '../../numerics/vector.js';
import type { PortfolioRequest } from './schemas.js';

function refusal(detail: Text, assets?: string[]): CovariaError {
  return infeasible(say`${detail} No other weights share the risk in this way: widen the limits.`, assets);
}

/** `shares` has a risk budget for each asset of the mandate. */
export function shareRisk(
  request: PortfolioRequest,
  mandate: Mandate,
  sigma: Covariance,
  shares?: Float64Array,
): Optimised {
  const { assets, current, benchmark, chosen } = mandate;
  const program = toProgram(mandate, sigma);
  const held = chosen.filter((j) => !shares || shares[j] > 0);
  if (held.length === 0) throw infeasible('No asset that can be traded has a share of the risk.');
  const parts =
    request.objective === 'risk-parity'
      ? riskParityWeights(sigma.subset(held), shares && pick(shares, held))
      : hierarchicalWeights(sigma.subset(held));
  const weights = program.lower.map((bound) => (Number.isFinite(bound) ? bound : 0));
  for (const j of chosen) weights[j] = 0;
  const size = budgetOf(request) as number;
  const rest = size - sum(weights);
  held.forEach((j, k) => (weights[j] = rest * parts[k]));

  const kept = weights.map((weight, j) => clamp(weight, program.lower[j], program.upper[j]));
  const outside = range(assets.length).filter((j) => !(Math.abs(kept[j] - weights[j]) <= TOLERANCE * size));
  const names = outside.map((j) => assets[j]);
  if (outside.length > 0)
    throw refusal(
      `Risk parity puts ${listNames(names)} outside the bounds, the first at ${brief(weights[outside[0]])}.`,
      names,
    );
  const broken = program.limits.find((limit) => excessOf(limit, kept, current) > slackOf(limit, size));
  if (broken)
    throw refusal(
      say`Risk parity breaks ${broken.name}, at ${brief(valueOf(broken, kept, current) - originOf(broken, benchmark))}.`,
    );
  const count = heldIn(kept).length;
  if (count > (request.maxAssets ?? count))
    throw refusal(say`Risk parity holds ${count} assets, more than ${field('maxAssets')}.`);
  return {
    program,
    weights: kept,
    prices: new Float64Array(program.limits.length),
    riskAversion: program.riskAversion,
  };
}
