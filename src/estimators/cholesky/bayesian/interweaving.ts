// Given the paths, α and τ can hardly move: thousands of φ's pin them down, although the data do not. This step holds
// the standardised innovations η = (φ − μ)/τ instead and lets the paths follow (interweaving; Yu and Meng 2011), by
// Hamiltonian Monte Carlo on θ = (level, logit ρ, logit α₂/ρ, log τ…), where ρ = α₁ + α₂.
import { cholesky, solveCholesky } from '../../../numerics/cholesky.js';
import { combine, multiplyVector, zeros, type Matrix } from '../../../numerics/matrix.js';
import { gram } from '../../../numerics/product.js';
import type { Random } from '../../../numerics/random.js';
import { addScaledInPlace, dot, sum } from '../../../numerics/vector.js';
import { kernels, type Workspace } from '../../../numerics/workspace.js';
import type { Chain, Posterior } from './chain.js';
import { densityScratchLength } from './coefficients.js';

const LEAPS = 3;
const TARGET_ACCEPTANCE = 0.7;
const SHARED = 3;

const logistic = (x: number): number => 1 / (1 + Math.exp(-x));

function dynamicsAt(theta: Float64Array): Float64Array {
  const persistence = logistic(theta[1]);
  return Float64Array.of(theta[0], persistence * logistic(-theta[2]), persistence * logistic(theta[2]));
}

export class Interweaving {
  private readonly innovations: Float64Array;
  private readonly paths: Float64Array;
  private readonly gradients: Float64Array;
  private readonly densities: Float64Array;
  private readonly scratch: Float64Array;
  private factor: Matrix | undefined;

  /** `z` lives in the workspace. */
  constructor(
    private readonly posterior: Posterior,
    private readonly z: Matrix,
    space: Workspace,
  ) {
    const pairs = posterior.offsets.length;
    this.innovations = new Float64Array(pairs * z.cols);
    this.paths = space.zeros(pairs * z.cols);
    this.gradients = space.zeros(pairs * z.cols);
    this.densities = space.zeros(z.cols);
    this.scratch = space.zeros(densityScratchLength(z.rows));
  }

  /** Returns whether the move was accepted. */
  run(chain: Chain, adapting: boolean, random: Random): boolean {
    const { tuning } = chain;
    const theta = this.hold(chain);
    const gradient = new Float64Array(theta.length);
    const before = this.logPosterior(theta, gradient);
    if (adapting && (tuning.leaps < 20 || tuning.leaps % 10 === 0)) this.learnMass(chain, theta);
    const factor = (this.factor ??= cholesky(tuning.mass));
    const noise = random.normals(theta.length);
    const momentum = multiplyVector(factor, noise);
    const step = tuning.leap * (0.5 + random.uniform());
    let after = before;
    for (let leap = 0; leap < LEAPS; leap++) {
      addScaledInPlace(momentum, step / 2, gradient);
      addScaledInPlace(theta, step, solveCholesky(factor, momentum));
      after = this.logPosterior(theta, gradient);
      addScaledInPlace(momentum, step / 2, gradient);
    }
    const logRatio = after - before + (dot(noise, noise) - dot(momentum, solveCholesky(factor, momentum))) / 2;
    const accepted = Math.log(random.uniform()) < logRatio;
    if (accepted) {
      chain.dynamics = dynamicsAt(theta);
      chain.tau = theta.slice(SHARED).map(Math.exp);
      chain.phi.data.set(this.paths);
    }
    if (adapting) tuning.leap *= Math.exp((Number(accepted) - TARGET_ACCEPTANCE) / Math.sqrt(++tuning.leaps));
    return accepted;
  }

  /** Fixes η at the chain's, and returns the chain's θ. */
  hold({ dynamics: [level, alpha1, alpha2], tau, phi }: Chain): Float64Array {
    const { innovations } = this;
    const { data, rows, cols } = phi;
    for (let pair = 0; pair < rows; pair++) {
      const centre = this.posterior.offsets[pair] + level;
      const inverse = 1 / tau[pair];
      for (let index = pair * cols, end = index + cols, mu = 0; index < end; index++) {
        const x = data[index] - centre;
        innovations[index] = (x - mu) * inverse;
        mu = alpha1 * mu + alpha2 * x;
      }
    }
    const persistence = alpha1 + alpha2;
    const shared = [level, Math.log(persistence / (1 - persistence)), Math.log(alpha2 / alpha1)];
    return Float64Array.from([...shared, ...tau.map(Math.log)]);
  }

