// A row with events teaches their sizes. It is then scaled down to an ordinary one, from which all else learns.
import { linearCombination, sumEntries, whereMarked } from '../../numerics/elementwise.js';
import type { Restricted } from './blend.js';
import { absorbEvents, totalOf, type Raises } from './events.js';
import { addToScore, type Score } from './score.js';
import type { Blends, FilterState } from './state.js';

/** What a row's steps share. Its returns are for one period, and have been divided by √(1 + the rest's raise). */
export interface Row {
  returns: Float64Array;
  periods: Float64Array;
  core: Float64Array;
  part: Restricted;
  raises: Raises;
}

/** Learns from the events for all, and returns the row with the market's move at its ordinary size. */
export function calmMarket({ events, settings }: FilterState, { calibrated }: Blends, row: Row): Float64Array {
  const { returns, core, part, raises } = row;
  if (!settings.events || raises.market.length === 0) return returns;
  const count = sumEntries(core);
  if (count === 0) return returns;
  const [market, rest] = [1 + totalOf(raises.market), 1 + totalOf(raises.rest)];
  const surprises = calibrated.surprises(part, whereMarked(core, returns), count);
  for (const target of ['market', 'rest'] as const)
    absorbEvents(events, raises[target], target, rest * surprises[target], 1, settings.events);
  return linearCombination(1, returns, Math.sqrt(rest / market) - 1, surprises.move);
}

/**
 * Learns from each asset's own events, given the core's `known` returns. It scores those that they kept out of the core,
 * and returns by how much each of them moved more than it would have on an ordinary day.
 */
export function calmAssets(
  { events, settings }: FilterState,
  blends: Blends,
  row: Row,
  known: Float64Array,
  score: Score,
): Map<number, number> {
  const { returns, periods, core, part, raises } = row;
  const excesses = new Map<number, number>();
  if (!settings.events || raises.specific.size === 0) return excesses;
  const { marginals, factors, calibrated, leading } = blends;
  const [usual, rest] = [factors.usualSpecific(), 1 + totalOf(raises.rest)];
  for (const [i, sized] of raises.specific) {
    if (periods[i] === 0) continue;
    const { mean, variance } = part.predict(i, known);
    const [error, ordinary] = [returns[i] - mean, calibrated.residual * variance];
    const unit = usual[i] / (ordinary * rest * periods[i]);
    const raised = 1 + unit * totalOf(sized);
    if (marginals.established[i]) absorbEvents(events, sized, 'specific', error ** 2 / ordinary, unit, settings.events);
    if (!core[i] && leading[i] && periods[i] === 1) addToScore(score, i, error, ordinary * raised);
    if (raised > 1) excesses.set(i, error * (1 - 1 / Math.sqrt(raised)));
  }
  return excesses;
}
