import { z } from 'zod';
import type { Context } from '../core/context.js';
import { labelSchema, horizonSchema, seedSchema } from '../core/schemas.js';
import { chooseModel, modelSchema, requireShape } from '../estimators/catalogue.js';
import { takesGaps } from '../estimators/contract/estimator.js';
import { fitModel } from '../estimators/contract/fit.js';
import type { Dataset } from '../ingest/dataset.js';
import { eventsSchema } from '../ingest/events.js';
import { LIMITS } from '../ingest/options.js';
import { selectPanel } from '../ingest/select.js';
import { withCalendar } from '../live/calendar.js';
import { startModel } from '../live/fitting.js';
import { formSchema } from '../live/form.js';
import { aliasSchema, keepRowsSchema } from '../live/model.js';
import { describeFit, fitResultSchema, requireFormOf } from './fit-result.js';
import { dataSchema, meanSchema, type JobInputs, type JobOutput, type JobType, type ProductIds } from './job-type.js';

const request = z
  .strictObject({
    type: z.literal('fit'),
    label: labelSchema,
    data: dataSchema,
    model: modelSchema.prefault({ name: 'auto' }),
    events: eventsSchema,
    mean: meanSchema,
    horizon: horizonSchema,
    seed: seedSchema,
    form: formSchema,
    alias: aliasSchema.optional(),
    keepRows: keepRowsSchema,
    refitEvery: z
      .int()
      .min(1)
      .max(LIMITS.rows)
      .optional()
      .describe('Refit the model whenever so many more rows have been applied.'),
  })
  .meta({ id: 'FitRequest', description: 'Fits a model and forecasts with it.' });
type Request = z.output<typeof request>;

async function run(
  { data, model, events, mean, horizon, seed, form, keepRows }: Request,
  inputs: JobInputs,
  context: Context,
  { modelId }: ProductIds,
): Promise<JobOutput> {
  const started = performance.now();
  const dataset = inputs.dataset as Dataset;
  const choice = chooseModel(model);
  const selected = selectPanel(dataset, data, { gaps: takesGaps(choice.estimator) });
  const { panel, warnings } = selected;
  const { rows, cols } = panel.values;
  requireFormOf(choice, form, cols);
  requireShape(choice, { rows, assets: cols }, warnings);
  const [scheduled, unused] = withCalendar(panel, events, [model.name]);
  const fitted = await fitModel(choice, scheduled, mean, context);
  const made = startModel(dataset, selected, { recipe: { model, mean, seed, keepRows }, choice, panel, fitted });
  return {
    model: made,
    result: describeFit(made.live, fitted, [...warnings, ...unused], { modelId, horizon, form, started }),
  };
}

export const fitJob: JobType<Request> = {
  name: 'fit',
  request,
  result: fitResultSchema,
  plan({ model, form }, shape) {
    const choice = chooseModel(model);
    requireShape(choice, shape);
    requireFormOf(choice, form, shape.assets);
    return choice.estimator.cost(shape, choice.options);
  },
  run,
};
