// BEKK returns with a known truth. The recursion is written out plainly on purpose.
import type { Coefficients } from '../src/estimators/bekk/report.js';
import { cholesky } from '../src/numerics/cholesky.js';
import { buildMatrix, fromRows, multiplyVector, type Matrix } from '../src/numerics/matrix.js';
import { Random } from '../src/numerics/random.js';
import { range } from '../src/numerics/vector.js';
import { fitLocally } from './fit.js';
import { panelOf } from './simulate.js';

export interface BekkTruth {
  a: Matrix;
  b: Matrix;
  intercept: Matrix;
  degreesOfFreedom?: number;
}

const BURN_IN = 300;

/** Ω + Axx′A′ + BHB′ */
export function plainBekkStep({ a, b, intercept }: BekkTruth, covariance: Matrix, row: Float64Array): Matrix {
  const n = row.length;
  const shock = multiplyVector(a, row);
  const carried = range(n).map((j) => multiplyVector(covariance, b.data.subarray(j * n, (j + 1) * n)));
  return buildMatrix(n, n, (i, j) => {
    let entry = intercept.data[i * n + j] + shock[i] * shock[j];
    for (let k = 0; k < n; k++) entry += b.data[i * n + k] * carried[j][k];
    return entry;
  });
}

/** The returns, and the covariance from which each row was drawn. */
export function simulateBekk(
  truth: BekkTruth,
  rows: number,
  random: Random,
): { returns: Matrix; covariances: Matrix[] } {
  const nu = truth.degreesOfFreedom;
  const covariances = [truth.intercept];
  const returns = range(BURN_IN + rows).map((t) => {
    const spread = nu ? Math.sqrt((nu - 2) / random.chiSquare(nu)) : 1;
    const row = multiplyVector(cholesky(covariances[t]), random.normals(truth.a.cols)).map((value) => spread * value);
    covariances.push(plainBekkStep(truth, covariances[t], row));
    return row;
  });
  return { returns: fromRows(returns.slice(BURN_IN)), covariances: covariances.slice(BURN_IN, -1) };
}

export interface Planting {
  assets: number;
  /** How many entries off the diagonal are not zero, in which matrix, and their value. */
  count: number;
  matrix: 'a' | 'b';
  weight: number;
  degreesOfFreedom?: number;
}

/**
 * a = 0.22 and b = 0.96, an intercept with correlations of 0.3, and spillovers at random places. Half of the assets only
 * send and the others receive one each at most, so the persistence stays that of the diagonal.
 */
export function plantSpillovers(
  { assets, count, matrix, weight, degreesOfFreedom }: Planting,
  random: Random,
): BekkTruth {
  const [a, b] = [0.22, 0.96].map((own) => buildMatrix(assets, assets, (i, j) => (i === j ? own : 0)));
  const intercept = buildMatrix(assets, assets, (i, j) => (i === j ? 1 : 0.3) * (1 - 0.22 ** 2 - 0.96 ** 2));
  const truth = { a, b, intercept, degreesOfFreedom };
  const keys = range(assets).map(() => random.uniform());
  const order = range(assets).sort((i, j) => keys[i] - keys[j]);
  const senders = order.slice(Math.ceil(assets / 2));
  for (const to of order.slice(0, count))
    truth[matrix].data[to * assets + senders[Math.floor(senders.length * random.uniform())]] = weight;
  return truth;
}

/** Returns in which no asset passes volatility to another, but which are not BEKK. */
export interface NoSpillover {
  assets: number;
  /** Each asset has its own GARCH, and their shocks have this correlation. */
  correlation: number;
  /** If set, each asset also loads by 0.6 to 1.4 on a factor with a GARCH. With 'only', the rest is of constant variance. */
  factor?: 'also' | 'only';
  degreesOfFreedom?: number;
  /** Spoils the null: the weight of the second asset's squared shock in the first one's variance. */
  spillover?: number;
}

export function simulateWithoutBekk(truth: NoSpillover, rows: number, random: Random): Matrix {
  const { assets, correlation, factor, degreesOfFreedom: nu, spillover = 0 } = truth;
  const root = cholesky(buildMatrix(assets, assets, (i, j) => (i === j ? 1 : correlation)));
  const loadings = range(assets).map(() => (factor ? 0.6 + 0.8 * random.uniform() : 0));
  // The last series is the factor.
  const alphas = range(assets + 1).map((i) => (factor === 'only' && i < assets ? 0 : 0.05 + 0.05 * random.uniform()));
  let variances = alphas.map(() => 1);
  const returns = range(BURN_IN + rows).map(() => {
    const spread = nu ? Math.sqrt((nu - 2) / random.chiSquare(nu)) : 1;
    const shocks = [...multiplyVector(root, random.normals(assets)), random.normal()].map(
      (z, i) => spread * z * Math.sqrt(variances[i]),
    );
    variances = variances.map((h, i) => 0.02 + alphas[i] * shocks[i] ** 2 + (0.98 - alphas[i]) * h);
    variances[0] += spillover * (shocks[1] ** 2 - variances[0]);
    return loadings.map((loading, i) => shocks[i] + loading * shocks[assets]);
  });
  return fromRows(returns.slice(BURN_IN));
}

/** The edges that `sparse-bekk` finds in one such sample, as "A2>A1". */
export async function edgesWithoutBekk(
  truth: NoSpillover,
  rows: number,
  seed: number,
): Promise<{ edges: string[]; rejected: boolean }> {
  const panel = panelOf(simulateWithoutBekk(truth, rows, Random.fromSeed(seed)));
  const { parameters, warnings } = await fitLocally({ name: 'sparse-bekk' }, panel);
  const networks = parameters.networks as Record<string, { from: string; to: string }[]>;
  const edges = Object.values(networks).flatMap((network) => network.map(({ from, to }) => `${from}>${to}`));
  return { edges, rejected: warnings.some(({ code }) => code === 'bekk-rejected') };
}

/** Plants spillovers in one sample and fits `sparse-bekk` to it. `found` holds the estimates of the true ones. */
export async function countSpillovers(
  planting: Planting,
  rows: number,
  seed: number,
): Promise<{ found: number[]; falseEdges: number; converged: boolean; rejected: boolean }> {
  const random = Random.fromSeed(seed);
  const truth = plantSpillovers(planting, random);
  const fitted = await fitLocally({ name: 'sparse-bekk' }, panelOf(simulateBekk(truth, rows, random).returns));
  const { A, B } = fitted.parameters as unknown as Coefficients;
  const edges = [
    [truth.a, A],
    [truth.b, B],
  ].flatMap(([planted, { data }]) =>
    range(data.length)
      .filter((k) => data[k] !== 0 && k % (planting.assets + 1) !== 0)
      .map((k) => ({ weight: data[k], real: planted.data[k] !== 0 })),
  );
  const found = edges.filter(({ real }) => real).map(({ weight }) => weight);
  return {
    found,
    falseEdges: edges.length - found.length,
    converged: fitted.diagnostics.converged,
    rejected: fitted.warnings.some(({ code }) => code === 'bekk-rejected'),
  };
}
