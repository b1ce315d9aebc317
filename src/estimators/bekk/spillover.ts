// Who passes volatility to whom: the networks of A and B, and Diebold and Yilmaz's index as Yao, Zou and Xing adapt it.
import { z } from 'zod';
import { cholesky } from '../../numerics/cholesky.js';
import type { Matrix } from '../../numerics/matrix.js';

export const networkSchema = z.array(
  z.strictObject({
    from: z.string(),
    to: z.string(),
    weight: z.number().describe('The entry (to, from) for assets scaled to unit variance, so that weights compare.'),
  }),
);

/** An edge for each non-zero entry off the diagonal, the strongest first. */
export function spilloverNetwork({ cols, data }: Matrix, assets: readonly string[]): z.output<typeof networkSchema> {
  const edges: z.output<typeof networkSchema> = [];
  data.forEach((weight, k) => {
    if (weight !== 0 && k % (cols + 1) !== 0)
      edges.push({ from: assets[k % cols], to: assets[Math.floor(k / cols)], weight });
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
