import { z } from 'zod';
import { stageOf, type Context } from '../../../core/context.js';
import type { Shape } from '../../../core/panel.js';
import { logDeterminant, tryCholesky } from '../../../numerics/cholesky.js';
import { scaleBothSides, toCorrelation, type Matrix } from '../../../numerics/matrix.js';
import { dot } from '../../../numerics/vector.js';
import { bestLambda, tuningSchema } from '../../shared/tuning.js';
import { constantDynamics, type ConstantState } from '../../shared/constant.js';
import type { Cost, Estimator, Fit, Sample } from '../../contract/estimator.js';
import { matrixSchema } from '../../contract/schemas.js';
import { allPairs } from '../graph/graph.js';
import { edgesSchema, nameEdges } from '../graph/names.js';
import { partialCorrelations } from '../wishart/moments.js';
import { solveLassoPath } from './solver.js';
import { lassoFoldTask, tuneLasso } from './tuning.js';

const options = z.strictObject({
  lambda: z
    .number()
    .min(0)
    .max(1000)
    .optional()
    .describe('The penalty on the off-diagonal entries of the inverse correlation matrix. Default: cross-validated.'),
  folds: z.int().min(2).max(20).default(5).describe('The folds of the cross-validation, each a stretch of time.'),
});
type Options = z.output<typeof options>;

const TOLERANCE = 1e-7;

/** −log|Ω| + tr(RΩ) + λ Σ|Ωᵢⱼ| over i ≠ j. Infinite if Ω is not positive definite. */
function objectiveAt(precision: Matrix, correlation: Matrix, lambda: number): number {
  const { cols, data } = precision;
  const factor = tryCholesky(precision);
  if (typeof factor === 'number') return Infinity;
  let magnitude = 0;
  for (let i = 0; i < cols; i++) for (let j = 0; j < i; j++) magnitude += 2 * Math.abs(data[i * cols + j]);
  return dot(data, correlation.data) - logDeterminant(factor) + lambda * magnitude;
}

async function fit(sample: Sample, chosen: Options, context: Context): Promise<Fit<Options, ConstantState>> {
  const { assets, returns, scales } = sample;
  const folds = Math.min(chosen.folds, returns.rows);
  const tuning = chosen.lambda === undefined ? await tuneLasso(sample, folds, stageOf(context, [0, 0.9])) : undefined;
  const lambda = tuning ? bestLambda(tuning) : (chosen.lambda as number);
  const correlation = toCorrelation(sample.covariance);
  const [{ covariance, precision, sweeps, converged }] = solveLassoPath(
    correlation,
    [lambda],
    TOLERANCE,
    (solution) => solution,
  );
  const objective = objectiveAt(precision, correlation, lambda);
  const factor = tryCholesky(covariance);
  // Any W within λ of R bounds the objective from below by log|W| + p.
  const dualityGap = typeof factor === 'number' ? Infinity : objective - logDeterminant(factor) - assets.length;
  const edges = allPairs(assets.length).filter((code) => precision.data[code] !== 0);
  return {
    state: { covariance },
    parameters: {
      lambda,
      edges: nameEdges(edges, assets),
      precision: scaleBothSides(
        precision,
        scales.map((scale) => 1 / scale),
      ),
      partialCorrelations: partialCorrelations(precision),
      objective,
      tuning,
    },
    diagnostics: { converged: converged && dualityGap < 1e-4 * assets.length, sweeps, dualityGap },
    resolved: { lambda },
  };
}

function cost({ rows, assets }: Shape, { lambda, folds }: Options): Cost {
  // A column's lasso has about this many coefficients, on daily stock returns.
  const active = Math.min(0.7 * assets, rows, 6 / (lambda ?? 0.1) ** 0.9);
  const sweep = lambda === 0 ? 0 : assets * (2e-6 + 2e-9 * assets * active + 3e-10 * active ** 3);
  const tuning = lambda === undefined ? folds * (10 * sweep + 1e-9 * assets ** 3 + 1e-10 * rows * assets ** 2) : 0;
  return {
    seconds: 0.005 + 1e-10 * rows * assets ** 2 + 3e-10 * assets ** 3 + 20 * sweep + tuning,
    bytes: 1e7 + 40 * rows * assets + 200 * assets ** 2,
  };
}

export const graphicalLasso: Estimator<Options, ConstantState> = {
  ...constantDynamics,
  name: 'graphical-lasso',
  summary: 'A sparse precision matrix by an L1 penalty on the inverse correlations.',
  options,
  parameters: z.strictObject({
    lambda: z.number(),
    edges: edgesSchema.describe('The pairs of assets whose precision is not zero.'),
    precision: matrixSchema,
    partialCorrelations: matrixSchema,
    objective: z.number().nullable().describe('−log|Ω| + tr(RΩ) + λ Σ|Ωᵢⱼ| over i ≠ j, for the correlations R.'),
    tuning: tuningSchema.optional(),
  }),
  diagnostics: {
    sweeps: z.int().describe('The solver’s passes over the columns.'),
    dualityGap: z.number().describe('Zero at the exact solution.'),
  },
  scaling: 'per-asset',
  tasks: [lassoFoldTask],
  orderEquivariant: () => true,
  needs: (assets, { lambda }) => (lambda === 0 ? { rows: assets + 2, fullRank: true } : { rows: 4, fullRank: false }),
  cost,
  fit,
};
