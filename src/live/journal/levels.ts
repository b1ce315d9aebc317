// A model's past prices in today's scale, from the prices that it was sent and, where it has none, from its returns.
// They are handled as levels, which a return adds to: the logarithm of a price, or a series of differences itself.
import type { ReturnType, ReturnTypes } from '../../ingest/dataset.js';
import { typesOf, type LiveModel } from '../model.js';
import { isRow, traceBack, type Restatement, type Row, type Step } from './steps.js';

export const levelOf = (price: number, type: ReturnType | null): number =>
  type === 'difference' ? price : Math.log(price);
export const priceOf = (level: number, type: ReturnType | null): number =>
  type === 'difference' ? level : Math.exp(level);
export const riseOf = (change: number, type: ReturnType | null): number =>
  type === 'simple' ? Math.log1p(change) : change;

/** A row, with lists in the order of the model's present assets. */
export interface KnownRow {
  row: Row;
  /** The row's own assets, and where each present one stands among them: −1 for nowhere. */
  assets: string[];
  columns: number[];
  types: ReturnTypes;
  /** NaN where the model has no price. */
  levels: Float64Array;
  /** What splits, dividends and restatements have since added to each level. */
  shifts: Float64Array;
}

/** The rows among the last steps of `live`, oldest first. */
export function knownRows(steps: readonly Step[], live: LiveModel): KnownRow[] {
  const { snapshot, lastPrices } = live;
  const types = typesOf(live);
  const width = snapshot.assets.length;
  const latest = Float64Array.from(snapshot.assets, (_, j) => levelOf(lastPrices?.[j] ?? NaN, types[j]));
  let shifts = new Float64Array(width);
  const known: KnownRow[] = [];
  for (const { step, assets, columns } of traceBack(steps, snapshot.assets)) {
    const shiftBy = (changes: Restatement['prices']): void => {
      shifts = shifts.slice();
      for (const { asset, from, to } of changes) {
        const j = columns.indexOf(assets.indexOf(asset));
        if (j >= 0) shifts[j] += levelOf(to, types[j]) - levelOf(from, types[j]) || 0;
      }
    };
    if (step.type === 'restatement') shiftBy(step.prices);
    if (!isRow(step)) continue;
    const { kind, values, returns, actions } = step;
    const levels = new Float64Array(lastPrices ? width : 0).fill(NaN);
    for (let j = 0; j < levels.length; j++) {
      const [own, type] = [columns[j], types[j]];
      if (own < 0) continue;
      const change = returns ? returns[own] : NaN;
      if (kind === 'prices') levels[j] = levelOf(values[own], type) + shifts[j];
      else if (!Number.isNaN(change)) levels[j] = latest[j];
      if (!Number.isNaN(change)) latest[j] = (Number.isNaN(levels[j]) ? latest[j] : levels[j]) - riseOf(change, type);
    }
    known.push({ row: step, assets, columns, types, levels, shifts });
    if (actions) shiftBy(actions.map(({ asset, factor }) => ({ asset, from: 1, to: factor })));
  }
  return known.reverse();
}

/** The price of the j-th asset as it was sent, or would have been at the time. */
export function priceThen({ row, columns, types, levels, shifts }: KnownRow, j: number): number {
  return row.kind === 'prices' ? (row.values[columns[j]] ?? NaN) : priceOf(levels[j] - shifts[j], types[j]);
}
