// The fitted graphical model: its posterior mean, and what it takes to draw from the posterior.
import { cholesky } from '../../../numerics/cholesky.js';
import { multiplyVector, type Matrix } from '../../../numerics/matrix.js';
import type { Random } from '../../../numerics/random.js';
import type { ConstantState } from '../../shared/constant.js';
import type { WeightedGraph } from '../search/posterior.js';
import type { Wishart } from '../wishart/evidence.js';
import { mixtureSampler } from '../wishart/sampler.js';
import { plusOuter } from './market.js';

export interface GraphicalState extends ConstantState {
  /** A state of version 1 has none. */
  posterior?: { wishart: Wishart; graphs: WeightedGraph[]; market?: Float64Array };
}

/** With a market, Σ + λλ′ for λ ~ N(market, Σ/b), as for the slopes of a regression. */
export function* drawGraphical({ posterior }: GraphicalState, random: Random): Iterable<Matrix> {
  if (!posterior) return;
  const { wishart, graphs, market } = posterior;
  const draw = mixtureSampler(graphs, wishart, random);
  const withMarket = (sigma: Matrix, loadings: Float64Array): Matrix => {
    const errors = multiplyVector(cholesky(sigma), random.normals(sigma.cols));
    return plusOuter(
      sigma,
      1,
      loadings.map((value, i) => value + errors[i] / Math.sqrt(wishart.degreesOfFreedom)),
    );
  };
  for (;;) yield market ? withMarket(draw(), market) : draw();
}
