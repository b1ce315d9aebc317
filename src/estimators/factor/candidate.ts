// A model under consideration by the search, and the ways to make its neighbours. None changes its argument.
import { buildMatrix, column, rowView, zeros } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { dot, range } from '../../numerics/vector.js';
import type { Estimate } from './estimate.js';
import type { FactorState } from './state.js';
import { rotateToSparsest } from './rotation.js';

/** A would-be founder’s merit halves if later factors explain a hundredth as much of it as its noise does. */
const LATER_PENALTY = 100;

export interface Candidate {
  /** Columns of the panel, in the order of the state's rows. */
  members: number[];
  state: FactorState;
}

export interface Fitted extends Candidate {
  estimate: Estimate;
}

/** No factors yet, and no loadings on the regressors. */
export function emptyCandidate(members: number[], regressors: number): Candidate {
  const state = {
    loadings: zeros(members.length, regressors),
    noise: new Float64Array(members.length).fill(1),
    slabVariances: new Float64Array(regressors).fill(0.5),
    baseRates: new Float64Array(regressors).fill(0.5),
    founders: [],
  };
  return { members, state };
}

/** Newcomers start without loadings. The founders must be among `members`. */
export function withMembers({ members: before, state }: Candidate, members: number[]): Candidate {
  const { cols, data } = state.loadings;
  const places = members.map((asset) => before.indexOf(asset));
  return {
    members,
    state: {
      ...structuredClone(state),
      loadings: buildMatrix(members.length, cols, (g, j) => (places[g] < 0 ? 0 : data[places[g] * cols + j])),
      noise: Float64Array.from(places, (g) => (g < 0 ? 1 : state.noise[g])),
      founders: state.founders.map((g) => members.indexOf(before[g])),
    },
  };
}

/** τ and ρ to start from, for a term with these loadings. */
function guessTerm(loadings: Float64Array): { slabVariance: number; baseRate: number } {
  const loaded = loadings.filter((value) => value !== 0).length;
  return { slabVariance: (1 + dot(loadings, loadings)) / (5 + loaded), baseRate: (1 + loaded) / (2 + loadings.length) };
}

/** One more factor. Only the first `keptFounders` factors keep their founders. */
export function withFactor({ members, state }: Candidate, seed: Float64Array, keptFounders: number): Candidate {
  const { rows, cols, data } = state.loadings;
  const founders = state.founders.slice(0, keptFounders);
  const added = seed.map((value, g) => (founders.includes(g) ? 0 : value));
  const { slabVariance, baseRate } = guessTerm(added);
  return {
    members,
    state: {
      loadings: buildMatrix(rows, cols + 1, (g, j) => (j < cols ? data[g * cols + j] : added[g])),
      noise: state.noise.map((value, g) => Math.max(value - added[g] ** 2, value / 4)),
      slabVariances: Float64Array.of(...state.slabVariances, slabVariance),
      baseRates: Float64Array.of(...state.baseRates, baseRate),
      founders,
    },
  };
}

/** Only these terms, in this order. The first `keptFounders` factors must stay where they are. */
export function withTerms({ members, state }: Candidate, terms: number[], keptFounders: number): Candidate {
  const { rows, cols, data } = state.loadings;
  return {
    members,
    state: {
      loadings: buildMatrix(rows, terms.length, (g, j) => data[g * cols + terms[j]]),
      noise: state.noise.slice(),
      slabVariances: Float64Array.from(terms, (j) => state.slabVariances[j]),
      baseRates: Float64Array.from(terms, (j) => state.baseRates[j]),
      founders: state.founders.slice(0, keptFounders),
    },
  };
}

/** The same fit in its sparsest rotation. The first `keptFounders` factors stay as they are. */
export function withSparsestRotation(
  { members, state, estimate }: Fitted,
  regressors: number,
  keptFounders: number,
  rows: number,
  random: Random,
): Candidate {
  // A loading's standard error is about √(ψ/rows).
  const floors = estimate.noise.map((value) => (4 * value) / rows);
  const loadings = rotateToSparsest(estimate.loadings, regressors + keptFounders, floors, random);
  const priors = range(loadings.cols).map((j) =>
    guessTerm(column(loadings, j).map((value, g) => (value * value > floors[g] ? value : 0))),
  );
  return {
    members,
    state: {
      loadings,
      noise: estimate.noise.slice(),
      slabVariances: Float64Array.from(priors, ({ slabVariance }) => slabVariance),
      baseRates: Float64Array.from(priors, ({ baseRate }) => baseRate),
      founders: state.founders.slice(0, keptFounders),
    },
  };
}

/**
 * Gives each factor that has no founder the next of `given`, or else the member that stands for it best: one that loads
 * heavily on it and on no later factor, so that the founder's zeros cost nothing.
 */
export function withFounders(
  { members, state: old, estimate }: Fitted,
  regressors: number,
  given: number[],
): Candidate {
  const state = structuredClone(old);
  const { rows, cols, data } = state.loadings;
  for (let j = regressors + state.founders.length; j < cols; j++) {
    const merit = (g: number): number => {
      const row = rowView(estimate.loadings, g);
      const later = row.subarray(j + 1);
      return row[j] ** 2 / (1 + (LATER_PENALTY * dot(later, later)) / estimate.noise[g]);
    };
    const free = range(rows).filter((g) => !state.founders.includes(g));
    const named = members.indexOf(given[state.founders.length]);
    const founder = named >= 0 ? named : free.reduce((best, g) => (merit(g) > merit(best) ? g : best));
    const sign = Math.sign(data[founder * cols + j] || estimate.loadings.data[founder * cols + j]) || 1;
    for (let g = 0; g < rows; g++) data[g * cols + j] *= sign;
    data.fill(0, founder * cols + j + 1, (founder + 1) * cols);
    state.founders.push(founder);
  }
  return { members, state };
}
