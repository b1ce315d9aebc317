import type { Shape } from '../../core/panel.js';
import { stretchLength } from './likelihood.js';

/** One likelihood with its gradient. `density` is the share of B's entries that are not zero; 0 is the diagonal kernel. */
export function evaluationSeconds({ rows, assets }: Shape, density: number): number {
  const perRow = 3e-8 + 2.5e-9 * assets ** 2 + 1e-10 * assets ** 3;
  const general = density > 0 ? 3e-9 * assets ** 2 + (1e-10 + 4e-10 * density) * assets ** 3 : 0;
  return 2e-4 + 6e-9 * assets ** 3 + rows * (perRow + general);
}

/** The stored covariances, the search's memory of steps and its coordinates, and the rows. */
export function searchBytes({ rows, assets }: Shape, general: boolean): number {
  const stretch = stretchLength(rows, assets, general ? 'general' : 'sparse');
  const matrices = stretch + rows / stretch + (general ? 900 : 350);
  return 8 * (matrices * assets ** 2 + 8 * rows * assets);
}
