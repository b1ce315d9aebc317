// The live model. Regressors are columns of the panel and need forecasts too, so they follow a DLM of their own on the
// full graph, and the other assets follow one given them: p(row) = p(regressors) p(others | regressors).
// Numbers refer to Carvalho (2006), Structure and Sparsity in High-Dimensional Multivariate Analysis.
import { logSumExp } from '../../../numerics/vector.js';
import { HyperT, type Forest } from './hyper-t.js';
import {
  evolvedWishart,
  initialPosterior,
  innovationOf,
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

/** log p(G) + log p(the stage's responses | G, its regressors), for each graph. */
export function jointLogDensities(
  stage: Stage,
  errors: HyperT,
  row: Float64Array,
  { stateDiscount }: Discounts,
): number[] {
  const { error, inflation } = innovationOf(stage.posterior, stage.regression, row, stateDiscount);
  const logJacobian = (error.length / 2) * Math.log(inflation);
  return errors.logDensities(error).map((density, graph) => stage.logWeights[graph] + density - logJacobian);
}

export function updateDlm(state: DlmState, row: Float64Array): void {
  for (const stage of state.stages) {
    if (stage.logWeights.length > 1)
      stage.logWeights = normalised(jointLogDensities(stage, nextErrors(stage, state), row, state));
    updatePosteriorInPlace(stage.posterior, stage.regression, row, state);
  }
}

export function rewindDlm(state: DlmState): DlmState {
  const stages = state.stages.map((stage) => ({
    ...stage,
    posterior: initialPosterior(stage.regression, state.prior),
    logWeights: stage.logPriors,
  }));
  return { ...state, stages };
}
