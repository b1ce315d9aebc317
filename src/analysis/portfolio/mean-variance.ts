// Markowitz portfolios: in closed form where no bound binds, and else by quadratic programming.
import { field, say } from '../../core/advice.js';
import type { Covariance } from '../../numerics/covariance.js';
import { dot, maxAbs, sum } from '../../numerics/vector.js';
import { solveByPivoting } from './block-pivoting.js';
import { brief, highestReturn, infeasible, violations, type Bounds, type Constraint } from './bounds.js';
import { solveOnFactors } from './factor-program.js';
import { solveQuadraticProgram } from './quadratic-program.js';

const budget = (size: number): Constraint => ({ normal: new Float64Array(size).fill(1), value: 1 });

function solveBounded(risk: Covariance, equalities: Constraint[], bounds: Bounds): Float64Array {
  return (
    solveByPivoting(risk, equalities, bounds) ??
    (risk.factors && solveOnFactors(risk.factors, equalities, bounds)) ??
    solveQuadraticProgram(risk, equalities, bounds)
  );
}

/** Σ⁻¹1 / 1′Σ⁻¹1 */
function unboundedMinimum(risk: Covariance): Float64Array {
  const direction = risk.solve(budget(risk.size).normal);
  const total = sum(direction);
  return direction.map((value) => value / total);
}

export function minVarianceWeights(risk: Covariance, bounds: Bounds): Float64Array {
  const weights = unboundedMinimum(risk);
  return violations(bounds, weights).length === 0 ? weights : solveBounded(risk, [budget(weights.length)], bounds);
}

/** The least variance with w′μ equal to the target. */
export function targetReturnWeights(
  risk: Covariance,
  means: Float64Array,
  target: number,
  bounds: Bounds,
): Float64Array {
  const rounding = 1e-13 * maxAbs(means);
  const highest = highestReturn(bounds, means);
  const lowest = -highestReturn(
    bounds,
    means.map((mean) => -mean),
  );
  if (means.every((mean) => Math.abs(mean - means[0]) <= rounding)) {
    if (Math.abs(target - means[0]) <= rounding) return minVarianceWeights(risk, bounds);
    const advice = say`Give ${field('expectedReturns')}, or fit with ${field('mean', 'sample')}.`;
    throw infeasible(say`Every asset has the expected return ${brief(means[0])}, so none gives ${target}. ${advice}`);
  }
  if (target > highest + rounding || target < lowest - rounding) {
    const reach = target > highest ? `at most ${brief(highest)}` : `at least ${brief(lowest)}`;
    throw infeasible(
      say`Within the bounds the expected return is ${reach}, not ${target}. Change ${field('targetReturn')} or the bounds.`,
    );
  }
  // Every frontier portfolio is the minimum one plus a multiple of Σ⁻¹(μ − μ_min), whose weights sum to zero.
  const minimum = unboundedMinimum(risk);
  const base = dot(minimum, means);
  const excess = means.map((mean) => mean - base);
  const tilt = risk.solve(excess);
  const leak = sum(tilt);
  const neutral = tilt.map((value, i) => value - leak * minimum[i]);
  const step = (target - base) / dot(neutral, excess);
  const weights = minimum.map((weight, i) => weight + step * neutral[i]);
  if (violations(bounds, weights).length === 0) return weights;
  const gaps = means.map((mean) => mean - target);
  const widest = maxAbs(gaps);
  return solveBounded(risk, [budget(means.length), { normal: gaps.map((gap) => gap / widest), value: 0 }], bounds);
}
