import { fitLocally } from '../../harness/fit.js';
import { simulateCoefficients, simulateReturns } from '../../harness/simulate-cholesky.js';
import { panelOf } from '../../harness/simulate.js';
import { toPlain } from '../../src/core/plain.js';
import { summariseDraws } from '../../src/estimators/shared/chains.js';
import { pairCount } from '../../src/estimators/cholesky/bayesian/coefficients.js';
import { parametersSchema } from '../../src/estimators/cholesky/bayesian/results.js';
import type { Fitted } from '../../src/estimators/contract/fit.js';
import { rowView } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { mean, quantile, range } from '../../src/numerics/vector.js';
import type { Findings, Study } from '../lib/study.js';

interface Design {
  assets: number;
  rows: number;
  iterations: number;
  replications: number;
}

/** The paper's size, and a smaller one whose many replications can tell 90% from 95%. */
const DESIGNS: Design[] = [
  { assets: 5, rows: 2000, iterations: 4000, replications: 20 },
  { assets: 3, rows: 1000, iterations: 2000, replications: 120 },
];

/** Table 1's first setting: the truth, and the mean and deviation of the posterior means, averaged over the assets. */
const PAPER = [
  ['α₀', 'alpha0', 0.01, 0.038, 0.023],
  ['α₁', 'alpha1', 0.9, 0.753, 0.116],
  ['α₂', 'alpha2', 0.05, 0.069, 0.022],
  ['γ₀ (ω)', 'garch.omega', 0.05, 0.062, 0.015],
  ['γ₁ (α)', 'garch.alpha', 0.1, 0.108, 0.017],
  ['ξ₁ (β)', 'garch.beta', 0.85, 0.831, 0.025],
] as const;

/** With Wilson's 95% interval, which takes the flags as independent. */
function describeCoverage(flags: number[]): string {
  const [share, spread] = [mean(flags), 1.96 ** 2 / flags.length];
  const reach = Math.sqrt(spread * (share * (1 - share) + spread / 4));
  const [low, high] = [-reach, reach].map((side) => Math.round((100 * (share + spread / 2 + side)) / (1 + spread)));
  return `${Math.round(100 * share)}% of ${flags.length} (${low}–${high})`;
}

async function replicate({ assets, rows: days, iterations, replications }: Design): Promise<Findings[]> {
  const model = { name: 'bayesian-cholesky', iterations, chains: 1, particles: 16 };
  const pairs = pairCount(assets);
  const estimates = [];
  const tauCovered: number[] = [];
  const diagnostics: Fitted['diagnostics'][] = [];
  const pathCovered: number[] = [];
  for (const seed of range(replications)) {
    const random = Random.fromSeed(100 + seed);
    const tau = range(pairs).map(() => Math.sqrt(-2 * Math.log(random.uniform())));
    const phi = simulateCoefficients(days, { alpha1: 0.9, alpha2: 0.05, levels: tau.map(() => 0.2), tau }, random);
    const garch = range(assets).map(() => [0.05, 0.1, 0.85]);
    const fitted = await fitLocally(model, panelOf(simulateReturns(phi, garch, random)), 'zero', seed);
    const { posterior, coefficientPaths } = parametersSchema.parse(toPlain(fitted.parameters));
    diagnostics.push(fitted.diagnostics);
    coefficientPaths?.series.forEach(({ lower, upper }, pair) => {
      const truth = rowView(phi, pair);
      pathCovered.push(...coefficientPaths.rows.map((t, k) => Number(lower[k] < truth[t] && truth[t] < upper[k])));
    });
    estimates.push(...posterior);
    tauCovered.push(
      ...posterior.slice(-pairs).map(({ lower, upper }, pair) => Number(lower < tau[pair] && tau[pair] < upper)),
    );
  }
  const rows: Findings['rows'] = [];
  for (const [label, name, truth, ...paper] of PAPER) {
    const own = estimates.filter((estimate) => estimate.name === name);
    const means = own.map((estimate) => estimate.mean);
    const ours = summariseDraws(means, 0.95);
    const figures = [truth, ...paper, ours.mean, quantile(means, 0.5), ours.standardDeviation];
    const covered = own.map(({ lower, upper }) => Number(lower < truth && truth < upper));
    rows.push([label, ...figures.map((value) => value.toFixed(3)), describeCoverage(covered)]);
  }
  rows.push(['τ', 'drawn', '', '', '', '', '', describeCoverage(tauCovered)]);
  rows.push(['φ’s path', 'drawn', '', '', '', '', '', `${Math.round(100 * mean(pathCovered))}% of its points`]);
  const header = [
    `${assets} assets × ${days.toLocaleString('en')} rows`,
    'Truth',
    'Paper: mean',
    'Paper: SD',
    'Ours: mean',
    'Ours: median',
    'Ours: SD',
  ];
  const spanOf = (name: string, digits: number, unit: number = 1): string => {
    const values = diagnostics.map((own) => unit * (own[name] as number));
    const [median, least, most] = [0.5, 0, 1].map((share) => quantile(values, share).toFixed(digits));
    return `${median} (${least}–${most})`;
  };
  const count = (name: string): string => `${diagnostics.filter((own) => own[name]).length} of ${replications}`;
  return [
    { header: [...header, '95% intervals that cover'], rows },
    {
      header: [
        'Forecast converged',
        'Its error, %: median (range)',
        'Intervals converged',
        'Fewest effective draws',
        'Largest R-hat',
      ],
      rows: [
        [
          count('converged'),
          spanOf('forecastError', 1, 100),
          count('intervalsConverged'),
          spanOf('minEffectiveSampleSize', 0),
          spanOf('maxRHat', 2),
        ],
      ],
    },
  ];
}

async function run(): Promise<Findings[]> {
  const tables: Findings[] = [];
  for (const design of DESIGNS) tables.push(...(await replicate(design)));
  return tables;
}

export const study: Study = {
  id: 'bayesian-cholesky',
  title: 'So, Liu and Chu 2018: the first simulation setting',
  method:
    'The true values are those of Table 1, with each τ drawn from its prior. The paper’s size has 20 replications of 4,000 iterations (the paper: 100 of 30,000), and a smaller size 120 of 2,000. The paper’s column is for its own size. Each coverage has its binomial 95% interval in brackets.',
  reading:
    'At the paper’s size every coverage agrees with 95%, and the estimates are less biased than the paper’s. At the smaller size α₁ is pulled towards its prior mean of ⅓, and the intervals of α₀ and α₁ cover too seldom. With these short chains the forecast converged in 139 of 140 fits, and the intervals in none.',
  omit: ['Paper: SD', 'Ours: median', 'Ours: SD', 'Forecast converged'],
  run,
};
