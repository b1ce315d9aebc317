import { z } from 'zod';
import type { Context } from '../../core/context.js';
import type { Warning } from '../../core/errors.js';
import type { Shape } from '../../core/panel.js';
import { sum } from '../../numerics/vector.js';
import type { Cost, Estimator, Fit, Needs, Sample } from '../contract.js';
import { distributionOption, vectorSchema } from '../schemas.js';
import { evaluationSeconds, searchBytes } from './cost.js';
import { bekkDynamics, runFilter, type BekkState } from './filter.js';
import { pathTo, tuneLambda } from './lambda-path.js';
import { describePath, pathSchema } from './path-report.js';
import { bekkParameters, boundWarnings, describeBekk, identify, maxPersistenceOption } from './report.js';
import { problemOf } from './search.js';
import { networkSchema, spilloverIndex, spilloverNetwork } from './spillover.js';

const MOST_LAMBDA = 1e6;
const USUAL_ITERATIONS = 900;

const options = z.strictObject({
  lambda: z
    .number()
    .min(0)
    .max(MOST_LAMBDA)
    .optional()
    .describe(
      'The penalty’s weight beside the mean log-likelihood per row, for assets of unit variance. Default: tuned.',
    ),
  tuning: z.enum(['bic', 'aic']).default('bic').describe('The criterion that chooses lambda on the held-out rows.'),
  holdOut: z
    .number()
    .min(0.05)
    .max(0.5)
    .default(0.2)
    .describe('The share of rows, the latest, on which lambda is chosen.'),
  lambdaCount: z.int().min(2).max(100).default(15).describe('The number of values on the path.'),
  lambdaRatio: z.number().min(1e-5).max(0.9).default(0.05).describe('The path’s smallest lambda over its largest.'),
  wholePath: z
    .boolean()
    .default(false)
    .describe('Go on to the smallest lambda even after the criterion has clearly turned worse.'),
  iterations: z
    .int()
    .min(75)
    .max(100_000)
    .default(USUAL_ITERATIONS)
    .describe('The most steps of the final search. Each lambda that is only compared gets a quarter of them.'),
  penalizeIntercept: z
    .boolean()
    .default(false)
    .describe('Also penalise C off its diagonal, as the paper does. Correlation then shows up as spillover.'),
  distribution: distributionOption,
  maxPersistence: maxPersistenceOption,
});
type Options = z.output<typeof options>;

export const sparseBekkParameters = bekkParameters.extend({
  lambda: z.number(),
  tuning: z.strictObject({ lambdas: vectorSchema, scores: vectorSchema, criterion: z.enum(['bic', 'aic']) }).optional(),
  path: pathSchema,
  networks: z.strictObject({ A: networkSchema, B: networkSchema }).describe('Spillovers of shocks, and of volatility.'),
  spilloverIndex: z
    .strictObject({ dates: z.array(z.string()).nullable(), values: vectorSchema })
    .describe('In percent, for each row. It depends on the order of the assets.'),
});

function needs(assets: number, { lambda, holdOut }: Options): Needs {
  const rows = Math.max(60, 3 * assets);
  return { rows: lambda === undefined ? Math.ceil(rows / (1 - holdOut)) : rows, assets: 2, fullRank: true };
}

function cost(shape: Shape, { lambda, lambdaCount, wholePath, penalizeIntercept, iterations }: Options): Cost {
  const tuned = lambda === undefined;
  const simple = (tuned ? 2 : 1) * (100 + 2 * shape.assets);
  const general = (penalizeIntercept ? 3 : 1) * (400 + (tuned ? (wholePath ? 220 : 100) * lambdaCount : 0));
  const usualSeconds = simple * evaluationSeconds(shape, 0) + general * evaluationSeconds(shape, 0.2);
  return {
    seconds: 0.02 + (usualSeconds * iterations) / USUAL_ITERATIONS,
    bytes: searchBytes(shape, true) + (tuned ? 8 * 8 * lambdaCount * shape.assets ** 2 : 0),
  };
}

function unfinished(iterations: number): Warning {
  const message = `The search was still improving after ${iterations} steps, so the weaker spillovers may yet change. Raise iterations, or lambda.`;
  return { code: 'not-converged', message };
}

function fit({ returns, assets, dates, scales }: Sample, chosen: Options, context: Context): Fit<Options, BekkState> {
  const { tuning: criterion, maxPersistence, penalizeIntercept, iterations } = chosen;
  const problem = problemOf(returns, maxPersistence);
  const settings = { student: chosen.distribution === 'student', penalizeIntercept, iterations };
  const heldOutRows = chosen.lambda === undefined ? Math.floor(chosen.holdOut * returns.rows) : 0;
  const share = heldOutRows > 0 ? 0.8 : 0;
  const tuned =
    heldOutRows > 0
      ? tuneLambda(problem, settings, { ...chosen, criterion, heldOutRows }, (fraction) =>
          context.progress(share * fraction),
        )
      : undefined;
  const best = tuned?.scores.reduce((least, score, k, scores) => (score < scores[least] ? k : least), 0);
  const lambda = chosen.lambda ?? Math.min(MOST_LAMBDA, tuned?.points[best ?? 0].lambda ?? 0);
  const points = pathTo(problem, settings, lambda, (fraction) => context.progress(share + (1 - share) * fraction));
  const estimate = points[points.length - 1];
  const { A, B } = identify(estimate.bekk);
  const values = new Float64Array(returns.rows);
  const state = runFilter(estimate.bekk, problem.target, returns, (covariance, t) => {
    values[t] = spilloverIndex(covariance, scales);
  });
  return {
    state,
    logLikelihood: -estimate.loss,
    parameters: {
      ...describeBekk(estimate.bekk, scales, maxPersistence),
      lambda,
      tuning: tuned && { lambdas: tuned.points.map((point) => point.lambda), scores: tuned.scores, criterion },
      path: describePath(tuned?.points ?? points, returns.rows - heldOutRows, assets, sum(scales.map(Math.log))),
      networks: { A: spilloverNetwork(A, assets), B: spilloverNetwork(B, assets) },
      spilloverIndex: { dates, values },
    },
    diagnostics: {
      converged: estimate.converged,
      evaluations: sum([...points, ...(tuned?.points ?? [])].map(({ evaluations }) => evaluations)),
    },
    warnings: [...boundWarnings(estimate), ...(estimate.converged ? [] : [unfinished(iterations)])],
    resolved: { lambda },
  };
}

export const sparseBekk: Estimator<Options, BekkState> = {
  ...bekkDynamics,
  name: 'sparse-bekk',
  summary: 'Full BEKK with an L1 penalty that keeps only the spillovers which the data support.',
  options,
  parameters: sparseBekkParameters,
  scaling: 'per-asset',
  orderEquivariant: ({ penalizeIntercept }) => !penalizeIntercept,
  needs,
  cost,
  fit,
};
