// The posterior in coordinates without bounds: the standardised innovations η = (φ − μ)/τ, and the parameters
// θ = (level, logit ρ, logit α₂/ρ, each pair's log τ, each asset's log ω, logit (α + β)/cap and logit α/(α + β)),
// where ρ = α₁ + α₂. With uₜ₊₁ = ρuₜ + ηₜ the path is φₜ = offset + level + τ(ηₜ + α₂uₜ).
import { rowView, zeros, type Matrix } from '../../../numerics/matrix.js';
import { range, sum } from '../../../numerics/vector.js';
import { kernels, type Workspace } from '../../../numerics/workspace.js';
import { garchLogPrior, type Chain, type Posterior } from './chain.js';
import { standardise, type Residuals } from './variance-step.js';

export interface Point {
  theta: Float64Array;
  /** Laid out as the paths. */
  eta: Float64Array;
}

/** Where the log τ's start in θ. */
const TAU = 3;

const logistic = (x: number): number => 1 / (1 + Math.exp(-x));

/** Two positive weights that add up to less than `cap`, from the logits of their sum's share of it and of the first's. */
function weightsAt(cap: number, totalLogit: number, shareLogit: number): [number, number] {
  const total = cap * logistic(totalLogit);
  return [total * logistic(shareLogit), total * logistic(-shareLogit)];
}

function logitsOf(cap: number, first: number, second: number): [number, number] {
  return [Math.log((first + second) / (cap - first - second)), Math.log(first / second)];
}

/** The log Jacobian of `weightsAt`, up to a constant. Its gradient goes where the logits stand in θ. */
function weightsJacobian(theta: Float64Array, at: number, gradient: Float64Array): number {
  const [total, share] = [logistic(theta[at]), logistic(theta[at + 1])];
  gradient[at] += 2 - 3 * total;
  gradient[at + 1] += 1 - 2 * share;
  return Math.log(total * total * logistic(-theta[at]) * share * logistic(-theta[at + 1]));
}

export class NonCentred {
  private readonly paths: Float64Array;
  private readonly byPath: Float64Array;
  private readonly z: Matrix;
  private readonly misfits: Matrix;
  private readonly logVariances: Float64Array;
  private readonly densities: Float64Array;
  private readonly scratch: Float64Array;

  constructor(
    private readonly posterior: Posterior,
    space: Workspace,
  ) {
    const { rows: assets, cols: days } = posterior.series;
    [this.paths, this.byPath] = range(2).map(() => space.zeros(posterior.offsets.length * days));
    [this.z, this.misfits] = range(2).map(() => ({ rows: assets, cols: days, data: space.zeros(assets * days) }));
    this.logVariances = new Float64Array(assets);
    this.densities = space.zeros(days);
    this.scratch = space.zeros(kernels.coefficientScratchLength(assets));
  }

  pointOf({ dynamics: [level, alpha1, alpha2], tau, garch, phi: { data, rows, cols } }: Chain): Point {
    const { offsets, prior } = this.posterior;
    const eta = new Float64Array(data.length);
    for (let pair = 0; pair < rows; pair++) {
      const centre = offsets[pair] + level;
      for (let index = pair * cols, end = index + cols, mu = 0; index < end; index++) {
        const x = data[index] - centre;
        eta[index] = (x - mu) / tau[pair];
        mu = alpha1 * mu + alpha2 * x;
      }
    }
    const theta = Float64Array.from([
      level,
      ...logitsOf(1, alpha2, alpha1),
      ...tau.map(Math.log),
      ...garch.flatMap(([omega, alpha, beta]) => [Math.log(omega), ...logitsOf(prior.maxPersistence, alpha, beta)]),
    ]);
    return { theta, eta };
  }

