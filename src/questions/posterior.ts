// Draws of the next row's covariance from a Bayesian model, and the portfolio that each would give: §5.5 of Carvalho (2006),
// Structure and Sparsity in High-Dimensional Multivariate Analysis.
import { z } from 'zod';
import { field, say } from '../core/advice.js';
import { codedError, CovariaError, warningsWhere, type Warning } from '../core/errors.js';
import { warningsSchema } from '../core/problem.js';
import { seedSchema } from '../core/schemas.js';
import { findEstimator } from '../estimators/catalogue.js';
import type { ModelSnapshot } from '../estimators/contract/model.js';
import { matrixSchema, vectorSchema } from '../estimators/contract/schemas.js';
import { estimators } from '../estimators/registry.js';
import { summariseDraws } from '../estimators/shared/chains.js';
import { sampleCovariance } from '../estimators/shrinkage/sample-covariance.js';
import { locateAssets } from '../ingest/by-name.js';
import { answerShape, type Extras, type LiveCall, type LiveOutcome } from '../live/call.js';
import type { LiveModel, Width } from '../live/model.js';
import { openModel } from '../live/open.js';
import { diagonal, scaleBothSides, submatrix, type Matrix } from '../numerics/matrix.js';
import { Random } from '../numerics/random.js';
import { portfolioCall } from './portfolio/call.js';
import { portfolioRequestSchema, type Portfolio } from './portfolio/schemas.js';

const MOST_VALUES = 2_000_000;
/** Each draw costs a few Cholesky factors. This bounds draws × assets³. */
const MOST_WORK = 5e10;
/** With fewer degrees of freedom, a variance's estimate varies a quarter more than a normal likelihood allows. */
const NEARLY_NORMAL = 16;

export const posteriorRequestSchema = portfolioRequestSchema
  .safeExtend({
    draws: z.int().min(20).max(5000).default(200).describe('The number of covariances to draw.'),
    credibleLevel: z.number().min(0.5).max(0.999).default(0.95).describe('The mass of each equal-tailed interval.'),
    matrices: z.boolean().default(false).describe('Also give the covariances drawn.'),
    seed: seedSchema,
  })
  .refine(({ horizon }) => horizon === 1, { path: ['horizon'], error: 'must be 1: the draws are of the next row' })
  .meta({ id: 'PosteriorRequest' });
type Input = z.output<typeof posteriorRequestSchema>;

const intervalsSchema = z
  .strictObject({ mean: vectorSchema, standardDeviation: vectorSchema, lower: vectorSchema, upper: vectorSchema })
  .meta({ id: 'PosteriorIntervals', description: 'Over the draws, in the order of the assets.' });
type Intervals = z.output<typeof intervalsSchema>;

export const posteriorSchema = z
  .strictObject({
    assets: z.array(z.string()).describe('Those of the portfolio.'),
    draws: z.int(),
    credibleLevel: z.number(),
    weights: vectorSchema.describe('The portfolio under the model’s forecast, which is the draws’ expectation.'),
    drawnWeights: intervalsSchema,
    drawnVolatilities: intervalsSchema,
    covariances: z.array(matrixSchema).optional().describe('With matrices: each draw.'),
    ...answerShape,
    warnings: warningsSchema,
  })
  .meta({ id: 'Posterior', description: 'How uncertain the next row’s covariance is, and a portfolio built on it.' });

function intervalsOf(draws: readonly ArrayLike<number>[], level: number): Intervals {
  const summaries = Array.from(draws[0], (_, j) =>
    summariseDraws(
      draws.map((draw) => draw[j]),
      level,
    ),
  );
  const of = (part: keyof Intervals): number[] => summaries.map((summary) => summary[part]);
  return { mean: of('mean'), standardDeviation: of('standardDeviation'), lower: of('lower'), upper: of('upper') };
}

