// The live model. Regressors are columns of the panel and need forecasts too, so they follow a DLM of their own on the
// full graph, and the other assets follow one given them: p(row) = p(regressors) p(others | regressors).
// Numbers refer to Carvalho (2006), Structure and Sparsity in High-Dimensional Multivariate Analysis.
import { dot, logSumExp } from '../../../numerics/vector.js';
import { multipleOf, nextMeanSquare, stretchError, type Stretch } from './calibration.js';
import { HyperT, type Forest } from './hyper-t.js';
import {
  evolvedWishart,
  initialPosterior,
  innovationOf,
  unexplainedUnits,
  updatePosteriorInPlace,
  type Discounts,
  type DlmPrior,
  type Posterior,
  type Regression,
} from './recursion.js';

/** One DLM, as a mixture over graphs (§5.6, class I). The graphs share the posterior's parameters. */
export interface Stage {
  regression: Regression;
  posterior: Posterior;
  forest: Forest;
  /** The graphs' log probabilities before the first row, and now. */
  logPriors: number[];
  logWeights: number[];
  /** A unit return in every asset, and the running mean square of the minimum-variance portfolio's standardised errors. */
  calibration?: { unitReturns: Float64Array; meanSquare: number };
}

export interface DlmState extends Discounts {
  prior: DlmPrior;
  /** The regressors' stage if there are any, then the other assets'. */
  stages: Stage[];
}

export function normalised(logWeights: readonly number[]): number[] {
  const total = logSumExp(logWeights);
  return logWeights.map((value) => value - total);
}

export function nextErrors({ forest, posterior }: Stage, { varianceDiscount }: Discounts): HyperT {
  return new HyperT(forest, evolvedWishart(posterior, varianceDiscount));
}

/** The next row's stretch, with the variance that the best graph gives its portfolio. None without a calibration. */
export function nextStretch(
  { calibration, posterior, regression }: Stage,
  errors: () => HyperT,
): (Stretch & { variance: number }) | undefined {
  if (!calibration) return undefined;
  const units = unexplainedUnits(posterior, regression, calibration.unitReturns);
  const direction = errors().solve(0, units);
  const variance = 1 / dot(direction, units);
  const weights = direction.map((value) => value * variance);
  return { units, weights, variance, multiple: multipleOf(calibration.meanSquare) };
}

/** log p(G) + log p(the stage's responses | G, its regressors), for each graph. */
export function jointLogDensities(
  stage: Stage,
  errors: HyperT,
  row: Float64Array,
  { stateDiscount }: Discounts,
  stretch?: Stretch,
): number[] {
  const { error, inflation } = innovationOf(stage.posterior, stage.regression, row, stateDiscount);
  const logJacobian = (error.length * Math.log(inflation) + Math.log(stretch?.multiple ?? 1)) / 2;
  return errors
    .logDensities(stretch ? stretchError(stretch, error, -1) : error)
    .map((density, graph) => stage.logWeights[graph] + density - logJacobian);
}

/** The calibration only watches: the posterior and the graphs' probabilities are those of the model without it. */
export function updateDlm(state: DlmState, row: Float64Array): void {
  for (const stage of state.stages) {
    const { calibration, posterior, regression } = stage;
    let built: HyperT | undefined;
    const errors = (): HyperT => (built ??= nextErrors(stage, state));
    const stretch = nextStretch(stage, errors);
    if (calibration && stretch) {
      const { error } = innovationOf(posterior, regression, row, state.stateDiscount);
      const square = dot(stretch.weights, error) ** 2 / stretch.variance;
      calibration.meanSquare = nextMeanSquare(calibration.meanSquare, square);
    }
    if (stage.logWeights.length > 1) stage.logWeights = normalised(jointLogDensities(stage, errors(), row, state));
    updatePosteriorInPlace(posterior, regression, row, state);
  }
}

export function rewindDlm(state: DlmState): DlmState {
  const stages = state.stages.map((stage) => ({
    ...stage,
    posterior: initialPosterior(stage.regression, state.prior),
    logWeights: stage.logPriors,
    ...(stage.calibration && { calibration: { ...stage.calibration, meanSquare: 1 } }),
  }));
  return { ...state, stages };
}
