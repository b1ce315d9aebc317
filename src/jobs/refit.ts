import { z } from 'zod';
import { field, say } from '../core/advice.js';
import type { Context } from '../core/context.js';
import type { Warning } from '../core/errors.js';
import { labelSchema } from '../core/schemas.js';
import { chooseModel, requireShape, type ModelRequest } from '../estimators/catalogue.js';
import { fitModel, type Fitted } from '../estimators/contract/fit.js';
import type { Dataset } from '../ingest/dataset.js';
import { LIMITS } from '../ingest/options.js';
import { badOption } from '../ingest/report.js';
import type { Selection } from '../ingest/select.js';
import { fittedPart, forEstimator, startModel } from '../live/fitting.js';
import { formSchema } from '../live/form.js';
import type { Lookup } from '../live/journal/reading.js';
import type { Head, Write } from '../live/journal/record.js';
import { stateAt } from '../live/journal/states.js';
import { keepRowsSchema, type LiveModel } from '../live/model.js';
import { selectAsModel, startingAnew } from '../live/new-history.js';
import { rowsToRefit, takingOver, withEventsOf, type ModelAccess } from '../live/refit.js';
import { describeFit, fitResultSchema, requireFormOf } from './fit-result.js';
import { dataSchema, idSchema, type JobInputs, type JobOutput, type JobType } from './job-type.js';

const request = z
  .strictObject({
    type: z.literal('refit'),
    label: labelSchema,
    modelId: idSchema.describe('The model’s id or alias.'),
    window: z.int().min(2).max(LIMITS.rows).optional().describe('Fit only so many of the latest rows (default all).'),
    data: dataSchema.optional(),
    keepRows: keepRowsSchema,
    dryRun: z.boolean().optional().describe('Give the result, and leave the model as it is.'),
    form: formSchema,
  })
  .meta({
    id: 'RefitRequest',
    description:
      'Fits a model again on its own rows, or on `data` as its new history, under the same id, while updates go on.',
  });
type Request = z.output<typeof request>;

/** A fit, and how it takes over. */
interface Refit {
  live: LiveModel;
  fitted: Fitted;
  warnings: Warning[];
  takeOver(head: Head): Lookup<Write | undefined>;
}

async function onOwnRows({ window, keepRows }: Request, access: ModelAccess, context: Context): Promise<Refit> {
  const { live, panel: rows } = await access.read((head) => rowsToRefit(head, access.version, window));
  const recipe = { ...live.recipe, window, keepRows: keepRows ?? live.recipe.keepRows };
  const choice = chooseModel(recipe.model);
  const panel = forEstimator(rows, choice);
  requireShape(choice, { rows: panel.values.rows, assets: panel.values.cols });
  const fitted = await fitModel(choice, panel, recipe.mean, context);
  const refitted = { ...live, ...fittedPart({ recipe, choice, panel, fitted }) };
  return { live: refitted, fitted, warnings: [], takeOver: takingOver(refitted, access.jobId) };
}

async function onData(
  { data, keepRows }: Request,
  dataset: Dataset,
  access: ModelAccess,
  context: Context,
): Promise<Refit> {
  const { version, jobId } = access;
  const old = await access.read((head) => stateAt(head, version));
  const recipe = { ...old.recipe, window: undefined, keepRows: keepRows ?? old.recipe.keepRows };
  const choice = chooseModel(recipe.model);
  const selected = selectAsModel(dataset, data as Selection, old, choice);
  const { panel, warnings } = selected;
  requireShape(choice, { rows: panel.values.rows, assets: panel.values.cols }, warnings);
  const fitted = await fitModel(choice, withEventsOf(old, panel), recipe.mean, context);
  const made = startModel(dataset, selected, { recipe, choice, panel, fitted });
  return { live: made.live, fitted, warnings, takeOver: (head) => startingAnew(head, made, version, jobId) };
}

async function run(request: Request, { dataset, ...inputs }: JobInputs, context: Context): Promise<JobOutput> {
  const started = performance.now();
  const access = inputs.access as ModelAccess;
  const refitting = dataset ? onData(request, dataset, access, context) : onOwnRows(request, access, context);
  const { live, fitted, warnings, takeOver } = await refitting;
  const result = describeFit(live, fitted, warnings, { modelId: access.id, horizon: 1, form: request.form, started });
  await (request.dryRun ? access.read(takeOver) : access.change(takeOver));
  return { result };
}

export const refitJob: JobType<Request> = {
  name: 'refit',
  request,
  result: fitResultSchema,
  changesModel: true,
  plan({ window = Infinity, form, data }, { rows, assets, model }) {
    if (data && window < Infinity)
      badOption(say`With ${field('data')}, choose the rows by ${field('data.from')}, not ${field('window')}.`);
    const choice = chooseModel(model as ModelRequest);
    const shape = { rows: Math.min(rows, window), assets };
    requireShape(choice, shape);
    requireFormOf(choice, form, assets);
    return choice.estimator.cost(shape, choice.options);
  },
  run,
};
