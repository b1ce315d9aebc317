import { fitLocally } from '../../harness/fit.js';
import { simulateCoefficients, simulateReturns } from '../../harness/simulate-cholesky.js';
import { panelOf } from '../../harness/simulate.js';
import { toPlain } from '../../src/core/plain.js';
import { summariseDraws } from '../../src/estimators/shared/chains.js';
import { parametersSchema } from '../../src/estimators/cholesky/bayesian/results.js';
import type { FittedModel } from '../../src/estimators/contract/fit.js';
import { rowView } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { mean, quantile, range } from '../../src/numerics/vector.js';
import type { Findings, Study } from '../lib/study.js';

const REPLICATIONS = 30;
const MODEL = { name: 'bayesian-cholesky', iterations: 4000, chains: 1 };

/** Table 1's first setting: the truth, and the mean and deviation of the posterior means, averaged over the assets. */
const PAPER = [
  ['α₀', 'alpha0', 0.01, 0.038, 0.023],
  ['α₁', 'alpha1', 0.9, 0.753, 0.116],
  ['α₂', 'alpha2', 0.05, 0.069, 0.022],
  ['γ₀ (ω)', 'garch.omega', 0.05, 0.062, 0.015],
  ['γ₁ (α)', 'garch.alpha', 0.1, 0.108, 0.017],
  ['ξ₁ (β)', 'garch.beta', 0.85, 0.831, 0.025],
] as const;

async function run(): Promise<Findings[]> {
  const estimates = [];
  const tauCovered: number[] = [];
  const diagnostics: FittedModel['diagnostics'][] = [];
  const pathCovered: number[] = [];
  for (const seed of range(REPLICATIONS)) {
    const random = Random.fromSeed(100 + seed);
    const tau = range(10).map(() => Math.sqrt(-2 * Math.log(random.uniform())));
    const phi = simulateCoefficients(2000, { alpha1: 0.9, alpha2: 0.05, levels: tau.map(() => 0.2), tau }, random);
    const garch = range(5).map(() => [0.05, 0.1, 0.85]);
    const fitted = await fitLocally(MODEL, panelOf(simulateReturns(phi, garch, random)), 'zero', seed);
    const { posterior, coefficientPaths } = parametersSchema.parse(toPlain(fitted.parameters));
    diagnostics.push(fitted.diagnostics);
    coefficientPaths?.series.forEach(({ lower, upper }, pair) => {
      const truth = rowView(phi, pair);
      pathCovered.push(...coefficientPaths.rows.map((t, k) => Number(lower[k] < truth[t] && truth[t] < upper[k])));
    });
    estimates.push(...posterior);
    tauCovered.push(
      ...posterior.slice(-10).map(({ lower, upper }, pair) => Number(lower < tau[pair] && tau[pair] < upper)),
    );
  }
  const percent = (flags: number[]): string => `${Math.round(100 * mean(flags))}% of ${flags.length}`;
  const rows: Findings['rows'] = [];
  for (const [label, name, truth, ...paper] of PAPER) {
    const own = estimates.filter((estimate) => estimate.name === name);
    const means = own.map((estimate) => estimate.mean);
    const ours = summariseDraws(means, 0.95);
    const figures = [truth, ...paper, ours.mean, quantile(means, 0.5), ours.standardDeviation];
    const covered = own.map(({ lower, upper }) => Number(lower < truth && truth < upper));
    rows.push([label, ...figures.map((value) => value.toFixed(3)), percent(covered)]);
  }
  rows.push(['τ', 'drawn', '', '', '', '', '', percent(tauCovered)]);
  rows.push(['φ’s path', 'drawn', '', '', '', '', '', percent(pathCovered)]);
  const header = ['Parameter', 'Truth', 'Paper: mean', 'Paper: SD', 'Ours: mean', 'Ours: median', 'Ours: SD'];
  const spanOf = (name: string, digits: number): string => {
    const values = diagnostics.map((own) => own[name] as number);
    const [median, least, most] = [0.5, 0, 1].map((share) => quantile(values, share).toFixed(digits));
    return `${median} (${least}–${most})`;
  };
  const warned = `${diagnostics.filter(({ converged }) => !converged).length} of ${REPLICATIONS}`;
  return [
    { header: [...header, '95% intervals that cover'], rows },
    {
      header: ['Warn `not-converged`', 'Fewest effective draws: median (range)', 'Largest R-hat: median (range)'],
      rows: [[warned, spanOf('minEffectiveSampleSize', 0), spanOf('maxRHat', 2)]],
    },
  ];
}

export const study: Study = {
  id: 'bayesian-cholesky',
  title: 'So, Liu and Chu 2018: the first simulation setting',
  method:
    'Five assets and 2,000 rows at the true values of Table 1, with λ = 1. The paper gives no τ, ' +
    `so each replication draws them from their prior. ${REPLICATIONS} replications of one chain of 4,000 iterations ` +
    '(the paper: 100 of 30,000). The figures describe the posterior means; those of the GARCH pool the five assets',
  reading:
    'The GARCH intervals cover 93–94%, and the estimates lean less than the paper’s. Those of the α’s cover 27 or 28 of 30. Every replication warns `not-converged`: in chains this short the slowest quantity has only a few effective draws, so these figures are no licence for short chains. The α’s come out nearer the truth than the paper’s. How well they can be known depends on the τ’s, so if its τ’s were smaller than ours, that would explain it.',
  run,
};
