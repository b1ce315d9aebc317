// Adjusted prices, compared with a model's by their returns: a vendor rescales past prices, and no return changes.
import type { ReturnType, ReturnTypes } from '../../ingest/dataset.js';
import { UNJOURNALLED } from '../journal/history.js';
import { levelOf, priceOf, priceThen, riseOf, type KnownRow } from '../journal/levels.js';
import type { Restatement } from '../journal/steps.js';
import { typesOf, type LiveModel } from '../model.js';
import type { Known } from './known.js';
import { NOISE, roundingOf, writtenRounding, type Rounding } from './rounding.js';

/** A row for a date that is not after the model's last. */
export interface EarlierRow {
  date: string;
  time: number;
  /** In the order of the model's assets. */
  values: Float64Array;
}

/** A price that was sent, beside the model's for that date. */
export interface Pair {
  sent: EarlierRow;
  known: KnownRow;
  price: number;
  /** The model's level less the price's. */
  offset: number;
}

/** A rescaling by more than this, or by so many deviations of a series of differences, may be one that mends a jump. */
const JUMP = { level: 0.2, deviations: 10 };

/** One asset's prices. */
class Series {
  /** Levels that lie closer than this are the same. */
  readonly noise: number;
  private rounding: Rounding | undefined;

  constructor(
    private readonly rows: readonly EarlierRow[],
    private readonly column: number,
    readonly type: ReturnType | null,
    deviation: number,
  ) {
    const larger = (most: number, { values }: EarlierRow): number => Math.max(most, Math.abs(values[column]) || 0);
    this.noise = NOISE * (type === 'difference' ? rows.reduce(larger, deviation) : 1);
  }

  pair(sent: EarlierRow, known: KnownRow | undefined): Pair | undefined {
    const price = sent.values[this.column];
    const offset = known ? known.levels[this.column] - levelOf(price, this.type) : NaN;
    return known && !Number.isNaN(offset) ? { sent, known, price, offset } : undefined;
  }

  /**
   * Whether a gap between the returns from `a` to `b` is no more than the rounding of all four prices allows. Differences
   * are shifted and never rescaled, so they are not rounded anew.
   */
  isRounding(gap: number, a: Pair, b: Pair): boolean {
    const { column: j, type, noise } = this;
    if (Math.abs(gap) <= 2 * noise) return true;
    if (type === 'difference') return false;
    this.rounding ??= roundingOf(this.rows.map(({ values }) => values[j]).filter(Number.isFinite));
    const { half, least } = this.rounding;
    const [first, second] = [priceThen(a.known, j), priceThen(b.known, j)];
    // A bound below the one that follows, which settles nearly every pair cheaply.
    if (Math.abs(gap) <= least * (1 / a.price + 1 / b.price + 1 / first + 1 / second)) return true;
    const errorsOf = (written: number[], prices: number[] = written): number[] =>
      writtenRounding(written).map((own, k) => {
        const step = Math.max(own, half(prices[k]));
        return step / (prices[k] - step);
      });
    // The model took its return from the first price as it was rescaled by then.
    const rescaled = Math.min(first, Math.exp(a.known.levels[j] - b.known.shifts[j]));
    const errors = [...errorsOf([a.price, b.price]), ...errorsOf([first, second], [rescaled, second])];
    return Math.abs(gap) <= errors.reduce((sum, one) => sum + Math.abs(one), 2 * noise);
  }

  agrees(a: Pair, b: Pair): boolean {
    return this.isRounding(b.offset - a.offset, a, b);
  }
}

export interface Mismatches {
  /** By row and column: the prices to put right, in the scale of their time. */
  prices: Map<EarlierRow, Map<number, number>>;
  /** Where one return alone differs, all prices before it are rescaled, as when a vendor was late with a dividend. */
  shifts: { before: Pair; at: Pair; column: number; to: number }[];
  /** From the model's last prices to the vendor's. */
  restated: Restatement['prices'];
  /** The columns for which no price could be matched. */
  unlinked: number[];
  ignored: number;
}

interface Setting {
  live: LiveModel;
  types: ReturnTypes;
  known: Known;
  /** Whether one price alone that differs is a correction, and not a restatement. */
  correcting: boolean;
}

/** Whether the model should have had a price that it lacks. A fit may have left rows out, and keeps no prices. */
function isHole({ time }: EarlierRow, own: KnownRow | undefined, j: number, { live, known }: Setting): boolean {
  if (own) return own.row.place !== UNJOURNALLED && own.row.kind === 'prices' && own.columns[j] >= 0;
  const { times } = live.digests;
  return (
    time > Math.max(known.begins(), times[0]) && !times.includes(time) && (known.from(time)?.columns[j] ?? -1) >= 0
  );
}

