// Given the paths, τ and the GARCH parameters can hardly move: thousands of φ's pin them down, although the data do not.
// This step moves the parameters and the paths together, by Hamiltonian Monte Carlo in non-centred coordinates.
import { cholesky, solveCholesky } from '../../../numerics/cholesky.js';
import { combine, multiplyVector, scaled } from '../../../numerics/matrix.js';
import { gram } from '../../../numerics/product.js';
import type { Random } from '../../../numerics/random.js';
import { addScaledInPlace, dot } from '../../../numerics/vector.js';
import { kernels, type Workspace } from '../../../numerics/workspace.js';
import type { Chain, JointTuning, Posterior } from './chain.js';
import { NonCentred, type Point } from './non-centred.js';
import type { Residuals } from './variance-step.js';

/** Trajectories come as often as this budget allows, so an iteration costs the same on any data. */
const LEAPS_FOR_EACH_ITERATION = 3;
/** A trajectory lasts about half a period of an innovation's oscillation. */
const TRAJECTORY = { time: Math.PI, longestPeriod: 24 };
/** The first trajectories are short and frequent, so that even a brief burn-in tunes them. */
const EARLY = { iterations: 96, period: 2 };
const TARGET_ACCEPTANCE = 0.7;
/** θ's mass, as a share of its information. The innovations that must follow θ make it heavy enough. */
const PARAMETER_MASS = 0.05;
/** The weight of the latest gradient in the running means. The information forgets all while the chain is far out. */
const LEARNING = { masses: 0.03, information: 0.1, forgetfulAdaptations: 20 };

/** One iteration in so many has a trajectory. */
function periodAt(iteration: number, { stepSize }: JointTuning): number {
  if (iteration < EARLY.iterations) return EARLY.period;
  return Math.min(TRAJECTORY.longestPeriod, Math.ceil(TRAJECTORY.time / stepSize / LEAPS_FOR_EACH_ITERATION));
}

export class JointStep {
  private readonly density: NonCentred;
  /** The innovations' momenta, each over the root of its mass. */
  private readonly momenta: Float64Array;
  private readonly byEta: Float64Array;

  constructor(
    posterior: Posterior,
    private readonly residuals: Residuals,
    space: Workspace,
  ) {
    this.density = new NonCentred(posterior, space);
    this.momenta = space.zeros(posterior.offsets.length * posterior.series.cols);
    this.byEta = new Float64Array(this.momenta.length);
  }

  /** Updates the chain, and the residuals' z and log variances. */
  run(chain: Chain, iteration: number, adapting: boolean, random: Random): void {
    const tuning = chain.tuning.joint;
    const period = periodAt(iteration, tuning);
    if (iteration % period !== 0) return;
    const point = this.density.pointOf(chain);
    const gradient = { theta: new Float64Array(point.theta.length), eta: this.byEta };
    const start = this.density.evaluate(point, gradient);
    // Rounding can put a point on the prior's edge, where θ is infinite.
    if (!Number.isFinite(start)) return;
    if (adapting) this.learnMasses(tuning, point, gradient);
    const chance = this.travel(point, gradient, start, tuning, LEAPS_FOR_EACH_ITERATION * period, random);
    const accepted = random.uniform() < chance;
    if (accepted) this.density.moveTo(point.theta, chain, this.residuals);
    if (adapting) tuning.stepSize *= Math.exp((1.5 * (chance - TARGET_ACCEPTANCE)) / Math.sqrt(++tuning.adaptations));
    else {
      chain.accepted.trajectories++;
      chain.accepted.joint += Number(accepted);
    }
  }

  /** Leapfrog steps from `point`, whose log density is `start`, in place. Returns the chance that their end is accepted. */
  private travel(
    point: Point,
    gradient: Point,
    start: number,
    { information, masses, stepSize }: JointTuning,
    leaps: number,
    random: Random,
  ): number {
    const { momenta, byEta } = this;
    const { eta, theta } = point;
    const factor = cholesky(scaled(information, PARAMETER_MASS));
    const noise = random.normals(theta.length);
    const momentum = multiplyVector(factor, noise);
    kernels.fillNormals(momenta.byteOffset, momenta.length, random.bits(), random.bits());
    const reach = masses.map((mass) => 1 / Math.sqrt(mass));
    const before = (dot(noise, noise) + dot(momenta, momenta)) / 2 - start;
    const step = stepSize * (0.7 + 0.6 * random.uniform());
    const push = (kick: number, drift: number): void => {
      addScaledInPlace(momentum, kick, gradient.theta);
      addScaledInPlace(theta, drift, solveCholesky(factor, momentum));
      pushInnovations(eta, momenta, byEta, reach, kick, drift);
    };
    let end = start;
    for (let leap = 0; leap < leaps; leap++) {
      push(leap === 0 ? step / 2 : step, step);
      end = this.density.evaluate(point, gradient);
      if (!Number.isFinite(end)) return 0;
    }
    push(step / 2, 0);
    const after = (dot(momentum, solveCholesky(factor, momentum)) + dot(momenta, momenta)) / 2 - end;
    return Math.min(1, Math.exp(before - after)) || 0;
  }

  /** Each mass is the prior's curvature plus the likelihood's, for which the squares of its scores stand. */
  private learnMasses(tuning: JointTuning, point: Point, gradient: Point): void {
    const information = gram(this.density.dailyScores(point));
    const size = information.cols;
    this.density.priorCurvatures().forEach((curvature, i) => {
      information.data[i * size + i] = (1 + 1e-8) * information.data[i * size + i] + curvature;
    });
    const weight = tuning.adaptations < LEARNING.forgetfulAdaptations ? 1 : LEARNING.information;
    tuning.information = combine(1 - weight, tuning.information, weight, information);
    const { masses } = tuning;
    for (let i = 0; i < masses.length; i++)
      masses[i] += LEARNING.masses * (1 + (gradient.eta[i] + point.eta[i]) ** 2 - masses[i]);
  }
}

function pushInnovations(
  eta: Float64Array,
  momenta: Float64Array,
  gradient: Float64Array,
  reach: Float64Array,
  kick: number,
  drift: number,
): void {
  for (let i = 0; i < eta.length; i++) {
    const own = reach[i];
    eta[i] += drift * own * (momenta[i] += kick * own * gradient[i]);
  }
}
