// The kernels of `auto`, each against its formula in plain TypeScript. An odd and an even size cover both ends of a loop.
import { describe, expect, it } from 'vitest';
import { absorb } from '../../src/estimators/ensemble/averages.js';
import { absorbLeverage, leverageFactors } from '../../src/estimators/ensemble/leverage.js';
import { SETTINGS_0_2_0 } from '../../src/estimators/ensemble/settings.js';
import { absorbRow, lowerTriangle, mixCovariances, scalesOf, traceWith } from '../../src/estimators/ewma/moving.js';
import { sumMarkedLogs } from '../../src/numerics/elementwise.js';
import {
  blendOuterInPlace,
  buildMatrix,
  column,
  copyMatrix,
  multiplyVector,
  rowView,
  scaleRows,
  transpose,
  zeros,
} from '../../src/numerics/matrix.js';
import { gram } from '../../src/numerics/product.js';
import { Random } from '../../src/numerics/random.js';
import { addressOf, resident, residentBlendOuter, residentGram, scratchVector } from '../../src/numerics/resident.js';
import { clamp, dot, range, sum } from '../../src/numerics/vector.js';
import { kernels, openWorkspace, withWorkspace } from '../../src/numerics/workspace.js';
import { expectClose, randomCovariance, randomMatrix } from '../support/matrices.js';

const check = (title: string, test: () => void) => it(title, () => withWorkspace(test));

