import type { Matrix } from '../../numerics/matrix.js';

/** A "term" is a regressor or a factor, regressors first. A "member" is an asset in the model. */
export interface FactorState {
  /** [D B]: members × terms. */
  loadings: Matrix;
  /** ψ of each member. */
  noise: Float64Array;
  /** τ of each term. */
  slabVariances: Float64Array;
  /** ρ of each term. */
  baseRates: Float64Array;
  /** The members that found the first factors. Each loads positively on its own, and on no later one. */
  founders: number[];
}

/** All that the parameters' conditionals need of the terms' values G = [H F]. */
export interface Moments {
  /** X′G */
  cross: Matrix;
  /** G′G */
  square: Matrix;
}

/** The members whose loading on term j is not 0, and the sum of those loadings' squares. */
export function tally({ rows, cols, data }: Matrix, j: number): { loaded: number[]; squares: number } {
  const loaded: number[] = [];
  let squares = 0;
  for (let g = 0; g < rows; g++) {
    const loading = data[g * cols + j];
    if (loading === 0) continue;
    loaded.push(g);
    squares += loading * loading;
  }
  return { loaded, squares };
}
