// How columns of numbers behave, judged on a sample of steps from one date to the next. Names play no part here.
import { quantile, range } from '../../numerics/vector.js';
import { parseNumber } from '../cells/numbers.js';
import { markShownBy } from '../cells/values.js';
import type { Cell } from '../grid.js';
import type { ReadOptions } from '../options.js';
import type { Roles } from './columns.js';
import type { Sheet } from './sheet.js';

const MOST_STEPS = 400;
const MOST_ASSETS = 8;
/** Fewer steps show no pattern. */
export const FEW_STEPS = 8;
/** No price moves by more than this in a typical step, and most volumes do. */
const CALM = 0.15;

/** A column's values before and after each step; NaN where it has none. */
export interface ValuePairs {
  before: number[];
  after: number[];
}

export interface Sample {
  of(column: number): ValuePairs;
  /** For each asset of a long file, or the one of another, its first and its last step. */
  spans: [number, number][];
}

/** The rows before and after each step. */
interface Plan extends Pick<Sample, 'spans'> {
  steps: [number, number][];
}

export const median = (values: readonly number[]): number => quantile(values.filter(Number.isFinite), 0.5);
export const countSteps = ({ before, after }: ValuePairs): number =>
  after.filter((value, k) => value - before[k] < Infinity).length;

/** The rows of some assets, each in the order of time. */
function histories({ grid, rows }: Sheet, { asset }: Roles, dates: string[] | undefined): number[][] {
  const groups = new Map<Cell, number[]>();
  for (let t = 0; t < Math.min(rows.length, asset === undefined ? Infinity : 300_000); t++) {
    const label = asset === undefined ? '' : grid.cell(rows[t], asset);
    if (dates?.[t] !== '' && !groups.get(label)?.push(t)) groups.set(label, [t]);
  }
  const longest = [...groups.values()].sort((a, b) => b.length - a.length).slice(0, MOST_ASSETS);
  return dates ? longest.map((group) => group.sort((s, t) => (dates[s] < dates[t] ? -1 : 1))) : longest;
}

/** Nothing is read until a column is asked for. The steps are spread evenly, from the first to the last. */
export function sampleSteps(sheet: Sheet, roles: Roles, { decimal }: ReadOptions): Sample {
  const { grid, rows } = sheet;
  const plans = new Map<number, Plan>();
  const planOf = (block: number): Plan => {
    const known = plans.get(block);
    if (known) return known;
    const plan: Plan = { steps: [], spans: [] };
    const groups = histories(sheet, roles, roles.dates[block]?.dates).filter(({ length }) => length > 1);
    for (const group of groups) {
      const count = Math.min(group.length - 1, Math.ceil(MOST_STEPS / groups.length));
      plan.spans.push([plan.steps.length, plan.steps.length + count - 1]);
      for (const k of range(count)) {
        const t = Math.round((k * (group.length - 2)) / Math.max(1, count - 1));
        plan.steps.push([rows[group[t]], rows[group[t + 1]]]);
      }
    }
    return (plans.set(block, plan), plan);
  };
  let mark = decimal;
  const columns = new Map<number, ValuePairs>();
  const read = (column: number): ValuePairs => {
    const own = (mark ??= markShownBy(grid, rows, roles.numeric) ?? 'point');
    const { steps } = planOf(
      Math.max(
        0,
        roles.dates.findLastIndex((block) => block.column < column),
      ),
    );
    const [before, after] = [0, 1].map((side) =>
      steps
        .map((step) => grid.cell(step[side], column))
        .map((cell) => (typeof cell === 'number' ? cell : parseNumber(cell, own))),
    );
    return { before, after };
  };
  return {
    of: (column) => columns.get(column) ?? (columns.set(column, read(column)).get(column) as ValuePairs),
    get spans() {
      return planOf(0).spans;
    },
  };
}

const valuesOf = ({ before, after }: ValuePairs): number[] =>
  [before[0], ...after].filter((value) => !Number.isNaN(value));
const isPositive = (steps: ValuePairs): boolean => quantile(valuesOf(steps), 0.1) > 0;
const changesOf = ({ before, after }: ValuePairs): number[] =>
  after.map((value, k) => value - before[k]).filter(Number.isFinite);
