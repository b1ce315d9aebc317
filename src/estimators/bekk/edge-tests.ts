// Tests of single entries of A and B that hold whatever the shocks' distribution: score tests for entries at zero
// (Wooldridge 1990, "A unified approach to robust, regression-based specification tests"), and sandwich standard errors
// for those in use (Bollerslev and Wooldridge 1992, "Quasi-maximum likelihood estimation and inference in dynamic
// models with time-varying covariances").
import { cholesky, inverseFromCholesky, solveRows } from '../../numerics/cholesky.js';
import {
  buildMatrix,
  diagonal,
  fromRows,
  multiplyVector,
  rowView,
  sliceRows,
  submatrix,
  type Matrix,
} from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import { robustStandardErrors } from '../../numerics/sandwich.js';
import { dot, range, sum } from '../../numerics/vector.js';
import { edgesOf, keyOf, type Edge } from './edges.js';
import type { Bekk } from './filter.js';
import type { Problem } from './search.js';
import { dailyScores, type Block, type Direction } from './tangents.js';

/** The statistic is about standard normal for an entry that is truly zero. */
export interface TestedEdge extends Edge {
  statistic: number;
}

export interface Candidate extends TestedEdge {
  /** By day. */
  scores: Float64Array;
}

export interface EdgeTests {
  /** Each entry in use: its estimate over its standard error. */
  fitted: TestedEdge[];
  /** Each candidate: its score over that score's standard deviation. */
  candidates: Candidate[];
}

/** An asset's own dynamics and level. */
const ownDirections = (asset: number): Direction[] =>
  (['a', 'b', 'intercept'] as const).map((matrix) => ({ matrix, to: asset, from: asset }));

function distinct(directions: Direction[]): Direction[] {
  return [...new Map(directions.map((direction) => [keyOf(direction), direction])).values()];
}

/** The matrix may be singular, as it is for an asset without dynamics. */
export function ridgedFactor({ cols, data }: Matrix): Matrix {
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
 * The scores' columns and the information's rows are the estimated directions, then the candidates. Gives a row for each
 * candidate: its daily scores, less the part that the estimates absorb.
 */
function efficientScores(scores: Matrix, information: Matrix): Matrix {
  const known = range(information.cols);
  const factor = ridgedFactor(submatrix(information, known, known));
  const slopes = solveRows(factor, sliceRows(information, known.length, information.rows), 'both');
  const absorbed = multiply(submatrix(scores, range(scores.rows), known), slopes, { b: true }).data;
  return buildMatrix(
    slopes.rows,
    scores.rows,
    (k, t) => scores.data[t * scores.cols + known.length + k] - absorbed[t * slopes.rows + k],
  );
}

/**
 * Each candidate's statistic if all of these were admitted: (V⁻¹s)ₖ / √(V⁻¹)ₖₖ, where s sums their daily scores and V the
 * scores' outer products.
 */
export function testTogether(candidates: readonly Candidate[]): Candidate[] {
  const scores = fromRows(candidates.map(({ scores: own }) => own));
  const precision = inverseFromCholesky(ridgedFactor(multiply(scores, scores, { b: true })));
  const steps = multiplyVector(
    precision,
    Float64Array.from(candidates, ({ scores: own }) => sum(own)),
  );
  const variances = diagonal(precision);
  return candidates.map((candidate, k) => ({ ...candidate, statistic: steps[k] / Math.sqrt(variances[k]) }));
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
      const efficient = efficientScores(scoresOf(block), information[block]);
      return candidates
        .filter(({ to }) => to === asset)
        .map((edge, k) => {
          const own = rowView(efficient, k);
          return { ...edge, scores: own, statistic: sum(own) / (Math.sqrt(dot(own, own)) || 1) };
        });
    }),
  };
}
