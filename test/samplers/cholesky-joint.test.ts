import { expect, it } from 'vitest';
import { simulateCoefficients, simulateReturns } from '../../harness/simulate-cholesky.js';
import {
  LOG_FLAT_FROM,
  startChain,
  type Chain,
  type Posterior,
  type Prior,
} from '../../src/estimators/cholesky/bayesian/chain.js';
import { Sampler } from '../../src/estimators/cholesky/bayesian/sampler.js';
import {
  copyMatrix,
  diagonalMatrix,
  identity,
  rowView,
  scaled,
  transpose,
  type Matrix,
} from '../../src/numerics/matrix.js';
import { startRandomWalk } from '../../src/numerics/random-walk.js';
import { Random } from '../../src/numerics/random.js';
import { range } from '../../src/numerics/vector.js';
import { withWorkspace } from '../../src/numerics/workspace.js';
import { driftingStatistics, jointDisagreements, type JointModel } from '../support/joint-distribution.js';

const DAYS = 5;
const logFlatFrom = LOG_FLAT_FROM;
const prior: Prior = { lambda: 1.5, levelDeviation: 0.6, logFlatFrom, maxOmega: 1, maxPersistence: 0.95 };
const offsets = Float64Array.of(0.8, -0.5, 0.2);

/** Even iterations have the Hamiltonian step, and the first fourteen hold every kind of sweep. */
const everyStep = (iteration: number) => iteration % 14;
const randomWalksOnly = (iteration: number) => 2 * iteration + 1;

function jointModel(believed: Prior, schedule = everyStep, garchSteps = [0.25, 0.2, 0.2]): JointModel<Chain, Matrix> {
  const random = Random.fromSeed(1);
  const posterior = (returns: Matrix): Posterior => ({
    series: transpose(returns),
    firstVariances: Float64Array.of(1, 1, 1),
    offsets,
    prior: believed,
  });
  const triangle = (side: number) => {
    const [u, v] = [random.uniform(), random.uniform()];
    return [side * Math.min(u, v), side * Math.abs(u - v)];
  };
  // The inverse of the distribution function of a density 1/(x + from) on (0, end).
  const logFlat = (from: number, end: number) => from * ((1 + end / from) ** random.uniform() - 1);
  const drawGarch = () => {
    const [omega, alpha] = [logFlat(logFlatFrom.omega, prior.maxOmega), logFlat(logFlatFrom.alpha, 1)];
    const beta = random.uniform();
    return alpha + beta < prior.maxPersistence ? Float64Array.of(omega, alpha, beta) : drawGarch();
  };
  const fits = range(3).map(() => ({ omega: 0.1, alpha: 0.1, beta: 0.8, mu: 0, firstVariance: 1 }));
  const blank = startChain(posterior({ rows: 1, cols: 3, data: new Float64Array(3) }), fits, offsets, random);
  const tuning = {
    ...blank.tuning,
    garch: range(3).map(() => startRandomWalk(diagonalMatrix(garchSteps))),
    dynamics: startRandomWalk(diagonalMatrix([0.4, 0.25, 0.25])),
    joint: {
      ...blank.tuning.joint,
      masses: new Float64Array(3 * DAYS).fill(2),
      information: scaled(identity(15), 20),
      stepSize: 0.15,
    },
  };
  return {
    drawPrior() {
      const [level, alpha1, alpha2] = [prior.levelDeviation * random.normal(), ...triangle(1)];
      const tau = offsets.map(() => Math.sqrt(-2 * Math.log(random.uniform())) / prior.lambda);
      const phi = simulateCoefficients(DAYS, { alpha1, alpha2, tau, levels: offsets.map((x) => x + level) }, random);
      const garch = fits.map(drawGarch);
      return { ...blank, tuning, garch, dynamics: Float64Array.of(level, alpha1, alpha2), tau, phi };
    },
    drawData: ({ phi, garch }) => simulateReturns(phi, garch, random),
    step: (chain, returns, iteration) =>
      withWorkspace((space) => {
        new Sampler(posterior(returns), chain, space).step(schedule(iteration), false, random);
        return { ...chain, phi: copyMatrix(chain.phi) };
      }),
    statistics({ dynamics: [level, alpha1, alpha2], garch, tau, phi }, { data: r }) {
      const values: Record<string, number> = { level, levelSquare: level * level, alpha1, alpha2 };
      listed.forEach(([k, j], pair) => {
        const x = rowView(phi, pair).map((value) => (value - offsets[pair] - level) / tau[pair]);
        values[`tau ${pair}`] = tau[pair];
        values[`first innovation ${pair}`] = x[0] ** 2;
        values[`last coefficient ${pair}`] = Math.abs(x[DAYS - 1]);
        values[`memory ${pair}`] = Math.tanh(x[1] * x[2]);
        values[`long memory ${pair}`] = alpha1 * Math.tanh(x[0] * x[2]);
        values[`fit ${pair}`] = Math.tanh(x[2] * r[6 + k] * r[6 + j]);
      });
      garch.forEach(([omega, alpha, beta], k) => {
        Object.assign(values, { [`omega ${k}`]: omega, [`alpha ${k}`]: alpha, [`beta ${k}`]: beta });
        Object.assign(values, { [`log omega ${k}`]: Math.log(omega), [`log alpha ${k}`]: Math.log(alpha) });
        values[`residual ${k}`] = Math.abs(r[3 + k]) / Math.sqrt(omega + alpha * r[k] ** 2 + beta);
      });
      return values;
    },
  };
}
const listed = [
  [1, 0],
  [2, 0],
  [2, 1],
];

it('leaves the joint distribution of parameters and returns as it is', () => {
  expect(jointDisagreements(jointModel(prior), 12_000)).toEqual({});
});

it('is caught when the GARCH step has the flat prior', () => {
  expect(jointDisagreements(jointModel({ ...prior, logFlatFrom: null }), 1500)).toHaveProperty(['alpha 1']);
});

it('is caught when τ’s conditional has the wrong λ', () => {
  expect(jointDisagreements(jointModel({ ...prior, lambda: 2 }), 2500)).toHaveProperty(['tau 0']);
});

// A random walk with fixed steps cannot cross a prior that spans three powers of ten, so it is tested from fresh draws.
it('leaves it as it is without the Hamiltonian step too, down at the prior’s floors', () => {
  const drifting = (believed: Prior, draws: number) =>
    driftingStatistics(jointModel(believed, randomWalksOnly, [0.005, 0.02, 0.1]), draws, 4);
  expect(drifting(prior, 3000)).toEqual({});
  expect(drifting({ ...prior, logFlatFrom: { omega: 0.1, alpha: 0.15 } }, 1500)).toHaveProperty(['log alpha 0']);
});
