// Who passes volatility to whom: the networks of A and B, and the spillover index of Yao, Zou and Xing (2024),
// "L₁ regularization for high-dimensional multivariate GARCH models", who adapt Diebold and Yilmaz's.
import { z } from 'zod';
import { cholesky } from '../../numerics/cholesky.js';
import type { Matrix } from '../../numerics/matrix.js';
import type { TestedEdge } from './edge-tests.js';

export const networkSchema = z.array(
  z.strictObject({
    from: z.string(),
    to: z.string(),
    weight: z.number().describe('The entry (to, from) for assets scaled to unit variance, so that weights compare.'),
    statistic: z
      .number()
      .optional()
      .describe('The weight over its robust standard error. Left out where a lasso fit has over 500 edges.'),
  }),
);

/** An edge for each non-zero entry off the diagonal, the strongest first. */
export function spilloverNetwork(
  { cols, data }: Matrix,
  assets: readonly string[],
  tests: readonly TestedEdge[],
): z.output<typeof networkSchema> {
  const sizes = new Map(tests.map(({ to, from, statistic }) => [to * cols + from, Math.abs(statistic)]));
  const edges: z.output<typeof networkSchema> = [];
  data.forEach((weight, k) => {
    if (weight === 0 || k % (cols + 1) === 0) return;
    const size = sizes.get(k);
    const statistic = size && Math.sign(weight) * size;
    edges.push({ from: assets[k % cols], to: assets[Math.floor(k / cols)], weight, statistic });
  });
  return edges.sort((first, second) => Math.abs(second.weight) - Math.abs(first.weight));
}

/** The percentage of the total variance, in the data's unit, that lies off the diagonal of the Cholesky factor. */
export function spilloverIndex(covariance: Matrix, scales: Float64Array): number {
  const { cols, data } = cholesky(covariance);
  let own = 0;
  let total = 0;
  for (let i = 0; i < cols; i++) {
    own += (scales[i] * data[i * cols + i]) ** 2;
    total += scales[i] ** 2 * covariance.data[i * cols + i];
  }
  return 100 * Math.max(0, 1 - own / total);
}