export const areWhole = (steps: ValuePairs): boolean => valuesOf(steps).every(Number.isInteger);

function logOf({ before, after }: ValuePairs): ValuePairs {
  return { before: before.map(Math.log), after: after.map(Math.log) };
}

/** The median size of the changes that are not zero. */
export const moveOf = (steps: ValuePairs): number => median(changesOf(steps).filter(Boolean).map(Math.abs));
export const relativeMoveOf = (steps: ValuePairs): number => moveOf(logOf(steps));

/** How far values lie from their median, in median changes: about 0.7 for noise, and 0.4 √n for a random walk. */
function roaming(steps: ValuePairs): number {
  const centre = median(steps.after);
  return median(steps.after.map((value) => Math.abs(value - centre))) / moveOf(steps);
}

/** The gap between two columns and the move of the first, in logarithms unless they are yields that reach zero. */
function gapBetween(a: ValuePairs, b: ValuePairs): { gap: ValuePairs; move: number; relative: boolean } {
  const relative = isPositive(a) && isPositive(b);
  const [x, y] = relative ? [logOf(a), logOf(b)] : [a, b];
  const gap = {
    before: x.before.map((value, k) => value - y.before[k]),
    after: x.after.map((value, k) => value - y.after[k]),
  };
  return { gap, move: moveOf(x), relative };
}

/** Whether two columns stay side by side, as two quotes of one asset do and two assets do not. */
export function areTied(a: ValuePairs, b: ValuePairs): boolean {
  const { gap, move, relative } = gapBetween(a, b);
  const centre = median(gap.after);
  if (!(Math.abs(centre) <= Math.max(5 * move, relative ? 0.1 : 0))) return false;
  return roaming(gap) <= 1.5 || median(gap.after.map((value) => Math.abs(value - centre))) <= move / 2;
}

/** Whether the gap between two columns is no more than noise. That between very similar assets is small, but roams. */
export function differByNoise(a: ValuePairs, b: ValuePairs): boolean {
  return roaming(gapBetween(a, b).gap) <= 1;
}

/** Whether two columns have nearly the same returns, at whatever levels: a close, its adjusted close, the market value. */
export function moveAlike(a: ValuePairs, b: ValuePairs): boolean {
  const { gap, move } = gapBetween(a, b);
  return median(changesOf(gap).map(Math.abs)) <= move / 4;
}

/** Whether a column keeps moving, by small steps from a level. */
export function isLevel(steps: ValuePairs, { returns }: Pick<ReadOptions, 'returns'>): boolean {
  const changes = changesOf(steps);
  if (5 * changes.filter(Boolean).length <= changes.length) return false;
  if (isPositive(steps) && relativeMoveOf(steps) < CALM) return true;
  return returns === 'difference' && roaming(steps) > 1.5;
}

/** Whether a column could be an asset's prices or returns, whichever the file is said to hold. */
export function couldBeAsset(steps: ValuePairs, options: ReadOptions): boolean {
  if (options.kind === 'prices') return isLevel(steps, options);
  const values = valuesOf(steps);
  const signed = values.some((value) => value < 0) && !isPositive(steps);
  return (
    signed ||
    (2 * values.filter(Boolean).length > values.length &&
      !areWhole(steps) &&
      relativeMoveOf(steps) >= CALM &&
      median(values) < 100)
  );
}

/** Whether a column is a price of its own, beside the `close` of an asset. */
export function isAnotherPrice(steps: ValuePairs, close: ValuePairs, options: ReadOptions): boolean {
  if (!isLevel(steps, options) || areTied(close, steps) || moveAlike(close, steps)) return false;
  return (
    countSteps(steps) < 2 * FEW_STEPS || roaming(steps) > 1.2 || !(relativeMoveOf(steps) > 3 * relativeMoveOf(close))
  );
}

/** Whether a column jumps about as a trading volume does. */
export function isVolumeLike(steps: ValuePairs): boolean {
  const large = median(steps.after) >= 1000;
  return (
    countSteps(steps) >= FEW_STEPS &&
    isPositive(steps) &&
    roaming(steps) < 3 &&
    relativeMoveOf(steps) > (areWhole(steps) ? 0.1 : large ? 0.2 : Infinity)
  );
}
