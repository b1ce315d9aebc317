// Finds one asset's open, high, low and close among columns by their values alone, in any language and order.
import { quantile, range } from '../../numerics/vector.js';
import {
  areTied,
  countSteps,
  differByNoise,
  FEW_STEPS,
  median,
  moveAlike,
  moveOf,
  type Sample,
  type ValuePairs,
} from './behaviour.js';

/** A bar's columns stand within this many places of each other. */
const REACH = 5;
/** Vendors' files have a few bars whose close lies outside the range. */
const UNTIDY_SHARE = 0.15;

export interface Bar {
  /** The columns between the low and the high, of which one is the close. */
  inner: number[];
  /** The high and the low. */
  outer: number[];
  /** If the values tell which. */
  close?: number;
}

/** Whether `low` ≤ `inner` ≤ `high` on nearly every row that has a range. */
function liesBetween(low: ValuePairs, inner: ValuePairs, high: ValuePairs): boolean {
  let [rows, outside] = [0, 0];
  const count = (l: number, x: number, h: number): void => {
    if (l === h || Number.isNaN(l + x + h)) return;
    rows++;
    if (x < l || x > h) outside++;
  };
  count(low.before[0], inner.before[0], high.before[0]);
  const steps = high.after.length;
  for (let k = 0; k < steps && outside <= UNTIDY_SHARE * (steps + 1); k++)
    count(low.after[k], inner.after[k], high.after[k]);
  return rows >= 3 && outside <= (rows < 10 ? 0 : UNTIDY_SHARE * rows);
}

/**
 * A day opens near the last close, and closes far from the last open. Gives the median ratio of those two distances, or
 * Infinity unless a sign test puts it below 1 by `sigmas` standard deviations.
 */
function openingGap(open: ValuePairs, close: ValuePairs, sigmas: number): number {
  const near = open.after.map((value, k) => Math.abs(value - close.before[k]));
  const far = close.after.map((value, k) => Math.abs(value - open.before[k]));
  const ratios = near.map((value, k) => Math.min(value / far[k], 1e6)).filter((ratio) => ratio < 1 || ratio > 1);
  const wins = ratios.filter((ratio) => ratio < 1).length;
  return 2 * wins - ratios.length > sigmas * Math.sqrt(ratios.length) ? median(ratios) : Infinity;
}

/** The column that another one opens from, if there is one. */
export function closeAmong(sample: Sample, columns: readonly number[], sigmas: number): number | undefined {
  const gaps = columns.map((close) =>
    Math.min(
      ...columns.map((open) =>
        open !== close && areTied(sample.of(close), sample.of(open))
          ? openingGap(sample.of(open), sample.of(close), sigmas)
          : Infinity,
      ),
    ),
  );
  const least = Math.min(...gaps);
  return least < 0.7 ? columns[gaps.indexOf(least)] : undefined;
}

/** The share of steps on which a column moves to the other half of the range, which an asset between two others seldom does. */
function midpointCrossingRate(low: ValuePairs, inner: ValuePairs, high: ValuePairs): number {
  const half = (side: keyof ValuePairs, k: number): number =>
    Math.sign(2 * inner[side][k] - low[side][k] - high[side][k]);
  const turns = inner.after.map((_, k) => half('before', k) * half('after', k)).filter(Boolean);
  return turns.filter((turn) => turn < 0).length / turns.length;
}

function barWithin(sample: Sample, columns: readonly number[], h: number, l: number): Bar | undefined {
  const [high, low] = [sample.of(columns[h]), sample.of(columns[l])];
  if (!liesBetween(low, low, high)) return undefined;
  const places = range(columns.length).filter(
    (k) => k !== h && k !== l && Math.abs(k - h) <= REACH && liesBetween(low, sample.of(columns[k]), high),
  );
  if (places.length === 0) return undefined;
  const inner = places.map((k) => columns[k]);
  const first = sample.of(inner[0]);
  const steps = countSteps(first);
  const narrow = median(high.after.map((value, k) => value - low.after[k])) < 4 * moveOf(first);
  const tied = steps >= FEW_STEPS && areTied(first, high) && areTied(first, low);
  const crossing = inner.every((column) => midpointCrossingRate(low, sample.of(column), high) >= 0.25);
  // Open, high, low, close; or the open and the close before the high and the low.
  const usual = l === h + 1 && places.includes(h - 1) && (places.includes(h + 2) || places.includes(h - 2));
  const inFront =
    usual &&
    h <= 2 &&
    places[0] === 0 &&
    columns.length <= 12 &&
    narrow &&
    quantile(low.after.filter(Number.isFinite), 0) > 0;
  const outer = [columns[h], columns[l]];
  const noisy =
    tied && crossing && inner.every((column) => [high, low].every((edge) => differByNoise(sample.of(column), edge)));
  // The more columns there are, the likelier it is that some enclose others by chance.
  const enough = FEW_STEPS * (inner.length > 1 ? 2 : 4) * (columns.length > 8 ? 2 : 1);
  if ((inFront && (tied || crossing || steps < FEW_STEPS)) || (noisy && steps >= enough && (narrow || usual)))
    return { inner, outer, close: closeAmong(sample, inner, 2) };
  const close = tied ? closeAmong(sample, inner, 3) : undefined;
  return close === undefined ? undefined : { inner, outer, close };
}

/**
 * Evidence: two columns enclose others on nearly every row, and all stay side by side. Since a few similar assets can do
 * that for a while, the inner ones must also cross the middle of the range, open from each other, or stand in the usual order.
 */
export function findBar(sample: Sample, columns: readonly number[]): Bar | undefined {
  let best: Bar | undefined;
  for (const h of range(columns.length))
    for (let l = Math.max(0, h - REACH); l <= h + REACH && l < columns.length; l++) {
      const bar = l === h ? undefined : barWithin(sample, columns, h, l);
      if (bar && bar.inner.length > (best?.inner.length ?? 0)) best = bar;
    }
  return best;
}

/**
 * Whether a column is the `close` adjusted for dividends and splits. Evidence: the two move alike, but the column gains
 * on the close over time, and they are equal at the end or the start. If it only drifts from the close, it may be.
 */
export function adjusts(sample: Sample, column: number, close: number): 'yes' | 'perhaps' | 'no' {
  const [a, b] = [sample.of(column), sample.of(close)];
  if (!moveAlike(b, a)) return 'no';
  const [before, after] = (['before', 'after'] as const).map((side) =>
    a[side].map((value, k) => Math.log(value / b[side][k])),
  );
  const noise = quantile(
    after.map((value, k) => Math.abs(value - before[k])).filter(Number.isFinite),
    countSteps(a) < FEW_STEPS ? 0 : 0.75,
  );
  for (const [first, last] of sample.spans) {
    const ratios = [before[first], ...after.slice(first, last + 1)].filter(Number.isFinite);
    const [early, late] = [ratios[0], ratios[ratios.length - 1]];
    if (!(Math.abs(late - early) > 5 * noise + 5e-4)) continue;
    const meet = Math.min(Math.abs(early), Math.abs(late)) < 5e-3;
    return meet && late > early ? 'yes' : meet || (late > early && late < 0 && late > -3) ? 'perhaps' : 'no';
  }
  return 'no';
}
