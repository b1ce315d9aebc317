// A forecast for returns that cover other periods than it was made for: those after a holiday or a halt, and sums that
// end early. Taking every period as alike, Cov(i, j) is Σᵢⱼ times the share Kᵢⱼ of the periods that both cover.
import { Forecast } from '../../estimators/contract/model.js';
import { DenseCovariance, FactorCovariance, type Covariance, type Factors } from '../../numerics/covariance.js';
import { buildMatrix, rowView, zeros } from '../../numerics/matrix.js';
import { dot, range } from '../../numerics/vector.js';

/** Each calendar that is kept exactly multiplies the factors, and the cost grows with their square. */
const MOST_EXACT_CALENDARS = 3;

/** Assets whose returns cover the same periods. */
interface Calendar {
  periods: Set<number>;
  members: number[];
}

function groupByCalendar(periodsOf: readonly (readonly number[])[]): Calendar[] {
  const calendars = new Map<string, Calendar>();
  const keys = new Map<readonly number[], string>();
  periodsOf.forEach((periods, i) => {
    const key = keys.get(periods) ?? periods.join();
    keys.set(periods, key);
    const calendar = calendars.get(key) ?? { periods: new Set(periods), members: [] };
    calendar.members.push(i);
    calendars.set(key, calendar);
  });
  return [...calendars.values()].sort((a, b) => b.members.length - a.members.length);
}

/**
 * With K = CC′, (LL′)∘K has the loadings diag(cᵣ)L for each column cᵣ of C. The Cholesky factor C stops after the
 * commonest calendars, and what is left of each variance becomes specific: every variance is exact, and so is every
 * covariance with an asset of those calendars.
 */
function spreadFactors({ loadings, specific }: Factors, calendars: Calendar[], shares: number[][]): Covariance {
  const roots: number[][] = [];
  const left = (a: number, b: number): number => roots.reduce((rest, root) => rest - root[a] * root[b], shares[a][b]);
  calendars.forEach(({ members }, a) => {
    const pivot = left(a, a);
    if (roots.length < MOST_EXACT_CALENDARS && (a === 0 || members.length > 1) && pivot > 1e-9)
      roots.push(calendars.map((_, b) => left(a, b) / Math.sqrt(pivot)));
  });
  const spread = { loadings: zeros(loadings.rows, roots.length * loadings.cols), specific: specific.slice() };
  calendars.forEach(({ members }, a) => {
    for (const i of members) {
      const [own, target] = [rowView(loadings, i), rowView(spread.loadings, i)];
      roots.forEach((root, r) => own.forEach((loading, k) => (target[r * own.length + k] = root[a] * loading)));
      spread.specific[i] = shares[a][a] * specific[i] + Math.max(0, left(a, a)) * dot(own, own);
    }
  });
  return new FactorCovariance(spread);
}

/**
 * The forecast, made for the periods [from, to), of returns that cover others. `periodsOf` has an entry for each of its
 * assets, undefined for those that cover just these.
 */
export function overPeriods(
  forecast: Forecast,
  [from, to]: [number, number],
  periodsOf: readonly (readonly number[] | undefined)[],
): Forecast {
  if (!periodsOf.some(Boolean)) return forecast;
  const { horizon, mean, sigma, degreesOfFreedom, skew } = forecast;
  const usual = range(to - from).map((k) => from + k);
  const calendars = groupByCalendar(periodsOf.map((periods) => periods ?? usual));
  const shares = calendars.map((a) =>
    calendars.map((b) => [...a.periods].filter((period) => b.periods.has(period)).length / usual.length),
  );
  const calendarOf = new Int32Array(sigma.size);
  calendars.forEach(({ members }, a) => members.forEach((i) => (calendarOf[i] = a)));
  const share = (i: number, j: number): number => shares[calendarOf[i]][calendarOf[j]];
  const scaleEntries = (): Covariance => {
    const { cols, data } = sigma.dense();
    return new DenseCovariance(buildMatrix(cols, cols, (i, j) => data[i * cols + j] * share(i, j)));
  };
  const covered = calendars.map(({ periods }) => usual.filter((period) => periods.has(period)).length / usual.length);
  return new Forecast(
    horizon,
    mean.map((value, i) => value * share(i, i)),
    sigma.factors ? spreadFactors(sigma.factors, calendars, shares) : scaleEntries(),
    degreesOfFreedom,
    skew?.map((value, i) => value * covered[calendarOf[i]]),
  );
}
