import { z } from 'zod';
import { labelSchema } from '../core/schemas.js';
import { dateSchema } from './dates.js';

export const LIMITS = {
  /** Of an upload, and of what it unpacks to. */
  bytes: 256 * 2 ** 20,
  files: 500,
  fileLines: 12_000_000,
  fileColumns: 50_000,
  fileCells: 40_000_000,
  assets: 10_000,
  rows: 1_000_000,
  /** Rows × assets. */
  values: 30_000_000,
  nameLength: 200,
} as const;

export const DEFAULT_MAX_GAP = 5;

export const assetNameSchema = z.string().min(1).max(LIMITS.nameLength);

const maxGap = z.int().min(0).max(100);
const MAX_GAP = `The most rows over which a missing price is carried forward (default ${DEFAULT_MAX_GAP}; 0 for none).`;

const DIFFERENCES = 'The series that are yields or spreads among prices. Their differences are taken.';

/** What the numbers mean. */
export const meaningSchema = z.strictObject({
  kind: z.enum(['prices', 'returns']).describe('Whether the values are prices or returns. It is never guessed.'),
  unit: z.enum(['decimal', 'percent']).optional().describe('Percent returns are divided by 100 on the way in.'),
  returns: z
    .enum(['log', 'simple', 'difference'])
    .optional()
    .describe(
      'The returns to make from prices (default log), or that the file holds. Use difference for yields and spreads, which may be negative.',
    ),
  differences: z.array(assetNameSchema).max(LIMITS.assets).optional().describe(DIFFERENCES),
  frequency: z.enum(['weekly', 'monthly']).optional().describe('Resamples prices to the last of each week or month.'),
  maxGap: maxGap.optional().describe(MAX_GAP),
  label: labelSchema,
});
export type Meaning = z.output<typeof meaningSchema>;

/** A query holds its numbers as text. */
function whole(schema: z.ZodNumber): z.ZodType<number, unknown> {
  return z.preprocess((text) => (typeof text === 'string' && /^\d+$/.test(text) ? Number(text) : text), schema);
}

const words = z.string().min(1).max(2000);

/** The query of an upload. `kind` may stand in a JSON body instead. All else overrides what would be detected. */
export const readOptionsSchema = meaningSchema
  .extend({
    maxGap: whole(maxGap).describe(MAX_GAP),
    differences: words.describe(`${DIFFERENCES} With commas between.`),
    encoding: words.describe('The text encoding, such as utf-8, utf-16le or windows-1250.'),
    separator: z.enum(['comma', 'semicolon', 'tab', 'pipe', 'space', 'colon']).describe('What stands between fields.'),
    decimal: z.enum(['point', 'comma']).describe('The decimal mark.'),
    dateOrder: z.enum(['dmy', 'mdy', 'ymd']).describe('The order of day, month and year in a date like 01/02/03.'),
    sheet: words.describe('The sheet of a workbook, or the table of a JSON document, by name or number.'),
    table: whole(z.int().min(1)).describe('Which table to read, where one stands below another (default 1).'),
    header: whole(z.int().min(0)).describe('The line that holds the column names, or 0 if none does.'),
    dateColumn: words.describe('The column of dates, by name or number, or "none" to take the rows as they stand.'),
    assetColumn: words.describe('The column of asset names in a long file, by name or number, or "none".'),
    valueColumn: words.describe(
      'The field to use, such as Close; or columns, with commas between; or "all" to make every column an asset.',
    ),
    ignore: words.describe('Columns to leave out, by name or number, with commas between.'),
    missing: words.describe('Further spellings of a missing value, with commas between.'),
    name: assetNameSchema.describe('The asset’s name, for a file with one asset.'),
  })
  .partial();
export type ReadOptions = z.output<typeof readOptionsSchema>;

export const inlineDataSchema = meaningSchema.extend({
  assets: z.array(assetNameSchema).min(1).max(LIMITS.assets),
  dates: z.array(dateSchema).max(LIMITS.rows).nullable().optional(),
  values: z
    .array(z.array(z.number().nullable()))
    .min(1)
    .max(LIMITS.rows)
    .describe('One row a period. null is a missing value.'),
});
export type InlineData = z.output<typeof inlineDataSchema>;

export const joinOptionsSchema = z.strictObject({
  dates: z
    .enum(['union', 'intersection'])
    .optional()
    .describe(
      'Keep the dates that any dataset has (the default), or only those that all have. Weekends on which some assets never trade are dropped, unless maxGap is 0.',
    ),
  assets: z
    .array(assetNameSchema)
    .max(LIMITS.assets)
    .optional()
    .describe('New names for all the assets, in the order of the datasets.'),
  frequency: meaningSchema.shape.frequency,
  maxGap: meaningSchema.shape.maxGap,
  label: labelSchema,
});
export type JoinOptions = z.output<typeof joinOptionsSchema>;
