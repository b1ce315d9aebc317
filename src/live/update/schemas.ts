// An update's request and its answer.
import { z } from 'zod';
import type { Warning } from '../../core/errors.js';
import { warningsSchema } from '../../core/problem.js';
import { horizonSchema } from '../../core/schemas.js';
import { writtenDateSchema } from '../../ingest/dates.js';
import { assetNameSchema, LIMITS } from '../../ingest/options.js';
import { answerShape } from '../call.js';
import { ROWS_REMEMBERED } from '../digests.js';
import { compactForecastSchema, forecastSchema, formSchema } from '../form.js';
import { effectsShape } from '../journal/entries.js';
import type { MissingRule, Row } from '../journal/steps.js';

const MOST_NOTES = 20_000;

const actionSchema = z
  .strictObject({
    date: writtenDateSchema.describe('The first date whose price is after it: the ex-date.'),
    asset: assetNameSchema,
    split: z.number().min(1e-9).max(1e9).optional().describe('New shares for one old: 4, or 0.1 for a reverse split.'),
    dividend: z.number().min(0).optional().describe('For one share, in the unit of the prices.'),
  })
  .refine(({ split, dividend }) => (split ?? dividend) !== undefined, 'needs a split or a dividend')
  .meta({ id: 'CorporateAction', description: 'A split or a dividend.' });

const confirmationSchema = z
  .strictObject({
    date: z.string().min(1).max(40).describe('As the model’s suspects give it.'),
    asset: assetNameSchema.optional().describe('Default: all that is suspect at that date.'),
  })
  .meta({ id: 'Confirmation', description: 'A suspect value that is real.' });

export const observationsSchema = z
  .strictObject({
    assets: z
      .array(assetNameSchema)
      .max(LIMITS.assets)
      .optional()
      .describe('The names of the columns, in any order (default: the model’s assets, in its order).'),
    dates: z.array(writtenDateSchema).max(ROWS_REMEMBERED).nullable().optional().describe('One for each row.'),
    values: z
      .array(z.array(z.number().nullable()).max(LIMITS.assets))
      .min(1)
      .max(ROWS_REMEMBERED)
      .optional()
      .describe('One row a period. null is a missing value. Only actions, remove and confirm need none.'),
    kind: z
      .enum(['returns', 'prices'])
      .optional()
      .describe('What the values are (default returns). Prices need a model that was fitted from prices.'),
    unit: z.enum(['decimal', 'percent']).optional().describe('Percent returns are divided by 100 on the way in.'),
    extraAssets: z
      .enum(['refuse', 'ignore', 'add'])
      .optional()
      .describe(
        'What to do with columns that the model lacks (default refuse). Only a model that takes gaps can add them.',
      ),
    missing: z
      .enum(['refuse', 'skip', 'impute', 'allow', 'auto'])
      .default('refuse')
      .describe(
        'A null refuses the update, skips its row, is replaced by its mean given the rest of the row, or is left missing (allow, for a model that takes gaps). auto is allow with a warning where it can be, and else refuse.',
      ),
    adjusted: z
      .boolean()
      .optional()
      .describe(
        'These are a vendor’s adjusted prices, which are compared with the model’s by their returns. Include a row that the model has. A file’s adjusted-close column implies it.',
      ),
    actions: z.array(actionSchema).max(MOST_NOTES).optional().describe('For raw prices. Each waits for its date.'),
    remove: z.array(writtenDateSchema).max(ROWS_REMEMBERED).optional().describe('The dates of rows to take out.'),
    confirm: z.array(confirmationSchema).max(MOST_NOTES).optional().describe('Suspect values that are real.'),
    revise: z
      .boolean()
      .optional()
      .describe(
        'Accept other values for a known date, and an earlier date. Assets that are not named keep their values.',
      ),
    onSuspect: z
      .enum(['apply', 'refuse'])
      .optional()
      .describe('A row that looks wrong is applied with a warning (the default), or refuses the update.'),
    dryRun: z.boolean().optional().describe('Answer as if the rows were applied, and change nothing.'),
    expectedVersion: z.int().min(1).optional().describe('Apply the rows only to this version of the model.'),
    horizon: horizonSchema,
    form: formSchema,
  })
  .meta({ id: 'Observations', description: 'New or corrected rows for a fitted model.' });

export interface Observations extends Omit<z.output<typeof observationsSchema>, 'values'> {
  /** A file's rows are typed arrays, with NaN for a missing value. */
  values?: ArrayLike<number | null>[];
  idempotencyKey?: string;
  /** Set for a file, with the reader's warnings. It may begin before the rows that the model remembers. */
  file?: { warnings: Warning[]; adjusted?: boolean };
}

/** An update's options, as they apply to its model. */
export interface UpdateRules extends Pick<Observations, 'revise' | 'adjusted' | 'file'> {
  kind: Row['kind'];
  missing: MissingRule;
}

const valueCountsSchema = z
  .strictObject({
    used: z.int().describe('Taken in as new, or as corrections.'),
    ignored: z.int().describe('For other assets, in rows that were not applied, or for dates that cannot be compared.'),
    lacked: z.int().describe('Not sent: the model’s assets without a value in a new row.'),
  })
  .meta({
    id: 'ValueCounts',
    description: 'What became of the values of an update. Those that are not counted were repeats.',
  });
export type ValueCounts = z.output<typeof valueCountsSchema>;

export const updateSchema = z
  .strictObject({
    ...answerShape,
    forecast: forecastSchema,
    applied: z.int().describe('The new rows that this call applied.'),
    repeated: z.int().describe('The rows that the model already had.'),
    skipped: z.int().describe('The new rows left out, for a reason that the warnings give.'),
    revised: z.int().optional().describe('With revise: the earlier rows that were replaced or inserted.'),
    added: z.array(z.string()).optional().describe('The assets that joined. They come last in the forecast.'),
    ...effectsShape,
    values: valueCountsSchema,
    ignoredAssets: z.array(z.string()).optional().describe('The names sent that are not the model’s.'),
    dryRun: z.literal(true).optional().describe('Present if nothing was stored. The version is then the model’s own.'),
    warnings: warningsSchema,
  })
  .meta({ id: 'Update', description: 'The model after the rows, and its next forecast.' });

export const compactUpdateSchema = updateSchema
  .extend({ forecast: compactForecastSchema })
  .meta({ id: 'CompactUpdate', description: 'An update whose forecast is in the form volatility or factor.' });
