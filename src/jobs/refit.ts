import { z } from 'zod';
import type { Context } from '../core/context.js';
import { labelSchema } from '../core/schemas.js';
import { chooseModel, requireShape, type ModelRequest } from '../estimators/catalogue.js';
import { fitModel } from '../estimators/contract/fit.js';
import { LIMITS } from '../ingest/options.js';
import { fittedPart, forEstimator } from '../live/fitting.js';
import { formSchema } from '../live/form.js';
import { rowsToRefit, takingOver, type ModelAccess } from '../live/refit.js';
import { describeFit, fitResultSchema, requireFormOf } from './fit-result.js';
import { idSchema, type JobInputs, type JobOutput, type JobType } from './job-type.js';

const request = z
  .strictObject({
    type: z.literal('refit'),
    label: labelSchema,
    modelId: idSchema.describe('The model’s id or alias.'),
    window: z.int().min(2).max(LIMITS.rows).optional().describe('Fit only so many of the latest rows (default all).'),
    form: formSchema,
  })
  .meta({
    id: 'RefitRequest',
    description: 'Fits a model again on its own rows, under the same id, while updates go on.',
  });
type Request = z.output<typeof request>;

async function run({ window, form }: Request, inputs: JobInputs, context: Context): Promise<JobOutput> {
  const started = performance.now();
  const access = inputs.access as ModelAccess;
  const { live, panel: rows } = await access.read((head) => rowsToRefit(head, access.version, window));
  const recipe = { ...live.recipe, window };
  const choice = chooseModel(recipe.model);
  const panel = forEstimator(rows, choice);
  requireShape(choice, { rows: panel.values.rows, assets: panel.values.cols });
  const fitted = await fitModel(choice, panel, recipe.mean, context);
  const refitted = { ...live, ...fittedPart({ recipe, choice, panel, fitted }) };
  const result = describeFit(refitted, fitted, [], { modelId: access.id, horizon: 1, form, started });
  await access.change(takingOver(refitted, access.jobId));
  return { result };
}

export const refitJob: JobType<Request> = {
  name: 'refit',
  request,
  result: fitResultSchema,
  changesModel: true,
  plan({ window = Infinity, form }, { rows, assets, model }) {
    const choice = chooseModel(model as ModelRequest);
    const shape = { rows: Math.min(rows, window), assets };
    requireShape(choice, shape);
    requireFormOf(choice, form, assets);
    return choice.estimator.cost(shape, choice.options);
  },
  run,
};
