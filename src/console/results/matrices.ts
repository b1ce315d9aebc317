import { heatMap } from '../charts/heat-map.js';
import type { Child } from '../dom.js';
import { fixed, number } from '../format.js';
import type { FitResult, Rows } from '../types.js';
import { choiceCard, hint } from '../widgets.js';

/** Parameters that are matrices of assets by assets. */
const MATRICES = {
  A: { name: 'Shocks (A)', caption: 'A cell carries a shock of its column’s asset into its row’s.' },
  B: { name: 'Persistence (B)', caption: 'A cell carries the past volatility of its column’s asset into its row’s.' },
  factor: {
    name: 'Cholesky factor (T)',
    caption: 'Off the diagonal, minus the coefficients of each row’s regression.',
  },
  phi: { name: 'Transition (Φ)', caption: 'A cell carries the log variance of its column’s asset into its row’s.' },
  pattern: { name: 'Lags kept', caption: 'The number of lags of the column’s asset in the equation of the row’s.' },
};
type Key = keyof typeof MATRICES;

export function matrixCard({ assets, parameters }: FitResult<Partial<Record<Key, Rows>>>): Child {
  const keys = (Object.keys(MATRICES) as Key[]).filter((key) => Array.isArray(parameters[key]?.[0]));
  if (keys.length === 0) return null;
  const names = keys.map((key) => MATRICES[key].name);
  return choiceCard({ title: keys.length > 1 ? 'Coefficients' : names[0] }, 'Matrix shown', names, (index) => {
    const values = parameters[keys[index]] as Rows;
    const grid = {
      quantity: names[index],
      rows: assets,
      columns: assets,
      values,
      format: keys[index] === 'pattern' ? number : fixed,
    };
    return [hint(MATRICES[keys[index]].caption), heatMap(grid)];
  });
}
