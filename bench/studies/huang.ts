import { fitLocally } from '../../harness/fit.js';
import { panelOf, simulateNormal } from '../../harness/simulate.js';
import { matrixLosses } from '../../src/analysis/losses.js';
import type { ModelRequest } from '../../src/estimators/catalogue.js';
import { meanCovariance, packFactor } from '../../src/estimators/cholesky/factor.js';
import { buildMatrix, scaled, type Matrix } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { mean, quantile, range } from '../../src/numerics/vector.js';
import type { Findings, Study } from '../lib/study.js';

const ROWS = 100;
const SIZE = 30;
const REPLICATIONS = 100;

const METHODS: [string, ModelRequest][] = [
  ['Sample', { name: 'sample' }],
  ['L2, GCV', { name: 'penalized-cholesky', penalty: 'l2', tuning: 'gcv' }],
  ['L2, 5-fold', { name: 'penalized-cholesky', penalty: 'l2' }],
  ['L1, GCV', { name: 'penalized-cholesky', tuning: 'gcv' }],
  ['L1, 5-fold', { name: 'penalized-cholesky' }],
];

interface Case {
  name: string;
  /** φₜⱼ and σₜ², with t and j from 1. */
  coefficient(t: number, j: number): number;
  variance(t: number): number;
  /** The paper's figures for each method: Table 1's two risks and Table 3's. */
  paper: Record<'entropy' | 'quadratic' | 'student', number[]>;
  /** Table 2's medians, for GCV and 5-fold. */
  zeros?: [number, number];
}

const CASE_4 = {
  entropy: [5.268, 1.571, 1.423, 2.475, 2.388],
  quadratic: [11.228, 2.729, 2.435, 4.592, 4.465],
  student: [9.192, 4.109, 2.362, 5.204, 3.895],
};

const CASES: Case[] = [
  {
    name: '1, identity',
    coefficient: () => 0,
    variance: () => 1,
    paper: {
      entropy: [5.268, 0.38, 0.378, 1.572, 0.315],
      quadratic: [11.228, 0.72, 0.716, 2.75, 0.623],
      student: [9.128, 2.713, 0.858, 4.359, 0.791],
    },
    zeros: [29.9, 87.4],
  },
  {
    name: '2, diagonal',
    coefficient: () => 0,
    variance: (t) => SIZE + 1 - t,
    paper: {
      entropy: [5.268, 0.785, 0.785, 2.089, 0.303],
      quadratic: [11.228, 1.382, 1.382, 3.563, 0.601],
      student: [9.262, 3.92, 1.753, 5.202, 0.911],
    },
    zeros: [24.4, 87.6],
  },
  {
    name: '3, AR(1)',
    coefficient: (t, j) => (j === t - 1 ? 0.8 : 0),
    variance: () => 0.01,
    paper: {
      entropy: [5.268, 3.619, 3.691, 1.892, 1.215],
      quadratic: [11.228, 6.57, 7.059, 3.311, 2.176],
      student: [9.257, 6.62, 5.983, 5.125, 2.586],
    },
    zeros: [32.5, 52.7],
  },
  ...[1, 2].map((lost) => ({
    name: lost === 1 ? '4, as printed' : '4, compound symmetry',
    coefficient: (t: number) => 0.5 / (1 + (t - lost) * 0.5),
    variance: (t: number) => 1 - ((t - 1) * 0.25) / (1 + (t - lost) * 0.5),
    paper: CASE_4,
  })),
];

type Outcome = Record<'entropy' | 'quadratic' | 'zeros', number>;

/** The percentage of T's true zeros that the estimate has too. */
function zerosFound(truth: Case, factor: Matrix | undefined): number {
  const places = range(SIZE).flatMap((i) =>
    range(i)
      .filter((j) => truth.coefficient(i + 1, j + 1) === 0)
      .map((j) => i * SIZE + j),
  );
  return 100 * mean(places.map((k) => Number(factor?.data[k] === 0)));
}

