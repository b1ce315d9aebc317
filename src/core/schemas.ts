// Fields that datasets, jobs and calls on live models share.
import { z } from 'zod';

export const seedSchema = z
  .int()
  .min(0)
  .max(2 ** 32 - 1)
  .default(1)
  .describe('Decides all randomness.');

export const horizonSchema = z.int().min(1).max(1000).default(1).describe('The number of periods ahead.');

export const labelSchema = z.string().min(1).max(200).optional().describe('Free text, by which you know it.');
