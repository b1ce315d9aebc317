// Times the library's `fit`, with its checks and its result, on a dataset that has been read already.
import type { Panel } from '../../src/core/panel.js';
import { fit, type CompactFittedModel, type Dataset, type FitOptions, type ModelRequest } from '../../src/index.js';
import { fastest, type Measurement } from './case.js';

export type Result = CompactFittedModel['result'];
type Options = Pick<FitOptions, 'events'> & { form?: 'volatility' };

export function fitPanel(
  model: ModelRequest,
  table: Panel,
  { form, events }: Options = {},
): Promise<CompactFittedModel> {
  const dataset: Dataset = { kind: 'returns', returns: null, table, notes: [], warnings: [], screened: true };
  return form ? fit(dataset, { model, events, form }) : fit(dataset, { model, events });
}

export const likelihood = ({ logLikelihood }: Result, digits: number = 3): string =>
  `log L ${logLikelihood.toFixed(digits)}`;

export const doubt = ({ diagnostics }: Pick<Result, 'diagnostics'>): string =>
  diagnostics.converged ? '' : ', not converged';

export async function timeFit(
  runs: number,
  model: ModelRequest,
  panel: Panel,
  describe: (result: Result) => string = likelihood,
  options: Options = {},
): Promise<Measurement> {
  const { value, ...times } = await fastest(runs, () => fitPanel(model, panel, options));
  return { ...times, quality: describe(value.result) + doubt(value.result) };
}
