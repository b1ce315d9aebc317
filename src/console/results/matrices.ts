import { heatMap } from '../charts/heat-map.js';
import type { Child } from '../dom.js';
import { coefficient, number } from '../format.js';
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
    const counts = keys[index] === 'pattern';
    // The diagonal is far larger than the rest, whose colours it would wash out.
    const spill = Math.max(
      ...values.map((row, i) => Math.max(...row.map((value, j) => (i === j ? 0 : Math.abs(value))))),
    );
    const grid = { quantity: names[index], rows: assets, columns: assets, values };
    const scale = counts ? { format: number } : { format: coefficient, limit: spill || undefined };
    const key = !counts && spill > 0 && ' The colours are scaled to the cells off the diagonal.';
    return [hint(MATRICES[keys[index]].caption, key), heatMap({ ...grid, ...scale })];
  });
}