/** For each method, the outcome of each replication. */
async function simulate(truth: Case, student: boolean): Promise<Outcome[][]> {
  const regressions = range(SIZE).map((i) => new Float64Array(i).map((_, j) => truth.coefficient(i + 1, j + 1)));
  const covariance = meanCovariance(
    [packFactor(range(SIZE), regressions)],
    [new Float64Array(SIZE).map((_, i) => truth.variance(i + 1))],
  );
  const outcomes = METHODS.map((): Outcome[] => []);
  for (const seed of range(REPLICATIONS)) {
    const random = Random.fromSeed(seed).split(truth.name);
    const normal = simulateNormal(ROWS, covariance, random);
    const spreads = range(ROWS).map(() => (student ? Math.sqrt(5 / random.chiSquare(5)) : 1));
    const panel = panelOf(buildMatrix(ROWS, SIZE, (t, j) => spreads[t] * normal.data[t * SIZE + j]));
    for (const [k, [, model]] of METHODS.entries()) {
      const fitted = await fitLocally(model, panel, 'zero', seed);
      const losses = matrixLosses(fitted.model.forecast().covariance, scaled(covariance, student ? 5 / 3 : 1));
      outcomes[k].push({ ...losses, zeros: zerosFound(truth, fitted.parameters.factor as Matrix | undefined) });
    }
  }
  return outcomes;
}

async function run(): Promise<Findings[]> {
  const table = (title: string, columns: string[] = METHODS.map(([name]) => name)): Findings => ({
    header: [`${title}: ours (paper)`, ...columns],
    rows: [],
  });
  const [entropy, quadratic, student] = [
    'Table 1, entropy risk',
    'Table 1, quadratic risk',
    'Table 3, entropy risk with t₅ data',
  ].map((title) => table(title));
  const zeros = table('Table 2, median % of zeros found', ['L1, GCV', 'L1, 5-fold']);
  for (const truth of CASES) {
    const risks = (outcomes: Outcome[][], loss: keyof Outcome, paper: number[]): string[] => [
      `Case ${truth.name}`,
      ...outcomes.map((runs, k) => `${mean(runs.map((outcome) => outcome[loss])).toFixed(3)} (${paper[k].toFixed(3)})`),
    ];
    const normal = await simulate(truth, false);
    entropy.rows.push(risks(normal, 'entropy', truth.paper.entropy));
    quadratic.rows.push(risks(normal, 'quadratic', truth.paper.quadratic));
    student.rows.push(risks(await simulate(truth, true), 'entropy', truth.paper.student));
    const found = truth.zeros?.map(
      (paper, k) =>
        `${quantile(
          normal[3 + k].map((outcome) => outcome.zeros),
          0.5,
        ).toFixed(1)} (${paper})`,
    );
    if (found) zeros.rows.push([`Case ${truth.name}`, ...found]);
  }
  return [entropy, quadratic, zeros, student];
}

export const study: Study = {
  id: 'huang',
  title: 'Huang, Liu, Pourahmadi and Liu (2006): penalised Cholesky',
  method: `The simulation of section 5 has ${REPLICATIONS} samples of ${ROWS} rows from each of four covariances of size ${SIZE}. Case 4 is run twice, since its printed formula is not compound symmetry. Unlike the paper, we standardise each variable, which makes case 2 the same problem as case 1.`,
  reading:
    'With 5-fold cross-validation every entropy risk is within 15% of the paper’s or below it, and the quadratic risks are at most 18% above. On the sparse cases the lasso finds 82–100% of the zeros, against the paper’s 24–88%. The sample covariance’s quadratic risk is 9.3, as in theory, and not the paper’s 11.228.',
  omit: ['Sample', 'Table 1, quadratic risk: ours (paper)', 'Table 2, median % of zeros found: ours (paper)'],
  run,
};
