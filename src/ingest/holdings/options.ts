import { z } from 'zod';
import { holdingSchema } from '../../core/holding.js';
import { readOptionsSchema } from '../options.js';

const words = z.string().min(1).max(2000);
const kindSchema = z.enum(['positions', 'weights']);

/** How a positions file is read. Each option overrides what would be detected. */
export const holdingsOptionsSchema = readOptionsSchema
  .pick({
    encoding: true,
    separator: true,
    decimal: true,
    dateOrder: true,
    sheet: true,
    table: true,
    header: true,
    ignore: true,
  })
  .extend({
    kind: kindSchema.describe('Whether the amounts are money (positions) or weights.'),
    unit: z.enum(['decimal', 'percent']).describe('Whether a weight of 5 is five times the capital, or 5%.'),
    assetColumn: words.describe('The column of asset names, by name or number.'),
    valueColumn: words.describe('The column of money or weights, by name or number.'),
    quantityColumn: words.describe('In its place: the column of shares or contracts, by name or number.'),
    priceColumn: words.describe(
      'The column of prices by which quantities are multiplied, by name or number, or "none" for the model’s last prices.',
    ),
    sideColumn: words.describe('The column that says long or short, by name or number, or "none".'),
    groupColumn: words.describe('The column of groups, by name or number, or "none".'),
    cash: words.describe('Further names that stand for cash, with commas between, or "none" if no line is cash.'),
    account: words.describe('The accounts to read, with commas between (default: all).'),
    date: words.describe('The day to read, in a file of several days’ books.'),
    exclude: words.describe(
      'Lines to leave out, with commas between: names, places such as "line7", "options" for those without a delta, or "unknown" for all that the model lacks.',
    ),
    names: z
      .string()
      .min(1)
      .max(2 ** 22)
      .describe(
        'The model’s names for the file’s tickers, ISINs or other names: FB=META,US0378331005=AAPL, or *=*.L for all; or a CSV of two columns; or a JSON object.',
      ),
  })
  .partial();
export type HoldingsOptions = z.output<typeof holdingsOptionsSchema>;

export const holdingsSchema = z
  .strictObject({
    kind: kindSchema,
    amounts: z
      .array(z.strictObject({ asset: z.string(), amount: z.number(), group: z.string().optional() }))
      .describe('The exposure to each asset, in the order of the file. One in several groups has no group here.'),
    cash: z.number().describe('The sum of the lines of cash.'),
    holdings: z
      .array(holdingSchema)
      .optional()
      .describe('The lines as they were read. In a file of weights, each amount is a weight.'),
    leftOut: z
      .strictObject({
        lines: z.array(z.strictObject({ name: z.string(), place: z.string(), amount: z.number().nullable() })),
        shareOfGross: z.number().nullable().describe('Null if a line has no value, price or exchange rate.'),
      })
      .optional()
      .describe('What exclude left out. It is in no figure, and is not cash.'),
    notes: z.array(z.string()).describe('How the file was read.'),
  })
  .meta({ id: 'Book', description: 'What a positions file holds.' });
export type Holdings = z.output<typeof holdingsSchema>;
