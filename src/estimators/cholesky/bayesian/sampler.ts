// One iteration of the sampler of So, Liu and Chu (2018), "Bayesian shrinkage estimation of time-varying covariance
// matrices in financial time series", and the task that runs a leg of a chain.
import type { Task } from '../../../core/context.js';
import { rowView, submatrix, type Matrix } from '../../../numerics/matrix.js';
import type { Random } from '../../../numerics/random.js';
import { range } from '../../../numerics/vector.js';
import { withWorkspace, type Workspace } from '../../../numerics/workspace.js';
import { isKept, type Leg, type Run, type Schedule } from '../../shared/chains.js';
import type { Chain, Posterior } from './chain.js';
import { evaluateCoefficients } from './coefficients.js';
import { updateAlpha, updateTau } from './dynamics-step.js';
import { JointStep } from './joint-step.js';
import { PathStep, planPasses } from './path-step.js';
import { standardise, VarianceStep, type Residuals } from './variance-step.js';

/** One sweep in so many proposes from the prior, whose tails free a row that the informed proposal seldom leaves. */
const UNINFORMED_PERIOD = 7;

/** Advances a chain in place. It lives as long as its workspace, and so do the chain's paths. */
export class Sampler {
  private readonly paths: PathStep;
  private readonly variances: VarianceStep;
  private readonly joint: JointStep;

  constructor(
    private readonly posterior: Posterior,
    private readonly chain: Chain,
    space: Workspace,
  ) {
    const { series, firstVariances, offsets } = posterior;
    const [z, deviations, shocks] = range(3).map((): Matrix => ({ ...series, data: space.zeros(series.data.length) }));
    const logVariances = firstVariances.map((first, k) =>
      standardise(chain.garch[k], first, rowView(series, k), rowView(z, k)),
    );
    chain.phi = { ...chain.phi, data: space.copy(chain.phi.data) };
    const residuals: Residuals = { z, logVariances, deviations, shocks };
    this.paths = new PathStep(offsets, residuals, space);
    this.variances = new VarianceStep(posterior, residuals);
    this.joint = new JointStep(posterior, residuals, space);
  }

  /** While `adapting` the proposals are tuned, and afterwards acceptances are counted. */
  step(iteration: number, adapting: boolean, random: Random): void {
    const { posterior, chain } = this;
    const passes = planPasses(chain.phi.cols, chain.dynamics[1]);
    const moved = this.paths.run(chain, passes, iteration % UNINFORMED_PERIOD !== 0, random);
    // The sweep leaves the deviations and shocks that this step needs.
    for (let k = 0; k < chain.garch.length; k++) this.variances.run(chain, k, adapting, random);
    updateTau(posterior, chain, updateAlpha(posterior, chain, adapting, random), random);
    this.joint.run(chain, iteration, adapting, random);
    if (!adapting) chain.accepted.phi += moved;
  }
}

export interface Draw {
  /** α₀, α₁, α₂, then each asset's (ω, α, β), then each pair's τ. */
  values: Float64Array;
  /** Pairs × the days asked for, in some of the draws. */
  paths: Record<'coefficients' | 'correlations', Matrix> | null;
}

export interface Shared {
  posterior: Posterior;
  schedule: Schedule;
  pathDays: number[];
  /** The iterations between draws that hold paths: a multiple of the thinning. */
  pathThinning: number;
}

function record({ dynamics: [level, alpha1, alpha2], garch, tau, phi }: Chain, days: number[] | null): Draw {
  const alpha0 = level * (1 - alpha1 - alpha2);
  const values = Float64Array.from([alpha0, alpha1, alpha2, ...garch.flatMap((own) => [...own]), ...tau]);
  if (!days) return { values, paths: null };
  const coefficients = submatrix(phi, range(phi.rows), days);
  const correlations = evaluateCoefficients(coefficients, new Float64Array(garch.length), 'correlations').byPair;
  return { values, paths: { coefficients, correlations } };
}

export const chainTask: Task<Leg<Chain>, Run<Chain, Draw>, Shared> = {
  name: 'bayesian-cholesky/chain',
  run: (leg, { posterior, schedule, pathDays, pathThinning }, context) =>
    withWorkspace((space) => {
      const chain = structuredClone(leg.chain);
      const sampler = new Sampler(posterior, chain, space);
      const draws: Draw[] = [];
      for (let iteration = leg.from; iteration < leg.to; iteration++) {
        sampler.step(iteration, iteration < schedule.burnIn, context.random);
        const withPaths = isKept({ ...schedule, thinning: pathThinning }, iteration);
        if (isKept(schedule, iteration)) draws.push(record(chain, withPaths ? pathDays : null));
        if (iteration % 64 === 0) context.progress((iteration - leg.from) / (leg.to - leg.from));
      }
      return { chain: { ...chain, phi: { ...chain.phi, data: chain.phi.data.slice() } }, draws };
    }),
};
