import { expect, it } from 'vitest';
import { gatherEvidence, observe } from '../../src/estimators/factor/evidence.js';
import { withSampler } from '../../src/estimators/factor/gibbs.js';
import { walkRidges } from '../../src/estimators/factor/ridges.js';
import { ScoreStep } from '../../src/estimators/factor/scores.js';
import { slideFactors } from '../../src/estimators/factor/slides.js';
import type { FactorState } from '../../src/estimators/factor/state.js';
import type { Prior } from '../../src/estimators/factor/options.js';
import { buildMatrix, fromRows, multiplyVector, type Matrix } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { dot, range, sum } from '../../src/numerics/vector.js';
import { withWorkspace } from '../../src/numerics/workspace.js';
import { jointDisagreements } from '../support/joint-distribution.js';

const prior: Prior = {
  baseRate: 0.6,
  baseRateWeight: 4,
  inclusionMean: 0.8,
  loadingDegreesOfFreedom: 8,
  loadingScale: 5,
  noiseDegreesOfFreedom: 10,
  noiseScale: 8,
};
/** Of the beta distribution of a π that is not 0. The sampler integrates it out. */
const PRECISION = 10;

/** Four members, one regressor and two factors, drawn by eqs. 6.1, 6.5 and 6.6 as they stand. */
function disagreements(believed: Prior, rows: number, founders: number[], draws: number) {
  const random = Random.fromSeed(1);
  const { baseRate: r, baseRateWeight: s, inclusionMean: m } = prior;
  return jointDisagreements<FactorState, Matrix>(
    {
      drawPrior() {
        const slabVariances = new Float64Array(3).map(
          () => prior.loadingScale / random.chiSquare(prior.loadingDegreesOfFreedom),
        );
        const baseRates = new Float64Array(3).map(() => random.beta(s * r, s * (1 - r)));
        const loadings = buildMatrix(4, 3, (g, j) => {
          const value = Math.sqrt(slabVariances[j]) * random.normal();
          const own = founders.indexOf(g) + 1;
          if (own > 0 && j >= own) return j === own ? Math.abs(value) : 0;
          const pi = random.uniform() < baseRates[j] ? random.beta(PRECISION * m, PRECISION * (1 - m)) : 0;
          return random.uniform() < pi ? value : 0;
        });
        const noise = new Float64Array(4).map(() => prior.noiseScale / random.chiSquare(prior.noiseDegreesOfFreedom));
        return { loadings, noise, slabVariances, baseRates, founders };
      },
      drawData: ({ loadings, noise }) =>
        fromRows(
          range(rows).map(() => {
            const terms = random.normals(3);
            return [
              terms[0],
              ...multiplyVector(loadings, terms).map((x, g) => x + Math.sqrt(noise[g]) * random.normal()),
            ];
          }),
        ),
      step(state, data) {
        const evidence = gatherEvidence(observe(data, false), [0], [1, 2, 3, 4]);
        withSampler(evidence, believed, random, (sweep) => sweep(state));
        return state;
      },
      statistics({ loadings: { data: beta }, noise, slabVariances, baseRates }, { data: x }) {
        const values: Record<string, number> = {};
        for (const j of range(3)) {
          values[`tau ${j}`] = Math.log(slabVariances[j]);
          values[`rho ${j}`] = baseRates[j];
          values[`loaded ${j}`] = range(4).filter((g) => beta[3 * g + j] !== 0).length;
          for (const g of [1, 2, 3])
            if (g !== founders[0] || j < 2) values[`size ${g} ${j}`] = Math.abs(beta[3 * g + j]);
        }
        for (const g of range(4)) values[`psi ${g}`] = Math.log(noise[g]);
        values.regression = Math.tanh(beta[9] * x[0] * x[4]);
        values.covariance = Math.tanh((beta[4] * beta[10] + beta[5] * beta[11]) * x[2] * x[4]);
        values.overlap = Math.abs(Math.tanh(beta[4] * beta[5] + beta[10] * beta[11]));
        return values;
      },
    },
    draws,
  );
}

it.each([
  ['a triangle and blank rows', 9, [2, 0]],
  ['one blank row, and a factor without a founder', 6, [2]],
  ['fewer rows than columns', 3, [2, 0]],
])('leaves the joint distribution of parameters and data as it is, with %s', (_, rows, founders) => {
  expect(disagreements(prior, rows, founders, 5000)).toEqual({});
});

// Within the whole sampler, the Gibbs steps would repair most of what a faulty move had done.
it('leaves it as it is with the moves along ridges alone', () => {
  const random = Random.fromSeed(1);
  const statistics = ({ loadings, noise }: FactorState) => [
    ...[4, 7, 10, 11].map((k) => Math.log(Math.abs(loadings.data[k]))),
    Math.log(Math.max(...[1, 4, 7, 10].map((k) => Math.abs(loadings.data[k])))),
    sum([1, 4, 7, 10].map((k) => Math.log(Math.abs(loadings.data[k])))),
    ...noise.map(Math.log),
  ];
  // Parameters drawn from the prior are a draw from the posterior given the data that they generate.
  const changes = range(1500).map(() => {
    const loadings = buildMatrix(4, 3, (g, j) => (j === 2 && g < 2 ? 0 : random.normal()));
    const noise = new Float64Array(4).map(() => prior.noiseScale / random.chiSquare(prior.noiseDegreesOfFreedom));
    const ones = new Float64Array(3).fill(1);
    const state = { loadings, noise, slabVariances: ones, baseRates: ones, founders: [] };
    const rows = range(8).map(() => {
      const terms = random.normals(3);
      return [terms[0], ...multiplyVector(loadings, terms).map((x, g) => x + Math.sqrt(noise[g]) * random.normal())];
    });
    const evidence = gatherEvidence(observe(fromRows(rows), false), [0], [1, 2, 3, 4]);
    const change = new Float64Array(statistics(state).length);
    withWorkspace((space) => {
      const scores = new ScoreStep(evidence, space);
      for (let round = 0; round < 3; round++) {
        const moments = scores.draw(state, random);
        slideFactors(state, moments, evidence, random);
        const before = statistics(state);
        walkRidges(state, moments, evidence, prior, random);
        statistics(state).forEach((value, k) => (change[k] += value - before[k]));
      }
    });
    return change;
  });
  const scores = changes[0].map((_, k) => {
    const own = Float64Array.from(changes, (change) => change[k]);
    return Math.abs(sum(own)) / Math.sqrt(dot(own, own));
  });
  expect(Math.max(...scores)).toBeLessThan(3.5);
});

it('is caught when ψ’s conditional has the wrong degrees of freedom', () => {
  expect(disagreements({ ...prior, noiseDegreesOfFreedom: 12 }, 9, [2, 0], 1500)).toHaveProperty(['psi 3']);
});
