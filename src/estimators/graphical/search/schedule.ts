// How the decomposable shotgun cools. A temperature is 1/annealing.
import { clamp } from '../../../numerics/vector.js';
import type { RoundPlan, SearchPlan } from './options.js';
import { edgeLogOdds, sizeOf, type Target } from './target.js';

export interface Annealing {
  /** The powers to which a one-edge step and a transfer raise posterior probabilities. */
  step: number;
  transfer: number;
  /** Whether a step offers its neighbours to the list of best graphs. Those of a hot chain would soon be outdone. */
  listing: boolean;
}

/**
 * The temperature is COLD for the share CLIMB of the steps, since on weak data a plain hill climb is hard to beat. Then
 * it falls from hot in a straight line to the share COOL of that. In the quench at the end it falls geometrically to
 * COLD, where it stays for the share REST of the quench.
 */
const CLIMB = 0.015;
const REST = 0.375;
const COOL = 0.45;
const COLD = 0.02;
/** The first temperatures, in needless edges. Much above one, graphs turn dense. */
const HOT = { step: 0.8, transfer: 0.62 };

/** About what a needless edge costs: its prior odds, Occam's factor, and with discounting (1 − δ)/4 a row to keep learning it. */
function edgeCost(target: Target): number {
  const { degreesOfFreedom, path } = target.evidence;
  const relearning = path ? (path.weights.length * (1 - path.discount)) / 4 : 0;
  return Math.max(1, Math.log(degreesOfFreedom / 3) / 2 + relearning - edgeLogOdds(target));
}

/** The quench's share of the steps. It needs some steps for each asset to clear away the edges that heat has added. */
function quenchShare({ iterations }: SearchPlan, target: Target): number {
  return clamp((8 * sizeOf(target)) / iterations, 0.08, 0.32);
}

function temperatureAt(done: number, hot: number, quench: number): number {
  const turn = 1 - quench;
  if (done < CLIMB) return COLD;
  if (done < turn) return hot * (1 - ((1 - COOL) * done) / turn);
  return hot * COOL * (COLD / (hot * COOL)) ** Math.min(1, (done - turn) / ((1 - REST) * quench));
}

function fixedAnnealing({ annealing, search }: SearchPlan): number | undefined {
  return annealing ?? (search === 'shotgun' ? undefined : 1);
}

/** The last share of a search, in which its best score should no longer rise. While it cools, it is meant to. */
export function settledShare(plan: SearchPlan, target: Target): number {
  return fixedAnnealing(plan) === undefined && !target.monteCarlo ? REST * quenchShare(plan, target) : 0.1;
}

/**
 * Moves that must keep a graph decomposable are easily trapped, and heat frees them. A short run has no time to clear
 * away the edges that hot steps add, so its steps start cooler. Transfers add none, and always start hot, which also
 * sends the chains apart.
 */
export function annealingAt(step: number, plan: RoundPlan, target: Target): Annealing {
  const fixed = fixedAnnealing(plan);
  if (fixed !== undefined) return { step: fixed, transfer: fixed, listing: true };
  const cost = (plan.heat ?? 1) * edgeCost(target);
  const done = step / plan.iterations;
  const quench = quenchShare(plan, target);
  const heat = clamp(Math.log2(plan.iterations / (4 * sizeOf(target))) / 5, 0.1, HOT.step);
  const temperature = temperatureAt(done, cost * heat, quench);
  const transfer = 1 / temperatureAt(done, cost * HOT.transfer, quench);
  return { step: 1 / temperature, transfer, listing: temperature <= 0.5 };
}
