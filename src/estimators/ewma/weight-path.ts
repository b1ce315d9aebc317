import { z } from 'zod';
import type { Sample } from '../contract/estimator.js';
import { matrixSchema } from '../contract/schemas.js';

const MOST_POINTS = 250;

export const weightPathSchema = z
  .strictObject({
    rows: z.array(z.int()).describe('The number of rows seen at each point.'),
    dates: z.array(z.string()).nullable(),
    weights: matrixSchema.describe('One row a point, in the order of the members.'),
  })
  .describe(`The members’ weights through the sample, at up to ${MOST_POINTS} points that end with the last row.`);
export type WeightPath = z.output<typeof weightPathSchema>;

/** An empty path, and the function that is shown the weights after each row t. */
export function recordWeights({ returns, dates }: Sample): [WeightPath, (t: number, weights: Float64Array) => void] {
  const stride = Math.ceil(returns.rows / MOST_POINTS);
  const path: WeightPath = { rows: [], dates: dates && [], weights: [] };
  const record = (t: number, weights: Float64Array): void => {
    if ((returns.rows - 1 - t) % stride !== 0) return;
    path.rows.push(t + 1);
    if (dates) path.dates?.push(dates[t]);
    path.weights.push(Array.from(weights));
  };
  return [path, record];
}
