// Warnings about returns that are possible, but more likely a fault in the data.
import { option, say } from '../core/advice.js';
import { listNames, warning, type Warning } from '../core/errors.js';
import { rowLabel, type Panel } from '../core/panel.js';
import {
  FEWEST_MOVES,
  isJump,
  judgeJump,
  marketColumns,
  SPLIT_SIZE,
  STALE_RUN,
  undoes,
  type Provenance,
} from './moves.js';
import type { Dataset, ReturnType } from './dataset.js';
import { quantile } from '../numerics/vector.js';

const STALE_SHARE = 0.5;
/** A typical move of this size is more likely in percent. */
const PERCENT_SPREAD = 0.25;

interface Profile {
  series: Float64Array;
  type: ReturnType | null;
  present: number;
  zeros: number;
  least: number;
  /** The row at which the price first sticks for long, or −1. */
  staleFrom: number;
  /** The median size of a move, scaled to a normal's standard deviation. */
  spread: number;
  /** The rows of the moves beyond `SPLIT_SIZE` spreads, largest first. */
  jumps: number[];
  /** Equal for equal series. */
  checksum: number;
}

/** Room for the sizes of one series' moves. */
let sizes = new Float64Array();

function profileOf(series: Float64Array, type: ReturnType | null): Profile {
  let [moves, zeros, run, staleFrom, least, largest, checksum, lastMove] = [0, 0, 0, -1, Infinity, 0, 0, 0];
  if (sizes.length < series.length) sizes = new Float64Array(series.length);
  for (let t = 0; t < series.length; t++) {
    const value = series[t];
    run = value === 0 || undoes(value, lastMove, type) ? run + 1 : 0;
    if (run === STALE_RUN && staleFrom < 0) staleFrom = t + 1 - run;
    if (Number.isNaN(value)) continue;
    if (value === 0) zeros++;
    else {
      lastMove = value;
      largest = Math.max(largest, (sizes[moves++] = Math.abs(value)));
    }
    if (value < least) least = value;
    checksum += value * (t + 1);
  }
  // A few hundred moves tell the median well enough.
  const step = Math.ceil(moves / 500);
  const count = step && Math.floor(moves / step);
  for (let k = 1; k < count; k++) sizes[k] = sizes[k * step];
  const spread = count && quantile(sizes.subarray(0, count), (count >> 1) / Math.max(count - 1, 1)) / 0.6745;
  const jumps: number[] = [];
  if (moves >= FEWEST_MOVES.split && largest > SPLIT_SIZE * spread)
    for (let t = 0; t < series.length; t++) if (Math.abs(series[t]) > SPLIT_SIZE * spread) jumps.push(t);
  jumps.sort((s, t) => Math.abs(series[t]) - Math.abs(series[s]));
  return { series, type, present: moves + zeros, zeros, least, staleFrom, spread, jumps, checksum };
}

/** Whether a series moves like a level, each value close to the last: von Neumann's ratio is 2 for returns, and near 0. */
export function wanders(series: Float64Array): boolean {
  let [count, first, last, total, squares, steps] = [0, 0, 0, 0, 0, 0];
  for (let t = 0; t < series.length; t++) {
    if (Number.isNaN(series[t])) continue;
    if (count++ === 0) first = series[t];
    const value = series[t] - first;
    total += value;
    squares += value * value;
    steps += (value - last) * (value - last);
    last = value;
  }
  return count >= 20 && steps < 0.25 * (squares - (total * total) / count);
}

const LEADS = {
  'prices-as-returns': say`These returns are never negative or move like levels, so they may be prices (${option('kind', 'prices')}) or yields (${option('kind', 'prices')} with ${option('returns', 'difference')})`,
  'percent-as-decimal': say`Typical moves are so large that the returns may be in percent (${option('unit', 'percent')})`,
  'below-minus-one': 'Returns below −1, which only log returns can be',
  'likely-split': 'Moves that look like unadjusted splits; use adjusted prices',
  spike: 'Extreme returns, which may be bad prices or unadjusted splits',
  'stale-prices': 'Prices that stand still or between two ticks, and may be stale',
  'identical-assets': 'Assets with exactly the same returns',
};
type Findings = Partial<Record<keyof typeof LEADS, string>>;

