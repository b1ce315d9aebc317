// Cross-validation on second moments: a fold is two Gram matrices, which serve every regression among the columns.
import { combine, scaled, sliceRows, submatrix, type Matrix } from './matrix.js';
import { gram } from './product.js';
import type { Random } from './random.js';
import { range } from './vector.js';

export interface Fold {
  /** X′X / trainRows */
  train: Matrix;
  trainRows: number;
  /** X′X / testRows, of the rows held out. */
  test: Matrix;
  testRows: number;
}

/** The rows of `count` folds of nearly equal size, drawn at random. */
export function drawFolds(rows: number, count: number, random: Random): number[][] {
  const shuffled = random.permutation(rows);
  return range(count).map((fold) => shuffled.filter((_, position) => position % count === fold));
}

/** Holds out some rows of X, whose `moments` are X′X / divisor. */
export function holdOut(x: Matrix, moments: Matrix, divisor: number, rows: readonly number[]): Fold {
  const held = gram(submatrix(x, rows, range(x.cols)));
  const trainRows = divisor - rows.length;
  return {
    train: combine(divisor / trainRows, moments, -1 / trainRows, held),
    trainRows,
    test: scaled(held, 1 / rows.length),
    testRows: rows.length,
  };
}

/** Racine's hv-block: tests on one of `count` blocks of consecutive rows, and trains on the rows more than `gap` away from it. */
export function holdOutBlock(x: Matrix, block: number, count: number, gap: number): Fold {
  const [from, to] = [block, block + 1].map((edge) => Math.round((edge * x.rows) / count));
  const [before, after] = [Math.max(0, from - gap), Math.min(x.rows, to + gap)];
  const trainRows = before + x.rows - after;
  return {
    train: combine(1 / trainRows, gram(sliceRows(x, 0, before)), 1 / trainRows, gram(sliceRows(x, after, x.rows))),
    trainRows,
    test: gram(sliceRows(x, from, to), 1 / (to - from)),
    testRows: to - from,
  };
}
