import { clamp } from '../../../numerics/vector.js';
import type { SearchPlan } from './options.js';
import { edgeLogOdds, sizeOf, type Target } from './target.js';

/**
 * The temperature is 1/annealing. It is COLD for the share CLIMB of the steps, since on weak data a plain hill climb is
 * hard to beat. Then it falls from hot in a straight line to COOL at TURN, and geometrically to COLD at REST.
 */
const CLIMB = 0.02;
const TURN = 0.75;
const REST = 0.88;
const COOL = 0.5;
const COLD = 0.02;

/** About what a needless edge costs: its prior odds, Occam's factor, and with discounting (1 − δ)/4 a row to keep learning it. */
function edgeCost(target: Target): number {
  const { degreesOfFreedom, path } = target.evidence;
  const relearning = path ? (path.weights.length * (1 - path.discount)) / 4 : 0;
  return Math.max(1, Math.log(degreesOfFreedom / 3) / 2 + relearning - edgeLogOdds(target));
}

/**
 * The annealing power at a step. One-edge moves that must keep a graph decomposable are easily trapped, and heat frees
 * them. It starts near the cost of a needless edge, where graphs turn dense, and lower in a short run.
 */
export function annealingAt(step: number, plan: SearchPlan, target: Target): number {
  if (plan.annealing !== undefined) return plan.annealing;
  if (plan.search !== 'shotgun') return 1;
  const hot = edgeCost(target) * clamp(Math.log2(plan.iterations / (4 * sizeOf(target))) / 5, 0, 1.3);
  const done = step / plan.iterations;
  if (done < CLIMB) return 1 / COLD;
  if (done < TURN) return 1 / (COOL + Math.max(0, hot - COOL) * (1 - done / TURN));
  return 1 / (COOL * (COLD / COOL) ** Math.min(1, (done - TURN) / (REST - TURN)));
}
