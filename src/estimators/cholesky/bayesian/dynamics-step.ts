// The steps for α and τ² given the paths of φ.
import { fromRows, rowView, transpose, type Matrix } from '../../../numerics/matrix.js';
import { adaptRandomWalk, proposeStep } from '../../../numerics/random-walk.js';
import type { Random } from '../../../numerics/random.js';
import { generalisedInverseGaussian } from '../../../numerics/variates.js';
import { logSumExp, range } from '../../../numerics/vector.js';
import { kernels, withWorkspace } from '../../../numerics/workspace.js';
import type { Chain, Posterior } from './chain.js';

/** As many as the kernel has lanes. */
const TRIES = 4;
const TARGET_ACCEPTANCE = 0.45;

/** Σₜ (φₜ − μₜ)² of each pair, a row for each of four (level, α₁, α₂). `phi` lives in a workspace. */
function innovationSquares(phi: Matrix, offsets: Float64Array, candidates: Float64Array[]): Matrix {
  return withWorkspace((space) => {
    const lanes = space.copy(transpose(fromRows(candidates)).data).byteOffset;
    const squares = space.zeros(TRIES * phi.rows);
    const centres = space.copy(offsets).byteOffset;
    kernels.innovationSquares(phi.data.byteOffset, centres, phi.rows, phi.cols, lanes, squares.byteOffset);
    return { rows: TRIES, cols: phi.rows, data: squares.slice() };
  });
}

/** Multiple-try Metropolis (Liu, Liang and Wong 2000). Returns each pair's Σ (φ − μ)² under the α that it leaves. */
export function updateAlpha(
  { offsets, prior }: Posterior,
  chain: Chain,
  adapting: boolean,
  random: Random,
): Float64Array {
  const walk = chain.tuning.dynamics;
  const weigh = (points: Float64Array[]): { squares: Matrix; logWeights: number[] } => {
    const squares = innovationSquares(chain.phi, offsets, points);
    const logWeights = points.map(([level, alpha1, alpha2], i) => {
      if (!(alpha1 > 0 && alpha2 > 0 && alpha1 + alpha2 < 1)) return -Infinity;
      const deviance = rowView(squares, i).reduce((total, value, pair) => total + value / chain.tau[pair] ** 2, 0);
      return -(deviance + (level / prior.levelDeviation) ** 2) / 2;
    });
    return { squares, logWeights };
  };
  const tries = range(TRIES).map(() => proposeStep(walk, chain.dynamics, random));
  const forward = weigh(tries);
  const total = logSumExp(forward.logWeights);
  const pick = total > -Infinity ? random.categorical(forward.logWeights.map((value) => Math.exp(value - total))) : 0;
  const backward = weigh([chain.dynamics, ...range(TRIES - 1).map(() => proposeStep(walk, tries[pick], random))]);
  const accepted = Math.log(random.uniform()) < total - logSumExp(backward.logWeights);
  if (accepted) chain.dynamics = tries[pick];
  if (adapting) adaptRandomWalk(walk, chain.dynamics, accepted, TARGET_ACCEPTANCE);
  else chain.accepted.alpha += Number(accepted);
  return accepted ? rowView(forward.squares, pick) : rowView(backward.squares, 0);
}

/** τ² given the rest is generalised inverse Gaussian, of order 1 − days/2, χ = Σ (φ − μ)² and ψ = λ². */
export function updateTau({ prior }: Posterior, chain: Chain, squares: Float64Array, random: Random): void {
  const order = 1 - chain.phi.cols / 2;
  chain.tau = squares.map((chi) => Math.sqrt(generalisedInverseGaussian(random, order, chi, prior.lambda ** 2)));
}
