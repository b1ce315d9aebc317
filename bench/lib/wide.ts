import { panelOf } from '../../harness/simulate.js';
import type { Panel } from '../../src/core/panel.js';
import { buildMatrix } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { range } from '../../src/numerics/vector.js';

/** Daily returns with a market and ten sectors. */
export function wideMarket(rows: number, assets: number): Panel {
  const random = Random.fromSeed(1);
  const common = range(rows).map(() => random.normals(11));
  const betas = random.normals(assets).map((z) => 1 + 0.3 * z);
  return panelOf(
    buildMatrix(
      rows,
      assets,
      (t, j) => 0.01 * (betas[j] * common[t][0] + 0.5 * common[t][1 + (j % 10)] + 1.5 * random.normal()),
    ),
  );
}
