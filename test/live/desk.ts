// Three assets, and models fitted to their first rows.
import { fit, FittedModel } from '../../src/index.js';
import { market } from './support.js';

export const { assets, dates, prices, part } = market(340, 3);
export const [A, B, C] = assets;
const fits = new Map<string, Uint8Array>();
export async function fitTo(to: number, name = 'ewma', table = prices) {
  if (table !== prices) return fit({ assets, ...part(0, to, table) }, { model: { name } });
  if (!fits.has(name + to))
    fits.set(name + to, (await fit({ assets, ...part(0, to) }, { model: { name } })).save({ history: true }));
  return FittedModel.load(fits.get(name + to)!);
}
export const covariance = (model: FittedModel) => model.forecast().covariance.flat();
export const scaled = (before: number, factor: number, table = prices) =>
  table.map((row, t) => (t < before ? row.with(0, factor * row[0]) : row));
export const csv = (lines: unknown[][]) => ({ bytes: Buffer.from(lines.map((line) => line.join(',')).join('\n')) });
