import { FactorCovariance, type Covariance, type Factors } from './covariance.js';
import { scaled, type Matrix } from './matrix.js';

/** A narrower matrix is too small to be worth it. */
const FEWEST_ASSETS = 256;

const denseTimes = (sigma: Covariance, times: number): Matrix =>
  times === 1 ? sigma.dense() : scaled(sigma.dense(), times);

/** times × (LL′ + diag), formed when `data` is first read. Until then `encode` keeps only the factors. */
export class FactorMatrix implements Matrix {
  readonly rows: number;
  readonly cols: number;
  declare readonly data: Float64Array;
  #formed: Float64Array | undefined;
  readonly #source: { factors: Factors; times: number };

  constructor(factors: Factors, times: number) {
    this.rows = this.cols = factors.specific.length;
    this.#source = { factors, times };
    // Its own property, so that a copy of the object is an ordinary matrix.
    const get = (): Float64Array => (this.#formed ??= denseTimes(new FactorCovariance(factors), times).data);
    Object.defineProperty(this, 'data', { get, enumerable: true });
  }

  /** Nothing once it is formed, since its entries may have been changed. */
  get source(): { factors: Factors; times: number } | undefined {
    return this.#formed ? undefined : this.#source;
  }
}

/** The matrix of times × Σ, for an answer. */
export function answerMatrix(sigma: Covariance, times: number): Matrix {
  if (!sigma.factors || sigma.size < FEWEST_ASSETS) return denseTimes(sigma, times);
  // A copy, since the model may take further rows before the answer is sent.
  const { loadings, specific } = sigma.factors;
  return new FactorMatrix(
    { loadings: { ...loadings, data: loadings.data.slice() }, specific: specific.slice() },
    times,
  );
}
