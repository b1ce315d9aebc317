// ml-matrix, an independent plain JavaScript implementation, is the oracle.
import fc from 'fast-check';
import { CholeskyDecomposition, EigenvalueDecomposition, inverse as oracleInverse, Matrix as Oracle } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import {
  blendCholeskyInPlace,
  cholesky,
  inverse,
  logDeterminant,
  solveCholesky,
  solveRows,
  tryCholesky,
} from '../../src/numerics/cholesky.js';
import { DenseCovariance } from '../../src/numerics/covariance.js';
import { conditionNumber, fromEigensystem, symmetricEigen, symmetricEigenvalues } from '../../src/numerics/eigen.js';
import {
  blendOuterInPlace,
  buildMatrix,
  combine,
  diagonalMatrix,
  fromRows,
  identity,
  scaled,
  toRows,
  transpose,
  zeros,
  type Matrix,
} from '../../src/numerics/matrix.js';
import { gram, multiply } from '../../src/numerics/product.js';
import { Random } from '../../src/numerics/random.js';
import { withWorkspace } from '../../src/numerics/workspace.js';
import { expectClose, randomCovariance, randomMatrix } from '../support/matrices.js';

const oracle = (matrix: Matrix) => new Oracle(toRows(matrix));
const size = fc.integer({ min: 1, max: 37 });
const random = fc.nat().map((seed) => Random.fromSeed(seed));

describe('products', () => {
  it('match for any shape, transposed or not', () => {
    fc.assert(
      fc.property(size, size, size, fc.boolean(), fc.boolean(), random, (m, k, n, a, b, source) => {
        const [left, right] = [randomMatrix(m, k, source), randomMatrix(k, n, source)];
        const product = multiply(a ? transpose(left) : left, b ? transpose(right) : right, { a, b });
        expectClose(product, oracle(left).mmul(oracle(right)).to1DArray(), 1e-13);
      }),
    );
  });

  it('match across the edges of every block', () => {
    const source = Random.fromSeed(1);
    const [left, right] = [randomMatrix(99, 259, source), randomMatrix(259, 515, source)];
    expectClose(multiply(left, right), oracle(left).mmul(oracle(right)).to1DArray(), 1e-13);
    expectClose(gram(right), multiply(right, right, { a: true }), 1e-13);
  });

  it('give an exactly symmetric Gram matrix', () => {
    fc.assert(
      fc.property(size, size, random, (rows, cols, source) => {
        const x = randomMatrix(rows, cols, source);
        expectClose(gram(x, 0.5), oracle(x).transpose().mmul(oracle(x)).mul(0.5).to1DArray(), 1e-13);
        expect(gram(x)).toEqual(transpose(gram(x)));
      }),
    );
  });
});

describe('the Cholesky factor', () => {
  it('matches, and so do its solves, determinant and inverse', () => {
    const property = fc.property(size, size, random, (n, count, source) => {
      const matrix = randomCovariance(n, source);
      const expected = new CholeskyDecomposition(oracle(matrix));
      const lower = expected.lowerTriangularMatrix;
      const factor = cholesky(matrix);
      const rows = randomMatrix(count, n, source);
      expectClose(factor, lower.to1DArray());
      expectClose(inverse(matrix), oracleInverse(oracle(matrix)).to1DArray());
      expectClose(solveRows(factor, rows, 'lower'), oracle(rows).mmul(oracleInverse(lower).transpose()).to1DArray());
      expectClose(solveRows(factor, rows, 'upper'), oracle(rows).mmul(oracleInverse(lower)).to1DArray());
      expectClose(solveRows(factor, rows, 'both'), expected.solve(oracle(rows).transpose()).transpose().to1DArray());
      expectClose(
        solveCholesky(factor, rows.data.subarray(0, n)),
        expected.solve(oracle(rows).transpose()).getColumn(0),
      );
      expect(logDeterminant(factor)).toBeCloseTo(
        2 * lower.diag().reduce((total, pivot) => total + Math.log(pivot), 0),
        9,
      );
    });
    fc.assert(property, { numRuns: 60, examples: [[101, 5, Random.fromSeed(1)]] });
  });

  it('names the first row that is not positive definite', () => {
    fc.assert(
      fc.property(size, fc.nat(), fc.constantFrom(-1, 0, NaN, Infinity), random, (n, pick, bad, source) => {
        const matrix = randomCovariance(n, source);
        matrix.data[(pick % n) * (n + 1)] = bad;
        expect(tryCholesky(matrix)).toBe(pick % n);
      }),
    );
  });

  it('takes a rank-one update', () => {
    fc.assert(
      fc.property(size, random, (n, source) => {
        const [matrix, x] = [randomCovariance(n, source), source.normals(n)];
        const factor = cholesky(matrix);
        blendCholeskyInPlace(factor, 0.9, 0.3, x);
        blendOuterInPlace(matrix, 0.9, 0.3, x);
        expectClose(factor, cholesky(matrix));
      }),
    );
  });
});

describe('the symmetric eigensolver', () => {
  function expectDecomposition(matrix: Matrix) {
    const { values, vectors } = symmetricEigen(matrix);
    expectClose(multiply(vectors, vectors, { b: true }), identity(matrix.cols), 1e-12);
    expectClose(multiply(vectors, multiply(diagonalMatrix(values), vectors), { a: true }), matrix, 1e-12);
    expectClose(symmetricEigenvalues(matrix), values, 1e-13);
    return values;
  }

  it('matches on indefinite matrices of any scale', () => {
    fc.assert(
      fc.property(size, fc.constantFrom(1e-150, 1, 1e150), random, (n, scale, source) => {
        const square = randomMatrix(n, n, source);
        const matrix = combine(1, square, 1, transpose(square));
        const expected = new EigenvalueDecomposition(oracle(matrix), { assumeSymmetric: true }).realEigenvalues;
        expectClose(
          expectDecomposition(scaled(matrix, scale)),
          expected.map((value) => value * scale),
          1e-12,
        );
      }),
    );
  });

  it.each([
    ['zeros', zeros(5)],
    ['the identity', identity(6)],
    ['ones', buildMatrix(9, 9, () => 1)],
    ['low rank', gram(randomMatrix(7, 80, Random.fromSeed(2)))],
    ['Hilbert', buildMatrix(14, 14, (i, j) => 1 / (i + j + 1))],
    ['Wilkinson', buildMatrix(21, 21, (i, j) => (i === j ? Math.abs(i - 10) : Number(Math.abs(i - j) === 1)))],
    [
      'a zero diagonal',
      fromRows([
        [0, 1],
        [1, 0],
      ]),
    ],
  ])('copes with %s', (_, matrix) => void expectDecomposition(matrix));

  it.each([20, 120])('rebuilds a matrix of size %d, and bounds its condition number from below', (n) => {
    const { vectors } = symmetricEigen(randomCovariance(n, Random.fromSeed(n)));
    const matrix = fromEigensystem({
      vectors,
      values: Float64Array.from({ length: n }, (_, k) => 1e6 ** (k / (n - 1))),
    });
    const estimate = conditionNumber(new DenseCovariance(matrix));
    expect(estimate).toBeLessThan(1.000001e6);
    expect(estimate).toBeGreaterThan(n <= 100 ? 0.999999e6 : 0.5e6);
  });
});

it('keeps a workspace’s arrays valid while its memory grows', () => {
  withWorkspace((space) => {
    const early = space.copy([1, 2, 3]);
    space.zeros(5e6).fill(7);
    expect(Array.from(early)).toEqual([1, 2, 3]);
    expect(() => space.zeros(3e8)).toThrow(/2 GB/);
  });
});
