import { z } from 'zod';
import { drawSeconds, simulatePaths } from '../analysis/simulate.js';
import { field, say } from '../core/advice.js';
import type { Context } from '../core/context.js';
import { codedError } from '../core/errors.js';
import { restoreModel } from '../estimators/catalogue.js';
import { LIMITS } from '../ingest/options.js';
import { labelSchema, seedSchema } from '../core/schemas.js';
import { idSchema, type JobInputs, type JobOutput, type JobType, type ProductIds } from './job-type.js';
import type { StoredModel } from '../live/model.js';

const MOST_VALUES = 10_000_000;

const request = z
  .strictObject({
    type: z.literal('simulate'),
    label: labelSchema,
    modelId: idSchema.describe('The model to draw from, as it stands when the job is accepted.'),
    rows: z.int().min(1).max(LIMITS.rows).default(1000).describe('The length of a path.'),
    paths: z.int().min(1).max(LIMITS.rows).default(1).describe('The number of paths. They lie one below the other.'),
    seed: seedSchema,
  })
  .meta({ id: 'SimulateRequest', description: 'Draws return paths from a fitted model, as a new dataset.' });
type Request = z.output<typeof request>;

const result = z
  .strictObject({
    datasetId: z.string(),
    assets: z.array(z.string()),
    rows: z.int().describe('Of one path.'),
    paths: z.int(),
    version: z.int().describe('Of the model drawn from.'),
  })
  .meta({ id: 'SimulateResult' });

async function run(
  { modelId, rows, paths }: Request,
  inputs: JobInputs,
  context: Context,
  { datasetId }: ProductIds,
): Promise<JobOutput> {
  const { snapshot, version, returns } = inputs.model as StoredModel;
  const { assets, name } = snapshot;
  const values = simulatePaths(restoreModel(snapshot), rows, paths, context);
  const layout = paths > 1 ? [`Its ${paths} paths of ${rows} rows lie one below the other.`] : [];
  return {
    result: { datasetId, assets, rows, paths, version },
    dataset: {
      kind: 'returns',
      returns,
      table: { assets, dates: null, values },
      notes: [`Simulated from version ${version} of the ${name} model ${modelId}.`, ...layout],
      warnings: [],
      generator: { snapshot, pathRows: rows },
    },
  };
}

export const simulateJob: JobType<Request> = {
  name: 'simulate',
  request,
  result,
  plan({ rows, paths }, { assets, factors }) {
    const total = rows * paths;
    const most = Math.min(LIMITS.rows, Math.floor(MOST_VALUES / assets));
    if (total > most) {
      const detail = say`With ${assets} assets, ${field('rows')} × ${field('paths')} may be at most ${most}, not ${total}.`;
      throw codedError('too-costly', detail);
    }
    return {
      seconds: total * drawSeconds(assets, factors) + 1e-4 * paths,
      bytes: 8 * assets * (4 * total + 20 * (factors ?? assets)),
    };
  },
  run,
};