function compareAsset(
  rows: EarlierRow[],
  owns: (KnownRow | undefined)[],
  j: number,
  setting: Setting,
  found: Mismatches,
): void {
  const { known, live, types } = setting;
  const series = new Series(rows, j, types[j], live.snapshot.scales[j]);
  const { type, noise } = series;
  const pairs = rows.map((sent, k) => series.pair(sent, owns[k]));
  const correct = (sent: EarlierRow, offset: number): void => {
    const rise = offset - (known.from(sent.time) as KnownRow).shifts[j];
    const price = Math.abs(rise) < NOISE * noise ? sent.values[j] : priceOf(levelOf(sent.values[j], type) + rise, type);
    found.prices.set(sent, (found.prices.get(sent) ?? new Map<number, number>()).set(j, price));
  };
  const holes: EarlierRow[] = [];
  let base: Pair | undefined;
  let previous = NaN;
  pairs.forEach((pair, k) => {
    const price = rows[k].values[j];
    if (Number.isNaN(price)) return;
    const rise = levelOf(price, type) - previous;
    previous = levelOf(price, type);
    if (!pair) {
      if (!isHole(rows[k], owns[k], j, setting)) found.ignored++;
      else if (base) correct(rows[k], base.offset);
      else holes.push(rows[k]);
      return;
    }
    const { row, columns } = pair.known;
    const change = riseOf(row.returns?.[columns[j]] ?? NaN, type);
    // A first price has no return to compare. A fit's return may follow a row that it left out.
    const differs = base && !(row.returns && Number.isNaN(change)) && !series.agrees(base, pair);
    if (base && differs && !(row.place === UNJOURNALLED && series.isRounding(change - rise, base, pair))) {
      const next = pairs.slice(k + 1).find(Boolean);
      if (!(next ? series.agrees(pair, next) : Math.abs(pair.offset) <= noise)) return correct(rows[k], base.offset);
      const to = priceOf(levelOf(priceThen(base.known, j), type) + pair.offset - base.offset, type);
      found.shifts.push({ before: base, at: pair, column: j, to });
    }
    for (const hole of holes.splice(0)) correct(hole, pair.offset);
    base = pair;
  });
  for (const hole of holes) correct(hole, 0);
  if (!base) return void found.unlinked.push(j);
  if (Math.abs(base.offset) <= noise) return;
  if (setting.correcting && pairs.filter(Boolean).length === 1) return correct(base.sent, 0);
  const { levels, shifts } = base.known;
  const from = shifts[j] === 0 ? priceThen(base.known, j) : priceOf(levels[j], type);
  found.restated.push({ asset: live.snapshot.assets[j], from, to: base.price });
}

export function compareReturns(rows: EarlierRow[], setting: Setting): Mismatches {
  const found: Mismatches = { prices: new Map(), shifts: [], restated: [], unlinked: [], ignored: 0 };
  const owns = rows.map(({ time }) => setting.known.at(time));
  setting.live.snapshot.assets.forEach((_, j) => compareAsset(rows, owns, j, setting, found));
  return found;
}

/** The assets whose first two prices differ from the model's by one factor, unless that mends a jump. */
export function seemRestated(rows: EarlierRow[], live: LiveModel, known: Known): string[] {
  const [{ assets, scales }, types] = [live.snapshot, typesOf(live)];
  const owns = rows.map(({ time }) => known.at(time));
  return assets.filter((_, j) => {
    const series = new Series(rows, j, types[j], scales[j]);
    const pairs: Pair[] = [];
    for (let k = 0; k < rows.length && pairs.length < 2; k++)
      pairs.push(...[series.pair(rows[k], owns[k]) ?? []].flat());
    if (pairs.length < 2) return false;
    const [first, second] = pairs.map(({ offset, known: { shifts } }) => shifts[j] - offset);
    const { row, columns } = pairs[0].known;
    const jump = riseOf(row.returns?.[columns[j]] ?? 0, types[j]);
    const large = Math.abs(first) > (types[j] === 'difference' ? JUMP.deviations * scales[j] : JUMP.level);
    const mends = large && Math.abs(jump + first) < Math.abs(jump) / 2;
    const differ = Math.min(Math.abs(first), Math.abs(second)) > series.noise && first * second > 0;
    return differ && !mends && series.isRounding(second - first, pairs[0], pairs[1]);
  });
}
