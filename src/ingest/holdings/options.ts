import { z } from 'zod';
import { readOptionsSchema } from '../options.js';

const words = z.string().min(1).max(2000);
const kindSchema = z.enum(['positions', 'weights']);

/** How a positions file is read. Each option overrides what would be detected. */
export const holdingsOptionsSchema = readOptionsSchema
  .pick({ encoding: true, separator: true, decimal: true, sheet: true, header: true, ignore: true })
  .extend({
    kind: kindSchema.describe('Whether the amounts are money (positions) or weights.'),
    unit: z.enum(['decimal', 'percent']).describe('Whether a weight of 5 is five times the capital, or 5%.'),
    assetColumn: words.describe('The column of asset names, by name or number.'),
    valueColumn: words.describe('The column of money or weights, by name or number.'),
    priceColumn: words.describe('The column of prices by which quantities are multiplied, by name or number.'),
    sideColumn: words.describe('The column that says long or short, by name or number, or "none".'),
    groupColumn: words.describe('The column of groups, by name or number, or "none".'),
    cash: words.describe('Further names that stand for cash, with commas between, or "none" if no line is cash.'),
  })
  .partial();
export type HoldingsOptions = z.output<typeof holdingsOptionsSchema>;

export const holdingsSchema = z
  .strictObject({
    kind: kindSchema,
    amounts: z
      .array(z.strictObject({ asset: z.string(), amount: z.number(), group: z.string().optional() }))
      .describe('In the order of the file, with repeated names summed.'),
    cash: z.number().describe('The sum of the lines of cash, which carry no risk.'),
    notes: z.array(z.string()).describe('How the file was read.'),
  })
  .meta({ id: 'Book', description: 'What a positions file holds.' });
export type Holdings = z.output<typeof holdingsSchema>;
