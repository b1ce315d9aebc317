import { fitLocally } from '../../harness/fit.js';
import { panelOf } from '../../harness/simulate.js';
import type { ModelRequest } from '../../src/estimators/catalogue.js';
import { cholesky } from '../../src/numerics/cholesky.js';
import { congruence } from '../../src/numerics/congruence.js';
import {
  blendOuterInPlace,
  buildMatrix,
  combine,
  diagonalMatrix,
  fromRows,
  identity,
  multiplyVector,
  rowView,
  scaleBothSides,
  scaled,
  zeros,
  type Matrix,
} from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { dot, maxAbs, mean, range } from '../../src/numerics/vector.js';
import type { Findings, Study } from '../lib/study.js';

const ROWS = 800;
const SIZE = 15;
const REPLICATIONS = 100;
const PERSISTENCE = 0.95;

const msv = (penalty: string): ModelRequest => ({ name: 'sparse-msv', lags: 30, penalty });

/** With Table 2's distance for 15 assets. */
const METHODS: [string, ModelRequest, number][] = [
  ['DCC', { name: 'dcc' }, 21.75],
  ['CCC', { name: 'ccc' }, 22.02],
  ['MSV, no penalty', msv('none'), 21.6],
  ['MSV, SCAD', msv('scad'), 20.57],
  ['MSV, MCP', msv('mcp'), 21.18],
];

type Form = 'diagonal' | 'full';

const between = (low: number, high: number, random: Random): number => low + (high - low) * random.uniform();

/** A and B with entries from U(−0.8, 0.8), made stationary: diagonal ones by redrawing, full ones by scaling. */
function drawDynamics(form: Form, random: Random): Matrix[] {
  const entry = (): number => between(-0.8, 0.8, random);
  if (form === 'diagonal') {
    const pair = (): number[] => {
      const drawn = [entry(), entry()];
      return Math.hypot(...drawn) < 1 ? drawn : pair();
    };
    const pairs = range(SIZE).map(pair);
    return [0, 1].map((k) => diagonalMatrix(pairs.map((drawn) => drawn[k])));
  }
  const [a, b] = [buildMatrix(SIZE, SIZE, entry), buildMatrix(SIZE, SIZE, entry)];
  // Power iteration on X ↦ AXA′ + BXB′.
  let x = identity(SIZE);
  for (let round = 0; round < 200; round++)
    x = combine(1 / maxAbs(x.data), congruence(a, x), 1 / maxAbs(x.data), congruence(b, x));
  return [a, b].map((matrix) => scaled(matrix, Math.sqrt(PERSISTENCE / maxAbs(x.data))));
}

function simulate(form: Form, random: Random): { rows: Float64Array[]; truths: Matrix[] } {
  const [a, b] = drawDynamics(form, random);
  const omega = zeros(SIZE);
  for (let i = 0; i < SIZE; i++)
    for (let j = 0; j <= i; j++)
      omega.data[i * SIZE + j] = omega.data[j * SIZE + i] =
        i === j ? between(0.1, 0.2, random) : between(-0.01, 0.01, random);
  const rows: Float64Array[] = [];
  let covariance = identity(SIZE);
  let row = random.normals(SIZE);
  const truths = range(ROWS).map(() => {
    covariance = combine(1, omega, 1, congruence(b, covariance));
    blendOuterInPlace(covariance, 1, 1, multiplyVector(a, row));
    row = multiplyVector(cholesky(covariance), random.normals(SIZE));
    rows.push(row);
    return covariance;
  });
  return { rows, truths };
}

/** The mean Frobenius distance from the truth of the one-step forecasts and, for an MSV, of the smoothed path. */
async function distances(model: ModelRequest, form: Form, seed: number): Promise<number[]> {
  const { rows, truths } = simulate(form, Random.fromSeed(seed).split('poignard'));
  const fitted = await fitLocally(model, panelOf(fromRows(rows)), 'zero', seed);
  const distance = (estimate: Matrix, t: number): number => {
    const { data } = combine(1, estimate, -1, truths[t]);
    return Math.sqrt(dot(data, data));
  };
  const replay = fitted.model.rewind();
  const filtered = rows.map((row, t) => {
    const { covariance } = replay.forecast();
    replay.update(row);
    return distance(covariance, t);
  });
  if (model.name !== 'sparse-msv') return [mean(filtered)];
  const { correlation, smoothed } = fitted.parameters as {
    correlation: Matrix;
    smoothed: { rows: number[]; volatility: Matrix };
  };
  return [
    mean(filtered),
    mean(smoothed.rows.map((t, k) => distance(scaleBothSides(correlation, rowView(smoothed.volatility, k)), t))),
  ];
}

async function tableFor(form: Form): Promise<Findings> {
  const rows: string[][] = [];
  let reference: number | undefined;
  for (const [name, model, paper] of METHODS) {
    const runs: number[][] = [];
    for (const seed of range(REPLICATIONS)) runs.push(await distances(model, form, seed));
    const ours = runs[0].map((_, k) => mean(runs.map((run) => run[k])));
    const dcc = (reference ??= ours[0]);
    const [filtered, smoothed = ''] = ours.map((value) => `${value.toFixed(3)} (${(value / dcc).toFixed(2)})`);
    rows.push([name, `${paper.toFixed(2)} (${(paper / METHODS[0][2]).toFixed(2)})`, smoothed, filtered]);
  }
  return {
    header: [`Distance (ratio to DCC), ${form} A and B`, 'Paper', 'Ours, smoothed', 'Ours, one step ahead'],
    rows,
  };
}

export const study: Study = {
  id: 'poignard',
  title: 'Poignard and Asai (2022): sparse multivariate stochastic volatility',
  method: `Table 2 has ${SIZE} assets, ${ROWS} rows from a BEKK process and ${REPLICATIONS} replications, and gives the mean Frobenius distance from the true covariance in sample. The paper’s random matrices are explosive at this size, so we try two readings: full matrices scaled to a persistence of ${PERSISTENCE}, and diagonal ones. Steps 2 to 4 are our defaults. The paper’s MSV figures are smoothed.`,
  reading:
    'With full matrices the MSV is 3–4% closer to the truth than DCC, against the paper’s 1–5%; the distances’ size depends on our choice of persistence. With diagonal ones each variance is a GARCH(1,1), and the MSV is 24–38% further away. The penalties gain little, since our step 2 is always regularised. The smoother gains nothing, since a BEKK covariance depends on the past alone.',
  omit: ['CCC', 'MSV, MCP'],
  run: async () => [await tableFor('full'), await tableFor('diagonal')],
};