  /** Moves the chain and its residuals to the point that was last evaluated, whose θ this is. */
  moveTo(theta: Float64Array, chain: Chain, residuals: Residuals): void {
    const [alpha2, alpha1] = weightsAt(1, theta[1], theta[2]);
    chain.dynamics = Float64Array.of(theta[0], alpha1, alpha2);
    chain.tau = theta.slice(TAU, this.garchAt(0)).map(Math.exp);
    chain.garch = chain.garch.map((_, k) => this.garchOf(theta, k));
    chain.phi.data.set(this.paths);
    residuals.z.data.set(this.z.data);
    residuals.logVariances.set(this.logVariances);
  }

  /** The log density up to a constant. It writes the gradient. */
  evaluate(point: Point, gradient: Point): number {
    const { paths, byPath, z, misfits, logVariances, densities, posterior } = this;
    const { theta, eta } = point;
    const days = z.cols;
    const rho = logistic(theta[1]);
    const alpha2 = rho * logistic(theta[2]);
    const pairs = posterior.offsets.length;
    for (let pair = 0; pair < pairs; pair++) {
      const centre = posterior.offsets[pair] + theta[0];
      const tau = Math.exp(theta[TAU + pair]);
      for (let index = pair * days, end = index + days, u = 0; index < end; index++) {
        paths[index] = centre + tau * (eta[index] + alpha2 * u);
        u = rho * u + eta[index];
      }
    }
    posterior.firstVariances.forEach((first, k) => {
      logVariances[k] = standardise(this.garchOf(theta, k), first, rowView(posterior.series, k), rowView(z, k));
    });
    kernels.coefficientDensities(
      paths.byteOffset,
      z.data.byteOffset,
      z.rows,
      days,
      densities.byteOffset,
      byPath.byteOffset,
      0,
      misfits.data.byteOffset,
      this.scratch.byteOffset,
    );
    // An innovation reaches its own day's φ, and all later ones through u.
    const byEta = gradient.eta;
    let squares = 0;
    for (let pair = 0; pair < pairs; pair++) {
      const tau = Math.exp(theta[TAU + pair]);
      for (let first = pair * days, index = first + days - 1, later = 0; index >= first; index--) {
        byEta[index] = tau * (byPath[index] + alpha2 * later) - eta[index];
        later = rho * later + byPath[index];
        squares += eta[index] * eta[index];
      }
    }
    gradient.theta.fill(0);
    this.addScores(point, 1, gradient.theta);
    return sum(densities) - (sum(logVariances) + squares) / 2 + this.logPrior(theta, gradient.theta);
  }

  /** At the point that was last evaluated: a row for each day, with its log likelihood's gradient by θ. */
  dailyScores(point: Point): Matrix {
    const scores = zeros(this.z.cols, point.theta.length);
    this.addScores(point, scores.rows, scores.data);
    return scores;
  }

  /** About the curvature of the log prior along each coordinate of θ. */
  priorCurvatures(): number[] {
    const { offsets, firstVariances, prior } = this.posterior;
    const garch = Array.from(firstVariances).flatMap(() => [0.5, 0.5, 0.5]);
    return [prior.levelDeviation ** -2, 0.5, 0.5, ...offsets.map(() => 4), ...garch];
  }

  private garchAt(asset: number): number {
    return TAU + this.posterior.offsets.length + 3 * asset;
  }

  private garchOf(theta: Float64Array, asset: number): Float64Array {
    const at = this.garchAt(asset);
    const cap = this.posterior.prior.maxPersistence;
    return Float64Array.of(Math.exp(theta[at]), ...weightsAt(cap, theta[at + 1], theta[at + 2]));
  }

