// A line of a book, as a request sends it and as the reader of positions files gives it.
import { z } from 'zod';

export const holdingSchema = z
  .strictObject({
    asset: z
      .string()
      .optional()
      .describe("The model's series. For an option, its underlying. A line without one is cash."),
    amount: z
      .number()
      .optional()
      .describe(
        'Its value in its own currency, negative if short. For a future, its notional. For an option, its premium, which ' +
          'only counts in the totals. On a series of differences, the profit from a rise of one unit.',
      ),
    quantity: z.number().optional().describe('Shares or contracts, negative if short, in place of amount.'),
    multiplier: z.number().positive().optional().describe('Units of the asset in one contract. Default: 1.'),
    price: z
      .number()
      .positive()
      .optional()
      .describe("Of one unit of the asset, also for an option. Default: the model's last, as of the version asked."),
    currency: z.string().min(1).max(8).optional().describe('Of the amount or the price. GBp and GBX are pence.'),
    type: z
      .enum(['spot', 'future', 'option'])
      .optional()
      .describe('Default: spot. A future has no value, so only its profit bears currency risk.'),
    delta: z.number().optional().describe('Of an option, for one unit of the underlying: from −1 to 1.'),
    gamma: z.number().optional().describe('Of an option: the change in its delta when the price rises by 1.'),
    id: z.string().max(200).optional().describe('A name for the line.'),
    tags: z.record(z.string(), z.string()).optional().describe('Any labels, such as {"desk": "Core"}.'),
  })
  .meta({ id: 'Holding' });
export type Holding = z.output<typeof holdingSchema>;