function check({ draws }: Input, name: string, { assets }: Width): void {
  if (!findEstimator(name).drawCovariances) {
    const others = estimators.filter(({ drawCovariances }) => drawCovariances).map((estimator) => estimator.name);
    throw codedError('no-posterior', `${name} has no posterior to draw from. These models have: ${others.join(', ')}.`);
  }
  if (draws * assets ** 3 > MOST_WORK)
    throw codedError(
      'too-costly',
      say`For ${assets} assets, ${field('draws')} can be at most ${Math.floor(MOST_WORK / assets ** 3)}.`,
    );
}

/** A model that forecasts this covariance, so that a draw is asked for its portfolio as any model is. */
function constantModel({ assets, scales }: ModelSnapshot, mean: Float64Array, covariance: Matrix): ModelSnapshot {
  const { name, stateVersion } = sampleCovariance;
  return { name, stateVersion, state: { covariance }, assets, scales, centre: mean };
}

function cautions(
  { fatTails, degreesOfFreedom = Infinity, posteriorDoubts = [] }: ModelSnapshot,
  unsolved: number,
  draws: number,
): Warning[] {
  const reasons = posteriorDoubts.map((code) => `The fit warned ${code}.`);
  if (fatTails || degreesOfFreedom < NEARLY_NORMAL)
    reasons.push('The posterior rests on a normal likelihood, but the model’s residuals have fat tails.');
  return warningsWhere([
    [reasons.length > 0, 'unreliable-bands', `The intervals may be too narrow. ${reasons.join(' ')}`],
    [
      unsolved > 0,
      'draws-unsolved',
      `Under ${unsolved} of the ${draws} draws no portfolio met the request. The weights’ intervals rest on the others.`,
    ],
  ]);
}

function run(live: LiveModel, input: Input, extras: Extras): LiveOutcome {
  const { draws, credibleLevel, matrices, seed, ...request } = input;
  const model = openModel(live.snapshot);
  const { name, state, scales } = model.snapshot;
  check(input, name, { assets: model.assets.length });
  const { assets, weights, warnings, version, asOf } = portfolioCall.run(live, request, extras).reply as Portfolio;
  if (matrices && draws * assets.length ** 2 > MOST_VALUES)
    throw codedError(
      'too-costly',
      say`The matrices would hold over ${MOST_VALUES} values. Ask for fewer ${field('draws')} or ${field('assets')}.`,
    );
  const columns = locateAssets(assets, model.assets);
  const [covariances, volatilities, solved]: [Matrix[], Float64Array[], ArrayLike<number>[]] = [[], [], []];
  let fault: unknown;
  for (const covariance of model.estimator.drawCovariances?.(state, Random.fromSeed(seed)) ?? []) {
    const shown = submatrix(scaleBothSides(covariance, scales), columns, columns);
    if (matrices) covariances.push(shown);
    const snapshot = constantModel(model.snapshot, model.forecast().mean, covariance);
    try {
      solved.push((portfolioCall.run({ ...live, snapshot }, request, {}).reply as Portfolio).weights);
    } catch (error) {
      if (!(error instanceof CovariaError)) throw error;
      fault = error;
    }
    if (volatilities.push(diagonal(shown).map(Math.sqrt)) === draws) break;
  }
  if (volatilities.length === 0)
    throw codedError(
      'no-posterior',
      `This ${name} model was stored by an earlier release, without its posterior. Refit it.`,
    );
  if (solved.length === 0) throw fault;
  return {
    reply: {
      ...{ assets, draws, credibleLevel, weights, version, asOf },
      drawnWeights: intervalsOf(solved, credibleLevel),
      drawnVolatilities: intervalsOf(volatilities, credibleLevel),
      covariances: matrices ? covariances : undefined,
      warnings: [...warnings, ...cautions(model.snapshot, draws - solved.length, draws)],
    },
  };
}

export const posteriorCall: LiveCall<Input> = {
  name: 'posterior',
  route: {
    method: 'POST',
    path: 'posterior',
    operationId: 'drawPosterior',
    summary: 'Draw covariances from a Bayesian model, with intervals for a portfolio’s weights',
  },
  request: posteriorRequestSchema,
  reply: posteriorSchema,
  check,
  isSlow: () => true,
  run,
};
