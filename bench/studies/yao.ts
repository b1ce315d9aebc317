import { fitLocally } from '../../harness/fit.js';
import { simulateBekk } from '../../harness/simulate-bekk.js';
import { panelOf } from '../../harness/simulate.js';
import type { Coefficients } from '../../src/estimators/bekk/report.js';
import { cholesky, logDeterminant } from '../../src/numerics/cholesky.js';
import { fromRows, rowView, type Matrix } from '../../src/numerics/matrix.js';
import { gram } from '../../src/numerics/product.js';
import { Random } from '../../src/numerics/random.js';
import { mean, range } from '../../src/numerics/vector.js';
import type { Findings, Study } from '../lib/study.js';

const REPLICATIONS = 12;
const ROWS = 600;
const LAMBDAS = [6, 5, 4, 3, 2, 1, 0.64, 0.32, 0.16, 0.08];

/** Table 1's matrices, whose intercept is C′C, and Table 2's τ₀, τ₀ᶜ, ν and 100κ at each λ. */
// prettier-ignore
const CASES = [
  {
    a: [[0.1268, 0, 0.0358, -0.0618], [0, 0.1737, 0, 0], [0, 0, 0.2621, 0], [0, 0, 0, 0.4096]],
    b: [[0.4257, 0, 0, 0], [0, 0.3008, 0, 0], [0.0912, 0, 0.2868, 0], [0, 0, 0, 0.0372]],
    c: [[0.0324, 0, 0, 0], [0, 0.0681, 0, 0], [0, 0.0349, 0.0469, 0], [0.0728, 0, 0, 0.0739]],
    paper: [
      [0.988, 0.988, 0.984, 0.981, 0.974, 0.954, 0.934, 0.89, 0.841, 0.756],
      [0.755, 0.755, 0.767, 0.786, 0.814, 0.821, 0.822, 0.834, 0.864, 0.897],
      [0.151, 0.151, 0.15, 0.147, 0.142, 0.133, 0.132, 0.131, 0.128, 0.125],
      [3.104, 3.533, 2.37, 1.611, 0.735, 0.461, 0.359, 0.325, 0.289, 0.282],
    ],
  },
  {
    a: [[0.404, -0.02, 0, 0], [0, 0.4434, -0.0752, 0], [0, 0, 0.0406, 0.0684], [0, 0, 0, 0.2226]],
    b: [[0.2453, 0, 0, 0], [0, 0.2401, 0, 0], [0.2398, 0, 0.2157, 0], [0, 0, 0, 0.3996]],
    c: [[0.0804, 0, 0, 0], [0, 0.0473, 0, 0], [0, 0, 0.0521, 0], [0.02, 0, 0, 0.0628]],
    paper: [
      [0.985, 0.985, 0.983, 0.977, 0.96, 0.918, 0.889, 0.841, 0.805, 0.767],
      [0.74, 0.742, 0.745, 0.752, 0.759, 0.766, 0.765, 0.767, 0.768, 0.782],
      [0.151, 0.151, 0.151, 0.149, 0.145, 0.136, 0.136, 0.135, 0.132, 0.126],
      [2.004, 2.04, 1.818, 0.33, 0.323, 0.369, 0.402, 0.278, 0.275, 0.209],
    ],
  },
];

const entriesOf = ({ A, B, C }: Coefficients): number[] => [
  ...A.data,
  ...B.data,
  ...C.data.filter((_, k) => k % 4 <= Math.floor(k / 4)),
];

/** τ₀, τ₀ᶜ, ν and 100κ of one fit. */
async function measure(options: object, truth: number[], returns: Matrix, covariances: Matrix[]): Promise<number[]> {
  const { parameters, model } = await fitLocally({ name: 'sparse-bekk', ...options }, panelOf(returns), 'zero');
  const found = entriesOf(parameters as unknown as Coefficients);
  const agreement = (zero: boolean): number =>
    mean(found.filter((_, k) => (truth[k] === 0) === zero).map((value) => Number((value === 0) === zero)));
  const replay = model.rewind();
  const logRatios = covariances.map((covariance, t) => {
    const estimate = replay.forecast().covariance;
    replay.update(rowView(returns, t));
    return logDeterminant(cholesky(covariance)) - logDeterminant(cholesky(estimate));
  });
  return [
    agreement(true),
    agreement(false),
    Math.sqrt(mean(found.map((value, k) => (value - truth[k]) ** 2))),
    100 * mean(logRatios.map((logRatio) => (Math.expm1(logRatio) - logRatio) / 2)),
  ];
}

async function runCase({ a, b, c, paper }: (typeof CASES)[number], index: number): Promise<Findings> {
  const model = { a: fromRows(a), b: fromRows(b), intercept: gram(fromRows(c)) };
  const truth = entriesOf({ A: model.a, B: model.b, C: cholesky(model.intercept) });
  const printed = { penalizeIntercept: true, penaltyUnit: 'data' };
  const settings: [string, object][] = [
    ...LAMBDAS.map((lambda): [string, object] => [`${lambda}`, { ...printed, lambda }]),
    ['by BIC', { ...printed, holdOut: 1 / 6, lambdaCount: 8 }],
    ['stepwise (default)', {}],
  ];
  const samples = range(REPLICATIONS).map((k) => simulateBekk(model, ROWS, Random.fromSeed(1).split(index, k)));
  const rows: string[][] = [];
  for (const [place, [label, options]] of settings.entries()) {
    const measures: number[][] = [];
    for (const { returns, covariances } of samples) measures.push(await measure(options, truth, returns, covariances));
    const cells = paper.map(
      (theirs, m) =>
        mean(measures.map((own) => own[m])).toFixed(3) +
        (place < theirs.length ? ` (${theirs[place].toFixed(3)})` : ''),
    );
    rows.push([label, ...cells]);
  }
  return {
    header: [`Case ${index + 1}: λ`, 'Zeros found, τ₀', 'Non-zeros found, τ₀ᶜ', 'Error, ν', '100 × divergence, κ'],
    rows,
  };
}

export const study: Study = {
  id: 'yao',
  title: 'Recovery by sparse BEKK (Yao, Zou and Xing 2024)',
  method: `Table 1’s two cases have ${ROWS} rows of 4 assets, ${REPLICATIONS} replications (the paper: 500), and the paper’s penalty. Table 2’s figures are in brackets. ν is the root mean square error of the 42 parameters, although the paper’s formula prints their norm. κ is its divergence of the determinants, less the least value of ½.`,
  reading:
    'But for κ, case 2 follows the paper closely, and so does case 1 from λ = 0.32 down. At larger λ in case 1 we find fewer zeros and err more, because B imitates the correlation that a penalised C may not hold. From λ = 1 down our κ is two to six times the paper’s. The default leaves C full, which costs it zeros, and its ν is the worst in case 2.',
  omit: ['5', '4', '3', '1', '0.64', '0.16'],
  run: async () => [await runCase(CASES[0], 0), await runCase(CASES[1], 1)],
};