export const isScreening = (found: Warning<string>): found is Warning => Object.hasOwn(LEADS, found.code);

function examine(profile: Profile, dates: Panel['dates'], kind: Dataset['kind'], others: () => Profile[]): Findings {
  const { series, type, present, zeros, least, staleFrom, spread, jumps } = profile;
  const at = (t: number): string => `${series[t].toPrecision(3)} at ${rowLabel(dates, t)}`;
  const findings: Findings = {};
  if (kind === 'returns') {
    if (present >= 2 && least > (present >= 20 ? 0 : 0.5) && (spread > 0.02 || present >= 100))
      findings['prices-as-returns'] = `from ${at(series.findIndex((value) => value > 0))}`;
    else if (present >= 5 && spread > PERCENT_SPREAD && type !== 'difference')
      findings['percent-as-decimal'] = `about ${spread.toPrecision(2)}`;
    else if (least < -1 && type === null) findings['below-minus-one'] = at(series.indexOf(least));
  }
  const splits: string[] = [];
  for (const t of jumps.slice(0, 50)) {
    if (!isJump(series[t], spread)) break;
    const around = [...series.subarray(Math.max(0, t - 3), t), ...series.subarray(t + 1, t + 4)];
    const market = others().map((other) => ({ change: other.series[t], spread: other.spread }));
    const { split, spike } = judgeJump({ change: series[t], spread }, around, market, type);
    if (split) splits.push(`${split} at ${rowLabel(dates, t)}`);
    else if (spike && present - zeros >= FEWEST_MOVES.spike) findings.spike ??= at(t);
  }
  if (splits.length > 0) findings['likely-split'] = splits.slice(0, 3).join(' and ');
  if (staleFrom >= 0) findings['stale-prices'] = `${STALE_RUN} or more in a row from ${rowLabel(dates, staleFrom)}`;
  else if (present >= STALE_RUN && zeros > STALE_SHARE * present)
    findings['stale-prices'] =
      `${Math.round((100 * zeros) / present)}% of all from ${rowLabel(dates, series.indexOf(0))}`;
  return findings;
}

/** `seriesOf` gives the returns of the j-th asset. */
export function screenReturns(
  { assets, dates }: Pick<Panel, 'assets' | 'dates'>,
  seriesOf: (j: number) => Float64Array,
  { kind, types }: Provenance,
): Warning[] {
  const byChecksum = new Map<number, number>();
  const markets = new Map<ReturnType | null, [number, Profile][]>();
  const othersThan = (j: number): Profile[] => {
    const type = types[j];
    const market = markets.get(type) ?? marketColumns(types, type).map((k) => [k, profileOf(seriesOf(k), type)]);
    markets.set(type, market);
    return market.filter(([k]) => k !== j).map(([, profile]) => profile);
  };
  const examined = assets.map((asset, j) => {
    const profile = profileOf(seriesOf(j), types[j]);
    const findings = examine(profile, dates, kind, () => othersThan(j));
    const twin = byChecksum.get(profile.checksum);
    if (twin === undefined) byChecksum.set(profile.checksum, j);
    else if (
      profile.spread > 0 &&
      profile.present >= 5 &&
      seriesOf(twin).every((value, t) => Object.is(value, profile.series[t]))
    )
      findings['identical-assets'] = `repeats ${listNames([assets[twin]])}`;
    return { asset, findings, level: kind === 'returns' && wanders(profile.series) };
  });
  // One series that wanders among returns is the risk-free rate.
  const levels = examined.filter(({ level }) => level);
  if (2 * levels.length > examined.length)
    for (const { findings } of levels) {
      findings['prices-as-returns'] ??= 'stays close to its last value';
      delete findings['percent-as-decimal'];
    }
  return (Object.keys(LEADS) as (keyof Findings)[]).flatMap((code) => {
    const found = examined.filter(({ findings }) => findings[code]);
    if (found.length === 0) return [];
    const shown = found.slice(0, 8).map(({ asset, findings }) => `${listNames([asset])} ${findings[code]}`);
    const more = found.length > shown.length ? ` and ${found.length - shown.length} more` : '';
    const assets = found.map(({ asset }) => asset);
    return [warning(code, say`${LEADS[code]}: ${shown.join(', ')}${more}.`, assets)];
  });
}