  /** With the Jacobian of θ. It adds to the gradient. */
  private logPrior(theta: Float64Array, gradient: Float64Array): number {
    const { prior } = this.posterior;
    const { lambda, levelDeviation, logFlatFrom } = prior;
    gradient[0] -= theta[0] / levelDeviation ** 2;
    let total = weightsJacobian(theta, 1, gradient) - (theta[0] / levelDeviation) ** 2 / 2;
    for (let at = TAU; at < this.garchAt(0); at++) {
      const square = (lambda * Math.exp(theta[at])) ** 2;
      total += 2 * theta[at] - square / 2;
      gradient[at] += 2 - square;
    }
    for (let k = 0; k < this.z.rows; k++) {
      const at = this.garchAt(k);
      const garch = this.garchOf(theta, k);
      total += garchLogPrior(prior, garch) + theta[at] + weightsJacobian(theta, at + 1, gradient);
      gradient[at] += 1;
      if (!logFlatFrom) continue;
      const byLogAlpha = -garch[1] / (garch[1] + logFlatFrom.alpha);
      gradient[at] -= garch[0] / (garch[0] + logFlatFrom.omega);
      gradient[at + 1] += byLogAlpha * logistic(-theta[at + 1]);
      gradient[at + 2] += byLogAlpha * logistic(-theta[at + 2]);
    }
    return total;
  }

  /** Adds the log likelihood's gradient by θ to `scores`: a row for each of `blocks` runs of days. */
  private addScores(point: Point, blocks: number, scores: Float64Array): void {
    for (let pair = 0; pair < this.posterior.offsets.length; pair++) this.addPathScores(point, pair, blocks, scores);
    for (let k = 0; k < this.z.rows; k++) this.addGarchScores(point.theta, k, blocks, scores);
  }

  /** vₜ₊₁ = ρvₜ + uₜ is ∂u/∂ρ. */
  private addPathScores({ theta, eta }: Point, pair: number, blocks: number, scores: Float64Array): void {
    const { byPath } = this;
    const rho = logistic(theta[1]);
    const share = logistic(theta[2]);
    const tau = Math.exp(theta[TAU + pair]);
    const days = this.z.cols;
    for (let block = 0, index = pair * days, u = 0, v = 0; block < blocks; block++) {
      let byLevel = 0;
      let byInnovation = 0;
      let byU = 0;
      let byV = 0;
      for (const end = pair * days + Math.round(((block + 1) * days) / blocks); index < end; index++) {
        const slope = byPath[index];
        byLevel += slope;
        byInnovation += slope * eta[index];
        byU += slope * u;
        byV += slope * v;
        v = rho * v + u;
        u = rho * u + eta[index];
      }
      const row = block * theta.length;
      scores[row] += byLevel;
      scores[row + 1] += tau * rho * share * (1 - rho) * (byU + rho * byV);
      scores[row + 2] += tau * rho * share * (1 - share) * byU;
      scores[row + TAU + pair] += tau * (byInnovation + rho * share * byU);
    }
  }

  /** A day's log likelihood falls by misfit/2 for each unit of log h, and h's derivatives follow h's own recursion. */
  private addGarchScores(theta: Float64Array, asset: number, blocks: number, scores: Float64Array): void {
    const at = this.garchAt(asset);
    const garch = this.garchOf(theta, asset);
    const omega = garch[0];
    const alpha = garch[1];
    const beta = garch[2];
    const series = rowView(this.posterior.series, asset);
    const misfits = rowView(this.misfits, asset);
    let h = this.posterior.firstVariances[asset];
    for (let block = 0, t = 0, hByOmega = 0, hByAlpha = 0, hByBeta = 0; block < blocks; block++) {
      let byOmega = 0;
      let byAlpha = 0;
      let byBeta = 0;
      for (const end = Math.round(((block + 1) * series.length) / blocks); t < end; t++) {
        const slope = (-0.5 * misfits[t]) / h;
        const square = series[t] * series[t];
        byOmega += slope * hByOmega;
        byAlpha += slope * hByAlpha;
        byBeta += slope * hByBeta;
        hByOmega = 1 + beta * hByOmega;
        hByAlpha = square + beta * hByAlpha;
        hByBeta = h + beta * hByBeta;
        h = omega + alpha * square + beta * h;
      }
      const row = block * theta.length + at;
      scores[row] += omega * byOmega;
      scores[row + 1] += (alpha * byAlpha + beta * byBeta) * logistic(-theta[at + 1]);
      scores[row + 2] += ((alpha * beta) / (alpha + beta)) * (byAlpha - byBeta);
    }
  }
}