describe.each([23, 24])('of %d assets', (n) => {
  const random = Random.fromSeed(n);
  const assets = range(n);
  /** From a fiftieth to fifty, or so. */
  const positive = (count: number) => random.normals(count).map((z) => Math.exp(2 * z));
  const periods = Float64Array.from(assets, (i) => (i + 1) % 3);
  const gapped = (values: Float64Array) => values.map((value, i) => (periods[i] > 0 ? value : NaN));

  check('moving means take in values that span periods', () => {
    const [means, masses, values] = [positive(n), positive(n), gapped(positive(n))];
    const [mean, mass] = [means, masses].map((data) => ({ rows: n, cols: 1, data: data.slice() }));
    absorb({ means: mean, masses: mass }, [0.9], [values], periods);
    for (const i of assets.filter((i) => periods[i] > 0)) {
      masses[i] = Math.min(0.9 * masses[i], Math.max(masses[i] - 0.5, masses[i] / 2)) + periods[i];
      means[i] += (periods[i] / masses[i]) * (values[i] - means[i]);
    }
    expect([mean.data, mass.data]).toEqual([means, masses]);
  });

  check('volatilities are mixed, and their weights learned', () => {
    const [first, towards] = [Float64Array.of(0.3, 0.35, 0.35), Float64Array.of(0.1, -0.04, -0.06)];
    const [means, masses, squares] = [positive(3 * n), positive(3 * n).map((mass) => 30 * mass), gapped(positive(n))];
    const before = Float64Array.from(assets.flatMap((i) => (i % 2 ? [0.54, -0.29, -0.25] : [-0.29, 0.1, 0.19])));
    const [shifts, mix, month, year, variances] = [resident(before), ...range(4).map(() => scratchVector(n))];
    const [m, f, s] = [means, first, shifts].map(addressOf);
    kernels.mixVariances(m, f, s, n, 0.5, 0.8, mix.byteOffset, month.byteOffset, year.byteOffset);
    kernels.learnMixes(
      m,
      addressOf(masses),
      f,
      s,
      addressOf(towards),
      n,
      addressOf(squares),
      variances.byteOffset,
      0.02,
      0.002,
    );
    for (const i of assets) {
      const [own, shift, after] = [means, before, shifts].map((values) => values.slice(3 * i, 3 * i + 3));
      const weights = first.map((weight, k) => weight + shift[k]);
      const faded = own.map((mean, k) => own[2] + [0.5, 0.8, 1][k] * (mean - own[2]));
      expectClose([mix[i], month[i], year[i]], [dot(weights, faded), faded[1], own[2]]);
      if (periods[i] === 0 || masses[3 * i + 2] <= 10) {
        expect([variances[i], after]).toEqual([NaN, shift]);
        continue;
      }
      const variance = dot(weights, own);
      const moved = weights.map((weight, k) => {
        const gain = clamp(0.02 * (Math.min(squares[i] / variance, 12) - 1) * (own[k] / variance - 1), -0.3, 0.3);
        return Math.max((weight + 0.002 * (towards[k] - shift[k])) * (1 + gain), k === 2 ? 0.1 : 0.01);
      });
      expectClose([variances[i], ...after], [variance, ...moved.map((weight, k) => weight / sum(moved) - first[k])]);
    }
  });

  check('the leverage effect is regressed', () => {
    const before = positive(3 * n).map((value, k) => (k % 6 === 0 ? -3 : 3) * value);
    const [after, returns] = [before.slice(), gapped(random.normals(n).map((z) => 3 * z))];
    const factors = leverageFactors(before, { first: 2, last: 2 }, SETTINGS_0_2_0);
    absorbLeverage(after, returns, SETTINGS_0_2_0);
    const [fast, slow] = [0.5 ** (1 / 6), 0.5 ** (1 / 1000)];
    for (const i of assets) {
      const [tilt, products, squares] = before.subarray(3 * i);
      const z = clamp(returns[i], -3.5, 3.5);
      const learned = [fast * tilt + (1 - fast) * z, slow * products + tilt * (z * z - 1), slow * squares + tilt ** 2];
      expectClose([factors[i]], [clamp(1 + (products / (squares + 15)) * fast * tilt, 0.6, 2)]);
      expectClose(after.subarray(3 * i, 3 * i + 3), periods[i] > 0 ? learned : [tilt, products, squares]);
    }
  });

  check('errors are clipped, remembered, and recalled as surprises', () => {
    const [errors, variances] = [gapped(positive(n).map((size, i) => (i % 2 ? 9 : -1) * size)), positive(n)];
    const [means, masses] = [positive(4 * n), Float64Array.from(range(4 * n), (k) => [1, 5, 20, 20, 20][k % 5])];
    const [sizes, squares, relative, surprises] = range(4).map(() => openWorkspace().zeros(n));
    const [bytes, predictors] = [openWorkspace().bytes(n), scratchVector(4 * n)];
    const [e, v, p, m, w] = [errors, variances, periods, means, masses].map(addressOf);
    kernels.measureErrors(e, v, p, m, w, n, 8, 18, sizes.byteOffset, squares.byteOffset, bytes.byteOffset);
    kernels.addSurprises(bytes.byteOffset, n, 0.25, surprises.byteOffset);
    kernels.relativeSquares(e, p, n, 1.5, 18, relative.byteOffset);
    kernels.meansToVariances(m, n, 0.5, 0.8, predictors.byteOffset);
    for (const i of assets) {
      const [mass, error] = [masses[4 * i + 2], Math.abs(errors[i])];
      const deviation = mass > 2 ? Math.sqrt(variances[i]) : Infinity;
      const size = Math.min(error, 8 * deviation);
      expect([sizes[i], squares[i]]).toEqual([size, Math.min(error, 18 * deviation) ** 2]);
      const known = periods[i] > 0 && mass > 10;
      const rounded = Math.round(Math.min(126, (16 * size) / (Math.SQRT2 * means[4 * i + 2])));
      expect([bytes[i], 4 * surprises[i]]).toEqual(known ? [1 + rounded, (rounded / 16) ** 2] : [0, 1]);
      expectClose([relative[i]], [periods[i] && Math.min((periods[i] * error ** 2) / 1.5, 18 ** 2)]);
      const [fast, medium, slow] = range(3).map((k) => 2 * means[4 * i + k] ** 2);
      const expected = [(slow + fast) / 2, 0.2 * slow + 0.8 * medium, slow, means[4 * i + 3]];
      expectClose(column({ rows: 4, cols: n, data: predictors }, i), expected);
    }
  });

  check('loadings are learned, and drawn towards the peers', () => {
    const cols = n - 20;
    const [before, masses, z] = [randomMatrix(n, cols, random), positive(n), gapped(random.normals(n))];
    const [scores, peers, scales, units, priors] = [cols, cols, cols, n, n].map(positive);
    const [out, variances] = [openWorkspace().zeros(6 * n), openWorkspace().zeros(n)];
    const [products, mass, u, r, p, s] = [before.data, masses, units, priors, peers, scales].map(addressOf);
    kernels.blendRows(products, mass, n, cols, 0.9, addressOf(z), addressOf(scores));
    kernels.writeLoadings(products, mass, 3, n, cols, u, r, p, 100, s, out.byteOffset, 6, variances.byteOffset);
    for (const i of assets) {
      const own = rowView(before, i).map((value, k) => (periods[i] > 0 ? 0.9 * value + z[i] * scores[k] : value));
      const rows = periods[i] > 0 ? 0.9 * masses[i] + 1 : masses[i];
      const kept = rows / (rows + 100 * Math.max(0, 1 - rows / (0.8 * 3)));
      const loadings = own.map(
        (value, k) => ((units[i] * (value + priors[i] * peers[k])) / (rows + priors[i])) * scales[k] * (k ? kept : 1),
      );
      expectClose([...out.subarray(6 * i, 6 * i + cols), variances[i]], [...loadings, dot(loadings, loadings)]);
    }
  });

  check('triangles are mixed, traced and moved as those of the moving averages are', () => {
    const [matrix, other, x] = [randomCovariance(n, random), randomCovariance(n, random), random.normals(n)];
    const products = { decay: 1, mass: 3, values: lowerTriangle(matrix) };
    const part = { products, variances: { ...products, values: positive(n) } };
    const [triangle, mixed, moved] = [products.values.length, n * n, n].map(openWorkspace().zeros);
    const [t, scales] = [triangle.byteOffset, addressOf(scalesOf(part, n))];
    kernels.packTriangle(addressOf(matrix.data), n, t);
    kernels.addTriangle(t, n, scales, 0.3, mixed.byteOffset);
    kernels.mirrorHalf(mixed.byteOffset, n);
    expectClose(mixed, mixCovariances([part], [0.3], zeros(n)));
    expectClose([kernels.traceWithTriangle(t, n, scales, addressOf(other.data))], [traceWith(part, other)]);
    kernels.triangleTimes(t, n, addressOf(x), moved.byteOffset);
    expectClose(moved, multiplyVector(matrix, x));
    expectClose([kernels.quadraticForm(addressOf(matrix.data), n, addressOf(x))], [dot(x, moved)]);
    kernels.blendTriangle(t, n, 0.25, addressOf(x), 1e-12);
    absorbRow({ products, variances: null }, x);
    expect(triangle).toEqual(products.values);
    const blended = copyMatrix(matrix);
    residentBlendOuter(blended, 0.7, -0.2, x);
    blendOuterInPlace(matrix, 0.7, -0.2, x);
    expect(blended).toEqual(matrix);
  });

  check('a tall matrix is multiplied and surveyed', () => {
    const tall = buildMatrix(300, n, (t, j) => (t % (j + 2) === 0 ? 0 : random.normal()));
    const [weights, scales, a] = [positive(300), positive(n), addressOf(tall.data)];
    expectClose(residentGram(tall, weights), gram(scaleRows(tall, weights)));
    const [products, totals, missing, largest] = [n * n, n, n, 300].map(scratchVector);
    kernels.productsOfRows(addressOf(transpose(tall).data), n, 300, products.byteOffset);
    expectClose(products, gram(tall));
    kernels.surveyColumns(a, 300, n, totals.byteOffset, missing.byteOffset);
    expect([...totals]).toEqual(assets.map((j) => sum(column(tall, j).map(Math.abs))));
    expect([...missing]).toEqual(assets.map((j) => Math.ceil(300 / (j + 2))));
    kernels.largestInRows(a, 300, n, addressOf(scales), largest.byteOffset);
    const sizes = (t: number) => rowView(tall, t).map((value, j) => Math.abs(value) * scales[j]);
    expect([...largest]).toEqual(range(300).map((t) => Math.max(...sizes(t))));
  });

  check('logarithms are summed where their product would underflow', () => {
    const tiny = positive(n).map((value) => 1e-40 * value);
    expectClose([sumMarkedLogs(periods, tiny)], [sum(tiny.map((value, i) => periods[i] && Math.log(value)))]);
  });
});
