import { EigenvalueDecomposition, Matrix as Oracle } from 'ml-matrix';
import { symmetricEigen } from '../../src/numerics/eigen.js';
import { buildMatrix, toRows, type Matrix } from '../../src/numerics/matrix.js';
import { gram, multiply } from '../../src/numerics/product.js';
import { Random } from '../../src/numerics/random.js';
import { maxAbs } from '../../src/numerics/vector.js';
import { fastest, type BenchCase } from '../lib/case.js';

const random = Random.fromSeed(1);
const square = (size: number): Matrix => buildMatrix(size, size, () => random.normal());
const gap = (ours: Float64Array, theirs: number[]): string =>
  `largest difference ${maxAbs(ours.map((value, k) => value - theirs[k])).toExponential(0)}`;

function product(size: number, runs: number): BenchCase {
  return {
    id: `kernels/product${size}`,
    title: `Matrix product, ${size} × ${size}`,
    target: { speedUp: 15 },
    async run() {
      const [a, b] = [square(size), square(size)];
      const [left, right] = [new Oracle(toRows(a)), new Oracle(toRows(b))];
      const ours = await fastest(10 * runs, () => multiply(a, b));
      const theirs = await fastest(runs, () => left.mmul(right));
      const quality = `${((2 * size ** 3) / ours.seconds / 1e9).toFixed(1)} GFLOP/s, ${gap(ours.value.data, theirs.value.to1DArray())}`;
      return { seconds: ours.seconds, quality, peer: { name: 'ml-matrix', seconds: theirs.seconds } };
    },
  };
}

export const cases: BenchCase[] = [
  product(100, 100),
  product(452, 5),
  {
    id: 'kernels/eigen452',
    title: 'Symmetric eigendecomposition, 452 × 452',
    target: { speedUp: 5 },
    async run() {
      const matrix = gram(square(452), 1 / 452);
      const ours = await fastest(5, () => symmetricEigen(matrix));
      const theirs = await fastest(
        3,
        () => new EigenvalueDecomposition(new Oracle(toRows(matrix)), { assumeSymmetric: true }),
      );
      return {
        seconds: ours.seconds,
        quality: gap(ours.value.values, theirs.value.realEigenvalues),
        peer: { name: 'ml-matrix', seconds: theirs.seconds },
      };
    },
  },
];
