import { localContext } from '../src/core/context.js';
import type { Panel } from '../src/core/panel.js';
import { chooseModel, type ModelRequest } from '../src/estimators/catalogue.js';
import { fitUnjudged, type Fitted } from '../src/estimators/contract/fit.js';
import type { MeanRule } from '../src/estimators/contract/sample.js';

/** Fits a model in this thread, without a job's check for understated risk. */
export function fitLocally(
  model: ModelRequest,
  panel: Panel,
  mean: MeanRule = 'sample',
  seed: number = 1,
): Promise<Fitted> {
  return fitUnjudged(chooseModel(model), panel, mean, localContext(seed));
}
