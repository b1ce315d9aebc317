// ml-matrix, on the matrix written out in full, is the oracle.
import fc from 'fast-check';
import { determinant, inverse, Matrix as Oracle } from 'ml-matrix';
import { expect, it } from 'vitest';
import { passGate } from '../../src/estimators/contract/gate.js';
import { DenseCovariance, FactorCovariance } from '../../src/numerics/covariance.js';
import { fromRows, toRows } from '../../src/numerics/matrix.js';
import { gram } from '../../src/numerics/product.js';
import { Random } from '../../src/numerics/random.js';
import { dot, range } from '../../src/numerics/vector.js';
import { expectClose, randomMatrix } from '../support/matrices.js';

function bothForms(size: number, count: number, random: Random) {
  const loadings = randomMatrix(size, count, random);
  const specific = random.normals(size).map((z) => 0.1 + z * z);
  const rows = new Oracle(toRows(loadings));
  const oracle = rows.mmul(rows.transpose()).add(Oracle.diag([...specific]));
  return {
    oracle,
    forms: [new FactorCovariance({ loadings, specific }), new DenseCovariance(fromRows(oracle.to2DArray()))],
  };
}

it('answers every question alike in both forms', () => {
  fc.assert(
    fc.property(fc.integer({ min: 3, max: 12 }), fc.integer({ min: 1, max: 14 }), fc.nat(), (size, count, seed) => {
      const random = Random.fromSeed(seed);
      const { oracle, forms } = bothForms(size, count, random);
      const x = random.normals(size);
      const times = (matrix: Oracle) => Float64Array.from(matrix.mmul(Oracle.columnVector([...x])).to1DArray());
      const [known, rest] = [[2, 0], range(size).filter((j) => j !== 0 && j !== 2)];
      for (const covariance of forms) {
        expectClose(covariance.dense(), oracle.to2DArray());
        expectClose(covariance.variances(), oracle.diag());
        expectClose(covariance.multiply(x), times(oracle));
        expectClose(covariance.solve(x), times(inverse(oracle)));
        expectClose([covariance.varianceOf(x)], [dot(x, times(oracle))]);
        expectClose([covariance.squaredDistance(x)], [dot(x, times(inverse(oracle)))]);
        expectClose([Math.exp(covariance.logDeterminant())], [determinant(oracle)], 1e-9);
        expectClose(covariance.subset(known).dense(), oracle.selection(known, known).to2DArray());
        expectClose(
          covariance.conditional(known, rest).dense(),
          inverse(inverse(oracle).selection(rest, rest)).to2DArray(),
        );
        expectClose(
          covariance.plusDiagonal(x.map(Math.abs)).variances(),
          oracle.diag().map((v, i) => v + Math.abs(x[i])),
        );
      }
    }),
    { numRuns: 30 },
  );
});

it('draws rows with its covariance', () => {
  const random = Random.fromSeed(1);
  const { oracle, forms } = bothForms(4, 2, random);
  // 20,000 draws know a variance to 1%.
  for (const covariance of forms)
    expectClose(gram(fromRows(range(20_000).map(() => covariance.draw(random))), 1 / 20_000), oracle.to2DArray(), 0.04);
});

it('refuses factors that leave an asset no variance of its own, and names it', () => {
  const factors = { loadings: fromRows([[1], [1]]), specific: Float64Array.of(0.5, 0) };
  expect(() => passGate(factors, ['A', 'B'])).toThrow(/singular for "B"/);
});
