// When each asset has values and when it jumps, learnt row by row, to tell what has stopped and what is unusual.
import { selectValues } from '../numerics/vector.js';
import { ENDED_AFTER } from './complete.js';
import { FEWEST_MOVES } from './moves.js';
import type { Doubt, Watch } from './watch.js';

/** A row is compared with the third worst of so many before it, since a few of those may be faulty too. */
const [USUAL_AMONG, WORST] = [250, 3];
/** In spreads. A monthly roll comes 18 to 24 rows after the last, and is named once it has led other jumps by five. */
const JUMP = 3;
const ROLL = { soonest: 18, latest: 24, named: 5, most: 8 };

const LISTS = ['seen', 'idle', 'usualIdle', 'valuedAt', 'movedAt', 'sinceJump', 'rolls'] as const;
type Lists = Record<(typeof LISTS)[number], Float64Array>;

/**
 * Plain data. For each asset: 1 once it has had a value; the rows since its last, and how many there usually are; the
 * times of its last value and of its last real move; the rows since its last jump, and its count of monthly ones.
 */
export interface Rhythm extends Lists {
  /** For each of the latest rows, how many assets that were trading had no value. */
  lacked: number[];
  /** How many values of the last row were for other assets. */
  ignored?: number;
}

const listsOf = (make: (name: keyof Lists) => Float64Array): Lists =>
  Object.fromEntries(LISTS.map((name) => [name, make(name)])) as Lists;

export function startRhythm(assets: number): Rhythm {
  return { ...listsOf(() => new Float64Array(assets)), lacked: [] };
}

/** For the assets at these positions, with −1 for a new one. */
export function selectRhythm(rhythm: Rhythm, columns: number[]): Rhythm {
  return { ...rhythm, ...listsOf((name) => selectValues(rhythm[name], columns)) };
}

/** An asset that is priced once a month has not stopped after a week without a price. */
export const hasStopped = ({ idle, usualIdle }: Rhythm, j: number): boolean =>
  idle[j] > ENDED_AFTER + 2 * Math.floor(usualIdle[j]);

const isUnusual = (count: number, usual: number): boolean => count > 1.5 * usual + 2;

function doubtCounts(rhythm: Rhythm, lacked: number, trading: number, ignored: number | undefined): Doubt[] {
  const doubts: Doubt[] = [];
  if (lacked > 0) {
    const usual = rhythm.lacked.toSorted((a, b) => b - a)[WORST - 1] ?? 0;
    if (isUnusual(lacked, usual))
      doubts.push({ code: 'thin-row', detail: `${lacked} of ${trading} lacking, where up to ${usual} is usual` });
  }
  if (ignored !== undefined && isUnusual(ignored, rhythm.ignored ?? Infinity))
    doubts.push({ code: 'thin-row', detail: `${ignored} for other assets, after ${rhythm.ignored} in the row before` });
  rhythm.lacked = [...rhythm.lacked.slice(1 - USUAL_AMONG), lacked];
  rhythm.ignored = ignored;
  return doubts;
}

/** After a jump. One that comes two months after the last may follow a roll that was too small to see. */
function isRoll({ sinceJump, rolls }: Rhythm, j: number): boolean {
  const within = (months: number): boolean =>
    sinceJump[j] >= months * ROLL.soonest && sinceJump[j] <= months * ROLL.latest;
  const onTime = within(1);
  if (!within(2)) rolls[j] = Math.max(0, Math.min(ROLL.most, rolls[j] + (onTime ? 1 : -1)));
  sinceJump[j] = 0;
  return onTime && rolls[j] >= ROLL.named;
}

interface Observed {
  date: string | null;
  /** As sent, and as returns. */
  values: Float64Array;
  returns: Float64Array;
  fitted?: boolean;
  ignored?: number;
}

/** What is unusual in a row that `watch` has just taken in. */
export function followRhythm(rhythm: Rhythm, watch: Watch, row: Observed): Doubt[] {
  const { seen, idle, usualIdle, valuedAt, movedAt, sinceJump } = rhythm;
  const { values, returns } = row;
  const time = Date.parse(row.date ?? '');
  const doubts: Doubt[] = [];
  let [lacked, trading] = [0, 0];
  for (let j = 0; j < values.length; j++) {
    const expected = seen[j] > 0 && !hasStopped(rhythm, j);
    if (expected) trading++;
    sinceJump[j]++;
    if (Number.isNaN(values[j])) {
      if (expected) lacked++;
      idle[j]++;
      continue;
    }
    // One long hole counts for little.
    if (seen[j] > 0) usualIdle[j] += (Math.min(idle[j], ENDED_AFTER + 2 * usualIdle[j]) - usualIdle[j]) / 3;
    seen[j] = 1;
    idle[j] = 0;
    valuedAt[j] = time;
    if (watch.zeros[j] === 0) movedAt[j] = time;
    const jumps = watch.moves[j] >= FEWEST_MOVES.spike && Math.abs(returns[j]) > JUMP * watch.spreads[j];
    if (jumps && isRoll(rhythm, j)) doubts.push({ code: 'recurring-jumps', column: j });
  }
  const counts = doubtCounts(rhythm, lacked, trading, row.fitted ? undefined : (row.ignored ?? 0));
  return row.fitted ? doubts : [...doubts, ...counts];
}
