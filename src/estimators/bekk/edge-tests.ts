// Tests of single entries of A and B that hold whatever the shocks' distribution: score tests for entries at zero
// (Wooldridge 1990, "A unified approach to robust, regression-based specification tests"), and sandwich standard errors
// for those in use (Bollerslev and Wooldridge 1992, "Quasi-maximum likelihood estimation and inference in dynamic
// models with time-varying covariances").
import { cholesky, solveRows } from '../../numerics/cholesky.js';
import { buildMatrix, sliceRows, submatrix, type Matrix } from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import { robustStandardErrors } from '../../numerics/sandwich.js';
import { range } from '../../numerics/vector.js';
import { edgesOf, keyOf, type Edge } from './edges.js';
import type { Bekk } from './filter.js';
import type { Problem } from './search.js';
import { dailyScores, type Block, type Direction } from './tangents.js';

/** The statistic is about standard normal for an entry that is truly zero. */
export interface TestedEdge extends Edge {
  statistic: number;
}

export interface EdgeTests {
  /** Each entry in use: its estimate over its standard error. */
  fitted: TestedEdge[];
  /** Each candidate: its score over that score's standard deviation. */
  candidates: TestedEdge[];
}

/** An asset's own dynamics and level. */
const ownDirections = (asset: number): Direction[] =>
  (['a', 'b', 'intercept'] as const).map((matrix) => ({ matrix, to: asset, from: asset }));

function distinct(directions: Direction[]): Direction[] {
  return [...new Map(directions.map((direction) => [keyOf(direction), direction])).values()];
}

/** The matrix may be singular, as it is for an asset without dynamics. */
function ridgedFactor({ cols, data }: Matrix): Matrix {
  return cholesky(
    buildMatrix(cols, cols, (p, q) => (p === q ? data[p * cols + p] * (1 + 1e-8) + 1e-12 : data[p * cols + q])),
  );
}

/** The edges are the first directions. */
function testFitted(bekk: Bekk, edges: Edge[], scores: Matrix, information: Matrix): TestedEdge[] {
  if (edges.length === 0) return [];
  const errors = robustStandardErrors(solveRows(ridgedFactor(information), scores, 'both'));
  return edges.map((edge, p) => {
    const weight = bekk[edge.matrix].data[edge.to * bekk.a.cols + edge.from];
    return { ...edge, statistic: errors[p] > 0 ? weight / errors[p] : 0 };
  });
}

/**
 * The scores' columns and the information's rows are the estimated directions, then the candidates. A candidate's daily
 * scores lose the part that the estimates absorb, and their sum is divided by their length.
 */
function scoreStatistics(scores: Matrix, information: Matrix): number[] {
  const known = range(information.cols);
  const factor = ridgedFactor(submatrix(information, known, known));
  const slopes = solveRows(factor, sliceRows(information, known.length, information.rows), 'both');
  const absorbed = multiply(submatrix(scores, range(scores.rows), known), slopes, { b: true }).data;
  return range(slopes.rows).map((k) => {
    let [total, squares] = [0, 0];
    for (let t = 0; t < scores.rows; t++) {
      const score = scores.data[t * scores.cols + known.length + k] - absorbed[t * slopes.rows + k];
      total += score;
      squares += score * score;
    }
    return squares > 0 ? total / Math.sqrt(squares) : 0;
  });
}

/**
 * A standard error allows for all the edges, and for the own dynamics and level of every asset that has one.
 * A candidate's score allows only for what reaches the same asset, which errs towards too small a statistic.
 */
export function testEdges(problem: Problem, bekk: Bekk, candidates: readonly Edge[] = []): EdgeTests {
  const edges = edgesOf(bekk);
  if (edges.length + candidates.length === 0) return { fitted: [], candidates: [] };
  const joint = distinct([
    ...edges,
    ...edges.flatMap(({ to, from }): Direction[] => [
      { matrix: 'intercept', to, from },
      ...ownDirections(to),
      ...ownDirections(from),
    ]),
  ]);
  const receivers = [...new Set(candidates.map(({ to }) => to))];
  const known = distinct([...joint, ...receivers.flatMap(ownDirections)]);
  const directions = [...known, ...candidates];
  const byReceiver = receivers.map((asset): Block => {
    const rows = range(directions.length).filter((p) => directions[p].to === asset);
    return { rows, columns: rows.filter((p) => p < known.length) };
  });
  const blocks = [...byReceiver, { rows: range(joint.length), columns: range(joint.length) }];
  const { scores, information } = dailyScores(problem, bekk, directions, blocks);
  const scoresOf = (block: number): Matrix => submatrix(scores, range(scores.rows), blocks[block].rows);
  return {
    fitted: testFitted(bekk, edges, scoresOf(receivers.length), information[receivers.length]),
    candidates: receivers.flatMap((asset, block) => {
      const statistics = scoreStatistics(scoresOf(block), information[block]);
      return candidates.filter(({ to }) => to === asset).map((edge, k) => ({ ...edge, statistic: statistics[k] }));
    }),
  };
}
