// Simulated panels with a known truth, for tests and benchmarks. The recursions are written out plainly on purpose.
import type { Panel } from '../src/core/panel.js';
import { cholesky } from '../src/numerics/cholesky.js';
import { buildMatrix, fromRows, multiplyVector, toCorrelation, toRows, type Matrix } from '../src/numerics/matrix.js';
import { Random } from '../src/numerics/random.js';
import { range } from '../src/numerics/vector.js';

/** Consecutive weekdays from 2015-01-05. */
export function weekdays(count: number): string[] {
  return range(count).map((t) =>
    new Date(Date.UTC(2015, 0, 5 + 7 * Math.floor(t / 5) + (t % 5))).toISOString().slice(0, 10),
  );
}

/** Names the columns A1, A2, … and dates the rows. */
export function panelOf(values: Matrix): Panel {
  return { assets: range(values.cols).map((j) => `A${j + 1}`), dates: weekdays(values.rows), values };
}

/** A panel as the API takes it inline. */
export function inlineData({ assets, dates, values }: Panel): {
  kind: 'returns';
  assets: string[];
  dates: string[] | null;
  values: number[][];
} {
  return { kind: 'returns', assets, dates, values: toRows(values) };
}

export function simulateNormal(rows: number, covariance: Matrix, random: Random): Matrix {
  const factor = cholesky(covariance);
  return fromRows(range(rows).map(() => multiplyVector(factor, random.normals(covariance.cols))));
}

export interface DccTruth {
  rows: number;
  assets: number;
  seed?: number;
  alpha?: number;
  beta?: number;
  /** What a fall adds to α, as in a GJR. */
  gamma?: number;
  a?: number;
  b?: number;
  /** The weight of joint falls in the correlations. */
  g?: number;
  degreesOfFreedom?: number;
}

/** DCC-GARCH returns around a one-factor correlation, with volatilities from 1% to 2%. */
export function simulateDcc(truth: DccTruth): Panel {
  const { rows, assets, seed = 1, alpha = 0.08, beta = 0.88, a = 0.03, b = 0.94, degreesOfFreedom: nu } = truth;
  const { gamma = 0, g = 0 } = truth;
  const random = Random.fromSeed(seed);
  const loadings = range(assets).map(() => 0.4 + 0.4 * random.uniform());
  const levels = range(assets).map(() => (0.01 + 0.01 * random.uniform()) ** 2);
  const target = buildMatrix(assets, assets, (i, j) => (i === j ? 1 : loadings[i] * loadings[j]));
  // E[min(x, 0) min(y, 0)] for standard normals of correlation ρ.
  const jointFalls = target.data.map(
    (rho) => (rho * (Math.PI / 2 + Math.asin(rho)) + Math.sqrt(1 - rho * rho)) / (2 * Math.PI),
  );
  let q = target;
  let variances = levels;
  const returns = range(rows).map(() => {
    const spread = nu ? Math.sqrt((nu - 2) / random.chiSquare(nu)) : 1;
    const z = multiplyVector(cholesky(toCorrelation(q)), random.normals(assets)).map((value) => spread * value);
    const row = z.map((value, i) => value * Math.sqrt(variances[i]));
    const before = q.data;
    q = buildMatrix(
      assets,
      assets,
      (i, j) =>
        (1 - a - b) * target.data[i * assets + j] +
        a * z[i] * z[j] +
        b * before[i * assets + j] +
        g * (Math.min(z[i], 0) * Math.min(z[j], 0) - jointFalls[i * assets + j]),
    );
    variances = variances.map(
      (variance, i) =>
        (1 - alpha - beta - gamma / 2) * levels[i] +
        (row[i] < 0 ? alpha + gamma : alpha) * row[i] ** 2 +
        beta * variance,
    );
    return row;
  });
  return panelOf(fromRows(returns));
}
