// Huang, Liu, Pourahmadi and Liu (2006): a normal likelihood with an L1 or L2 penalty on the modified Cholesky factor.
import { z } from 'zod';
import { field, say } from '../../core/advice.js';
import { stageOf, type Context } from '../../core/context.js';
import { listNames, warning, type Warning } from '../../core/errors.js';
import type { Shape } from '../../core/panel.js';
import { inverse } from '../../numerics/cholesky.js';
import { buildMatrix, scaleBothSides } from '../../numerics/matrix.js';
import { gram } from '../../numerics/product.js';
import { range } from '../../numerics/vector.js';
import { withWorkspace } from '../../numerics/workspace.js';
import { constantDynamics, type ConstantState } from '../shared/constant.js';
import type { Cost, Estimator, Fit, Sample } from '../contract/estimator.js';
import { matrixSchema, vectorSchema } from '../contract/schemas.js';
import { calibrateConstant } from './calibration.js';
import { factorInDataUnit, factorMatrix, meanCovariance, packFactor, sparsityOf } from './factor.js';
import { PenalizedRow, type Penalty } from './penalized-row.js';
import { scoreFold, tunePenalty } from './penalized-tuning.js';
import { bestLambda, tuningSchema } from '../shared/tuning.js';

const options = z.strictObject({
  penalty: z
    .enum(['l1', 'l2'])
    .default('l1')
    .describe('l1 sets coefficients of the factor to zero; l2 shrinks them all.'),
  lambda: z
    .number()
    .min(0)
    .max(1e12)
    .optional()
    .describe('The penalty’s weight against −2 × the summed log-likelihood of standardised returns. Default: tuned.'),
  tuning: z
    .enum(['cross-validation', 'gcv'])
    .default('cross-validation')
    .describe('How lambda is chosen: by the likelihood of held-out rows, or by generalised cross-validation.'),
  folds: z.int().min(2).max(20).default(5).describe('The folds of the cross-validation.'),
  calibrate: z
    .boolean()
    .optional()
    .describe(
      'Take the variances and the market factor from the sample, and the rest from the estimate (default false: Huang’s estimate).',
    ),
});
type Options = z.output<typeof options>;

const parameters = z.strictObject({
  lambda: z.number(),
  factor: matrixSchema.describe('T: unit lower triangular, with TΣT′ = D before any calibration.'),
  innovationVariances: vectorSchema.describe('The diagonal of D.'),
  covariance: matrixSchema,
  precision: matrixSchema,
  sparsity: z.number().describe('The share of zeros below the diagonal of T.'),
  tuning: tuningSchema.optional(),
});

interface RowFit {
  coefficients: Float64Array;
  variance: number;
  guarded: boolean;
  converged: boolean;
}

function fitRows({ covariance, divisor }: Sample, penalty: Penalty, lambda: number, context: Context): RowFit[] {
  return withWorkspace((space) => {
    const row = new PenalizedRow(space, { train: covariance }, divisor, penalty);
    return range(covariance.cols).map((position) => {
      row.start(position);
      const converged = row.solve(lambda, 1e-10);
      context.progress(((position + 1) / covariance.cols) ** 3);
      return { coefficients: row.path.coefficients(), variance: row.variance, guarded: row.guarded, converged };
    });
  });
}

function guardWarnings(rows: RowFit[], names: readonly string[]): Warning[] {
  const assets = names.filter((_, i) => rows[i].guarded);
  if (assets.length === 0) return [];
  const message = say`With so few rows, ${field('model.lambda')} would let earlier assets fit ${listNames(assets)} perfectly, so their penalty was raised. Their own variances are still likely to be too small: raise ${field('model.lambda')}, or use more rows.`;
  return [warning('penalty-raised', message, assets)];
}

async function fit(sample: Sample, chosen: Options, context: Context): Promise<Fit<Options, ConstantState>> {
  const { assets, scales } = sample;
  const size = assets.length;
  const tuning =
    chosen.lambda === undefined ? await tunePenalty(sample, chosen, stageOf(context, [0, 0.9])) : undefined;
  const lambda = tuning ? bestLambda(tuning) : (chosen.lambda ?? 0);
  const rows = fitRows(sample, chosen.penalty, lambda, stageOf(context, [tuning ? 0.9 : 0, 1]));
  const factor = packFactor(
    range(size),
    rows.map((row) => row.coefficients),
  );
  const variances = Float64Array.from(rows, (row) => row.variance);
  const estimate = meanCovariance([factor], [variances]);
  const covariance = chosen.calibrate ? calibrateConstant(estimate, sample.covariance) : estimate;
  const t = factorInDataUnit(factorMatrix(factor), scales);
  const innovationVariances = variances.map((variance, i) => variance * scales[i] ** 2);
  return {
    state: { covariance },
    parameters: {
      lambda,
      factor: t,
      innovationVariances,
      covariance: scaleBothSides(covariance, scales),
      precision: chosen.calibrate
        ? inverse(scaleBothSides(covariance, scales))
        : gram(buildMatrix(size, size, (i, j) => t.data[i * size + j] / Math.sqrt(innovationVariances[i]))),
      sparsity: sparsityOf(factor),
      tuning,
    },
    diagnostics: { converged: rows.every((row) => row.converged) },
    warnings: guardWarnings(rows, assets),
    resolved: { lambda },
  };
}

function cost({ rows, assets }: Shape, { penalty, lambda, tuning, folds }: Options): Cost {
  const curves = lambda !== undefined ? 0 : tuning === 'gcv' ? 1 : folds;
  const [once, curve] =
    penalty === 'l1'
      ? [2e-8 * assets ** 3, 4e-5 * assets + 3e-8 * assets ** 3 + 6e-11 * assets ** 4]
      : [2e-8 * assets ** 3 + 3e-10 * assets ** 4, 4e-5 * assets + 5e-8 * assets ** 3 + 3e-10 * assets ** 4];
  return {
    seconds: 1e-3 + rows * assets * (3e-8 + 2e-10 * assets) + once + curves * curve,
    bytes: 8 * (5 * rows * assets + (penalty === 'l1' ? 24 : 100) * assets ** 2),
  };
}

export const penalizedCholesky: Estimator<Options, ConstantState> = {
  ...constantDynamics,
  name: 'penalized-cholesky',
  summary:
    'A constant covariance from penalised regressions of each asset on those before it. The order of the assets matters.',
  options,
  parameters,
  scaling: 'per-asset',
  tasks: [scoreFold],
  orderEquivariant: () => false,
  needs: (assets, { lambda, tuning, folds }) => ({
    rows: Math.max(10, lambda === 0 ? assets + 2 : 0, lambda === undefined && tuning !== 'gcv' ? folds : 0),
    fullRank: true,
  }),
  cost,
  fit,
};