  /** With uₜ₊₁ = ρuₜ + ηₜ the path is φₜ = offset + level + τ(ηₜ + α₂uₜ). */
  logPosterior(theta: Float64Array, gradient: Float64Array): number {
    const { innovations, paths, gradients, densities, z, posterior } = this;
    const { lambda, levelDeviation } = posterior.prior;
    const level = theta[0];
    const rho = logistic(theta[1]);
    const share = logistic(theta[2]);
    const alpha2 = rho * share;
    const days = z.cols;
    const tau = theta.slice(SHARED).map(Math.exp);
    for (let pair = 0; pair < tau.length; pair++) {
      const centre = posterior.offsets[pair] + level;
      const scale = tau[pair];
      for (let index = pair * days, end = index + days, u = 0; index < end; index++) {
        paths[index] = centre + scale * (innovations[index] + alpha2 * u);
        u = rho * u + innovations[index];
      }
    }
    kernels.coefficientDensities(
      paths.byteOffset,
      z.data.byteOffset,
      z.rows,
      days,
      densities.byteOffset,
      gradients.byteOffset,
      0,
      this.scratch.byteOffset,
    );
    // The priors, with the Jacobian of θ.
    gradient.set([-level / levelDeviation ** 2, 2 - 3 * rho, 1 - 2 * share]);
    let total = sum(densities) - (level / levelDeviation) ** 2 / 2 + Math.log(rho * (1 - share) * alpha2 * (1 - rho));
    tau.forEach((value, pair) => {
      total += 2 * theta[SHARED + pair] - (lambda * value) ** 2 / 2;
      gradient[SHARED + pair] = 2 - (lambda * value) ** 2;
    });
    this.addScores(theta, 1, gradient);
    return total;
  }

  /**
   * Turns the latest derivatives by φ into those by θ, adding them to `scores`: a row for each of `blocks` runs of days.
   * vₜ₊₁ = ρvₜ + uₜ is ∂u/∂ρ.
   */
  private addScores(theta: Float64Array, blocks: number, scores: Float64Array): void {
    const { innovations, gradients } = this;
    const rho = logistic(theta[1]);
    const share = logistic(theta[2]);
    const days = this.z.cols;
    for (let pair = 0; SHARED + pair < theta.length; pair++) {
      const tau = Math.exp(theta[SHARED + pair]);
      for (let block = 0, index = pair * days, u = 0, v = 0; block < blocks; block++) {
        let byLevel = 0;
        let byInnovation = 0;
        let byU = 0;
        let byV = 0;
        for (const end = pair * days + Math.round(((block + 1) * days) / blocks); index < end; index++) {
          const slope = gradients[index];
          byLevel += slope;
          byInnovation += slope * innovations[index];
          byU += slope * u;
          byV += slope * v;
          v = rho * v + u;
          u = rho * u + innovations[index];
        }
        const row = block * theta.length;
        scores[row] += byLevel;
        scores[row + 1] += tau * rho * share * (1 - rho) * (byU + rho * byV);
        scores[row + 2] += tau * rho * share * (1 - share) * byU;
        scores[row + SHARED + pair] += tau * (byInnovation + rho * share * byU);
      }
    }
  }

  /** The mass matrix follows the outer product of the days' scores, plus about the priors' curvature. */
  private learnMass({ tuning }: Chain, theta: Float64Array): void {
    const scores = zeros(this.z.cols, theta.length);
    this.addScores(theta, scores.rows, scores.data);
    const information = gram(scores);
    const size = information.cols;
    const floors = [this.posterior.prior.levelDeviation ** -2, 0.5, 0.5];
    for (let i = 0; i < size; i++)
      information.data[i * size + i] = (1 + 1e-8) * information.data[i * size + i] + (floors[i] ?? 4);
    const weight = tuning.leaps < 20 ? 1 : 0.1;
    tuning.mass = combine(1 - weight, tuning.mass, weight, information);
    this.factor = undefined;
  }
}
