// Rotating the factors leaves the likelihood as it is, but a chain cannot cross from one sparse pattern to another.
// So the search looks for the sparsest rotation directly, as the minimum of Σ log(c + β²).
import { column, fromRows, transpose, type Matrix } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { dot, range, sum } from '../../numerics/vector.js';

const ANGLES = 15;
const MOST_PASSES = 5;
/** Random starts: as many as `work` ÷ (rows × factors²), within `most`. */
const RESTARTS = { most: 8, work: 1e5 };

function turn(x: Float64Array, y: Float64Array, angle: number): void {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  for (let g = 0; g < x.length; g++) [x[g], y[g]] = [cos * x[g] + sin * y[g], cos * y[g] - sin * x[g]];
}

/** Turns two columns, in place, by the best angle of a coarse grid and then of a fine one. Returns that angle. */
function turnPair(x: Float64Array, y: Float64Array, floors: Float64Array): number {
  const rows = range(x.length).filter((g) => x[g] ** 2 + y[g] ** 2 > floors[g] / 100);
  const loss = (angle: number): number => {
    const cos = Math.cos(angle);
    const sin = Math.sin(angle);
    let total = 0;
    for (const g of rows)
      total += Math.log((floors[g] + (cos * x[g] + sin * y[g]) ** 2) * (floors[g] + (cos * y[g] - sin * x[g]) ** 2));
    return total;
  };
  let best = { angle: 0, loss: loss(0) };
  for (const spacing of [Math.PI / 2 / ANGLES, Math.PI / ANGLES ** 2]) {
    const centre = best.angle;
    for (const i of range(ANGLES)) {
      const angle = centre + spacing * (i - (ANGLES - 1) / 2);
      const value = loss(angle);
      if (value < best.loss - 1e-9) best = { angle, loss: value };
    }
  }
  turn(x, y, best.angle);
  return best.angle;
}

function descend(columns: Float64Array[], floors: Float64Array): void {
  let moved = new Set(range(columns.length));
  for (let pass = 0; pass < MOST_PASSES && moved.size > 0; pass++) {
    const due = moved;
    moved = new Set();
    for (let j = 0; j < columns.length; j++)
      for (let l = 0; l < j; l++)
        if ((due.has(j) || due.has(l)) && Math.abs(turnPair(columns[l], columns[j], floors)) > 0.02)
          moved.add(j).add(l);
  }
}

/**
 * Rotates the columns from `first` on, and sorts them by size. `floors` holds each row's c: the squared loading that is
 * as good as 0. The loss has many minima. One descent starts in place, one under a large c, which makes the loss smooth
 * like quartimax, and the others at random.
 */
export function rotateToSparsest(loadings: Matrix, first: number, floors: Float64Array, random: Random): Matrix {
  const all = range(loadings.cols).map((j) => column(loadings, j));
  const attempt = (extras: number[], scrambled: boolean): { columns: Float64Array[]; loss: number } => {
    const columns = all.slice(first).map((own) => own.slice());
    for (let j = 0; scrambled && j < columns.length; j++)
      for (let l = 0; l < j; l++) turn(columns[l], columns[j], Math.PI * random.uniform());
    for (const extra of extras)
      descend(
        columns,
        floors.map((floor) => floor + extra),
      );
    return {
      columns,
      loss: sum(columns.map((own) => sum(own.map((value, g) => Math.log(floors[g] + value * value))))),
    };
  };
  const restarts = Math.min(RESTARTS.most, Math.floor(RESTARTS.work / (loadings.rows * (loadings.cols - first) ** 2)));
  const attempts = [
    attempt([0], false),
    attempt([0.1, 0.02, 0], false),
    ...range(restarts).map(() => attempt([0], true)),
  ];
  const { columns } = attempts.reduce((best, next) => (next.loss < best.loss ? next : best));
  return transpose(fromRows([...all.slice(0, first), ...columns.sort((a, b) => dot(b, b) - dot(a, a))]));
}
