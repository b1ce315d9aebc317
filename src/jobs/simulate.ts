import { z } from 'zod';
import { drawSeconds, simulatePaths } from '../analysis/simulate.js';
import { field, say } from '../core/advice.js';
import type { Context } from '../core/context.js';
import { codedError } from '../core/errors.js';
import { restoreModel } from '../estimators/catalogue.js';
import { LIMITS } from '../ingest/options.js';
import { labelSchema, seedSchema } from '../core/schemas.js';
import {
  idSchema,
  type JobInputs,
  type JobOutput,
  type JobType,
  type ProductIds,
  type StoredDataset,
} from './job-type.js';
import type { StoredModel } from '../live/model.js';
import { typedAs } from '../ingest/dataset.js';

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
    modelId: z.string().optional().describe('Absent only from a result that 0.2.0 or earlier stored.'),
    datasetId: z.string(),
    assets: z.array(z.string()),
    rows: z.int().describe('Of one path.'),
    paths: z.int(),
    version: z.int().describe('Of the model drawn from.'),
  })
  .meta({ id: 'SimulateResult' });

export function simulateDataset(
  model: StoredModel,
  { modelId, rows, paths }: Pick<Request, 'rows' | 'paths'> & { modelId?: string },
  context: Context,
): StoredDataset {
  const { snapshot, version } = model;
  const values = simulatePaths(restoreModel(snapshot), rows, paths, context);
  const layout = paths > 1 ? [`Its ${paths} paths of ${rows} rows lie one below the other.`] : [];
  const source = [`the ${snapshot.name} model`, modelId ?? []].flat().join(' ');
  return {
    kind: 'returns',
    ...typedAs(model, snapshot.assets),
    table: { assets: snapshot.assets, dates: null, values },
    notes: [`Simulated from version ${version} of ${source}.`, ...layout],
    warnings: [],
    generator: { snapshot, pathRows: rows },
  };
}

async function run(asked: Request, inputs: JobInputs, context: Context, { datasetId }: ProductIds): Promise<JobOutput> {
  const model = inputs.model as StoredModel;
  const { rows, paths } = asked;
  const modelId = inputs.modelId ?? asked.modelId;
  return {
    result: { modelId, datasetId, assets: model.snapshot.assets, rows, paths, version: model.version },
    dataset: simulateDataset(model, { modelId, rows, paths }, context),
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
