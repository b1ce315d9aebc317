import { fitLocally } from '../../harness/fit.js';
import { panelOf } from '../../harness/simulate.js';
import { matrixLosses } from '../../src/analysis/losses.js';
import type { ModelRequest } from '../../src/estimators/catalogue.js';
import { cholesky } from '../../src/numerics/cholesky.js';
import {
  buildMatrix,
  columnMeans,
  combine,
  fromRows,
  identity,
  multiplyVector,
  scaleBothSides,
  toCorrelation,
  type Matrix,
} from '../../src/numerics/matrix.js';
import { gram } from '../../src/numerics/product.js';
import { Random } from '../../src/numerics/random.js';
import { addScaledInPlace, mean, range } from '../../src/numerics/vector.js';
import type { Findings, Study } from '../lib/study.js';

const ROWS = 100;
const SIZE = 5;
const REPLICATIONS = 200;

const printed = { name: 'cholesky-garch', averaging: 'factors', calibrate: false };
const single = (order: string): ModelRequest => ({ name: 'cholesky-garch', order, calibrate: false });

/** With Table 1's Δ₁, Δ₂, Δ₃, MAE and MSE. */
const METHODS: [string, ModelRequest, number[]?][] = [
  ['Given order (ORIG)', single('given'), [2.279, 2.761, 11.69, 5.324, 2.358]],
  ['BIC order', single('bic'), [1.085, 1.889, 1.6, 4.026, 1.26]],
  ['BPA order', single('bpa'), [0.297, 0.456, 0.714, 1.648, 0.267]],
  ['Hyperspherical (HS)', { name: 'hyperspherical-garch' }, [0.115, 0.134, 0.173, 1.151, 0.115]],
  ['DCC', { name: 'dcc' }, [0.118, 0.135, 0.279, 1.022, 0.126]],
  ['GO-GARCH', { name: 'go-garch' }, [0.132, 0.153, 0.432, 0.934, 0.125]],
  ['Averaged factors, lasso (M1)', printed, [0.135, 0.118, 0.038, 1.028, 0.1]],
  ['Averaged factors, least squares (M2)', { ...printed, regression: 'least-squares' }],
  ['Our default', { name: 'cholesky-garch' }],
];

function sampleCorrelation(rows: Float64Array[]): Matrix {
  const means = columnMeans(fromRows(rows));
  return toCorrelation(gram(buildMatrix(rows.length, SIZE, (t, j) => rows[t][j] - means[j])));
}

/** hₜ₊₁ = 0.01 + 0.05xₜ² + 0.9hₜ, and Rₜ₊₁ = 0.9Rₜ + 0.1 × the sample correlation so far. */
function simulate(random: Random): { rows: Float64Array[]; truths: Matrix[] } {
  const rows: Float64Array[] = [];
  let variances = new Float64Array(SIZE).fill(0.2);
  let correlation = identity(SIZE);
  const truths = range(ROWS).map((t) => {
    const covariance = scaleBothSides(correlation, variances.map(Math.sqrt));
    rows.push(multiplyVector(cholesky(covariance), random.normals(SIZE)));
    variances = variances.map((variance, j) => 0.01 + 0.05 * rows[t][j] ** 2 + 0.9 * variance);
    if (rows.length > SIZE) correlation = combine(0.9, correlation, 0.1, sampleCorrelation(rows));
    return covariance;
  });
  return { rows, truths };
}

async function meanLosses(model: ModelRequest, seed: number): Promise<Float64Array> {
  const { rows, truths } = simulate(Random.fromSeed(seed).split('kang'));
  const replay = (await fitLocally(model, panelOf(fromRows(rows)), 'zero', seed)).model.rewind();
  const totals = new Float64Array(5);
  rows.forEach((row, t) => {
    const { entropy, kullbackLeibler, squaredTrace, mae, mse } = matrixLosses(replay.forecast().covariance, truths[t]);
    addScaledInPlace(
      totals,
      1 / ROWS,
      Float64Array.of(entropy, kullbackLeibler, squaredTrace, mae * SIZE ** 2, mse * SIZE ** 2),
    );
    replay.update(row);
  });
  return totals;
}

async function run(): Promise<Findings[]> {
  const rows: string[][] = [];
  for (const [name, model, paper] of METHODS) {
    const losses: Float64Array[] = [];
    for (const seed of range(REPLICATIONS)) losses.push(await meanLosses(model, seed));
    const cells = range(5).map(
      (k) => mean(losses.map((each) => each[k])).toFixed(3) + (paper ? ` (${paper[k].toFixed(3)})` : ''),
    );
    rows.push([name, ...cells]);
  }
  return [{ header: ['Table 1: ours (paper)', 'Δ₁', 'Δ₂', 'Δ₃', 'MAE', 'MSE'], rows }];
}

export const study: Study = {
  id: 'kang',
  title: 'Kang, Deng, Tsui and Pourahmadi (2019): order-averaged Cholesky log-GARCH',
  method: `The simulation of section 6 has ${SIZE} assets and ${ROWS} rows of GARCH(1,1) returns with a drifting correlation. Losses are in sample, over ${REPLICATIONS} replications. They are not divided by p², although section 5 says so, since Table 1’s sizes would then be impossible.`,
  reading:
    'As in the paper, averaging the factors beats every single order and every rival on Δ₁ (slightly), Δ₂ and Δ₃, but has no lead on MAE and MSE. Our default has the least Δ₁, MAE and MSE; Δ₂ and Δ₃ punish small variances, so they favour the printed average, which inflates them. Unlike in the paper, the single orders do equally well, as they should on exchangeable assets, and the other models’ Δ’s are several times as large.',
  run,
};
