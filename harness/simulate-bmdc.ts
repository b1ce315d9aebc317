// Returns from BMDC (Wu, Hernández-Lobato and Ghahramani 2013): diagonal BEKK whose parameters take a random step each row.
import type { z } from 'zod';
import { toPlain } from '../src/core/plain.js';
import { pathsSchema } from '../src/estimators/bmdc/paths.js';
import { cholesky } from '../src/numerics/cholesky.js';
import {
  buildMatrix,
  diagonal,
  diagonalMatrix,
  fromRows,
  multiplyVector,
  sliceRows,
  transpose,
  type Matrix,
} from '../src/numerics/matrix.js';
import { gram } from '../src/numerics/product.js';
import { Random } from '../src/numerics/random.js';
import { mean, range } from '../src/numerics/vector.js';
import { fitLocally } from './fit.js';
import { plainBekkStep } from './simulate-bekk.js';
import { panelOf } from './simulate.js';

export interface BmdcTruth {
  /** At the start, where the long-run covariance has unit variances and correlations of 0.3. */
  a: number[];
  b: number[];
  drift: Record<'a' | 'b' | 'c', number>;
}

/** The returns, and each row's a. As in the model, a and b are reflected at zero and a step to a² + b² ≥ 0.9999 is refused. */
export function simulateBmdc(truth: BmdcTruth, rows: number, random: Random): { returns: Matrix; a: number[][] } {
  const { drift } = truth;
  const [a, b] = [[...truth.a], [...truth.b]];
  const size = a.length;
  let covariance = buildMatrix(size, size, (i, j) => (i === j ? 1 : 0.3));
  const c = cholesky(buildMatrix(size, size, (i, j) => (i === j ? 1 : 0.3) * (1 - a[i] * a[j] - b[i] * b[j])));
  const path: number[][] = [];
  const returns = range(rows).map(() => {
    const row = multiplyVector(cholesky(covariance), random.normals(size));
    path.push([...a]);
    for (let i = 0; i < size; i++) {
      const next = [a[i] + drift.a * random.normal(), b[i] + drift.b * random.normal()].map(Math.abs);
      if (next[0] ** 2 + next[1] ** 2 < 0.9999) [a[i], b[i]] = next;
      for (let j = 0; j <= i; j++) c.data[i * size + j] += drift.c * random.normal();
    }
    const intercept = gram(transpose(c));
    covariance = plainBekkStep({ a: diagonalMatrix(a), b: diagonalMatrix(b), intercept }, covariance, row);
    return row;
  });
  return { returns: fromRows(returns), a: path };
}

/** A drift size after the last row. */
export interface LearnedDrift {
  mean: number;
  lower: number;
  upper: number;
  covers: boolean;
  /** Whether a warning says that the truth may lie outside this band. */
  doubted: boolean;
}

/** Fits `bmdc` to one sample. `aCovered` is the share of the points of the paths of a whose band holds the truth. */
export async function learnDrift(
  truth: BmdcTruth,
  rows: number,
  options: object,
  seed: number,
): Promise<{
  drift: Record<'a' | 'b' | 'c', LearnedDrift>;
  aCovered: number;
  logLikelihood: number;
  warnings: string[];
}> {
  const { returns, a } = simulateBmdc(truth, rows, Random.fromSeed(seed));
  const fitted = await fitLocally({ name: 'bmdc', ...options }, panelOf(returns), 'zero', seed);
  const paths: z.output<typeof pathsSchema> = pathsSchema.parse(toPlain(fitted.parameters.paths));
  // The filter measures C against the deviations of the first 50 rows.
  const unit = mean(diagonal(gram(sliceRows(returns, 0, 50), 1 / 50)).map(Math.sqrt));
  const learned = (name: 'a' | 'b' | 'c', scale: number = 1): LearnedDrift => {
    const band = paths.drift[name];
    const [centre, lower, upper] = [band.mean, band.lower, band.upper].map((path) => scale * path[path.length - 1]);
    const doubted = fitted.warnings.some(
      ({ code, message }) =>
        code === 'unreliable-bands' || (code === 'vague-drift' && message.toLowerCase().includes(` ${name} (`)),
    );
    return { mean: centre, lower, upper, covers: lower <= truth.drift[name] && truth.drift[name] <= upper, doubted };
  };
  const inside = paths.a.flatMap(({ lower, upper }, i) =>
    paths.rows.map((t, k) => Number(lower[k] <= a[t][i] && a[t][i] <= upper[k])),
  );
  const drift = { a: learned('a'), b: learned('b'), c: learned('c', unit) };
  return {
    drift,
    aCovered: mean(inside),
    logLikelihood: fitted.logLikelihood(),
    warnings: fitted.warnings.map(({ code }) => code),
  };
}
