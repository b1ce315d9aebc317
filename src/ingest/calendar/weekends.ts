// Stocks beside coins. A day of the week on which some assets never trade would give them a return of zero every week.
import { listNames } from '../../core/errors.js';
import type { Panel } from '../../core/panel.js';
import { submatrix } from '../../numerics/matrix.js';
import { range } from '../../numerics/vector.js';
import { compound } from '../dataset.js';
import type { Provenance } from '../moves.js';
import { counted, type Report } from '../report.js';
import { dayNumber, weekdayOf } from './periods.js';

const [SUNDAY, FRIDAY, SATURDAY] = [0, 5, 6];
const NAMES: Record<number, string> = { [SUNDAY]: 'Sundays', [FRIDAY]: 'Fridays', [SATURDAY]: 'Saturdays' };

/** For each day of the week, the assets that trade on most other days and never on that one, while others do. */
function closedAssets({ values: { rows, cols, data } }: Panel, days: number[], { kind }: Provenance): number[][] {
  // A price that only repeats the last has been filled in.
  const trades = (k: number): boolean => !Number.isNaN(data[k]) && data[k] !== (kind === 'prices' ? data[k - cols] : 0);
  const open = range(rows).map((t) => range(cols).some((j) => trades(t * cols + j)));
  const weekdays = days.map(weekdayOf);
  const closed = range(7).map((): number[] => []);
  for (const j of range(cols)) {
    let [first, last] = [0, rows - 1];
    while (first < last && Number.isNaN(data[first * cols + j])) first++;
    while (first < last && Number.isNaN(data[last * cols + j])) last--;
    const [chances, traded] = [new Int32Array(7), new Int32Array(7)];
    for (let t = first + 1; t <= last; t++) {
      chances[weekdays[t]] += Number(open[t]);
      traded[weekdays[t]] += Number(trades(t * cols + j));
    }
    const weeks = (days[last] - days[first]) / 7;
    if (traded.filter((count) => count > weeks / 2).length < 4) continue;
    for (const day of [SUNDAY, FRIDAY, SATURDAY])
      if (chances[day] >= Math.max(day === FRIDAY ? 3 : 1, weeks / 2) && traded[day] <= chances[day] / 20)
        closed[day].push(j);
  }
  // One market that rests on Friday does not take that day from many.
  if (3 * closed[FRIDAY].length < cols) closed[FRIDAY] = [];
  return closed;
}

/** Drops those days, so that every asset's Monday return spans the weekend. Returns are compounded into the next row. */
export function dropClosedDays(table: Panel, origin: Provenance, report: Report): Panel {
  const { assets, dates, values } = table;
  if (!dates || values.cols < 2 || dates.some((date, t) => t > 0 && date.startsWith(dates[t - 1].slice(0, 10))))
    return table;
  const days = dates.map(dayNumber);
  if (!days.some((day) => weekdayOf(day) % 6 === 0)) return table;
  const closed = closedAssets(table, days, origin);
  const isDropped = (t: number): boolean => closed[weekdayOf(days[t])].length > 0;
  const kept = range(values.rows).filter((t) => !isDropped(t));
  if (kept.length === values.rows) return table;
  const { cols, data } = values;
  if (origin.kind === 'returns')
    for (const t of range(values.rows - 1).filter(isDropped))
      for (let k = t * cols; k < (t + 1) * cols; k++) {
        if (Number.isNaN(data[k]) || (Number.isNaN(data[k + cols]) && !isDropped(t + 1))) continue;
        data[k + cols] = compound(data[k], data[k + cols] || 0, origin.types[k % cols]);
      }
  const names = listNames([...new Set(closed.flat())].map((j) => assets[j]));
  const when = [FRIDAY, SATURDAY, SUNDAY].flatMap((day) => (closed[day].length > 0 ? NAMES[day] : [])).join(' and ');
  report.note(
    `${counted(values.rows - kept.length, 'row')} dropped for falling on ${when}, when ${names} did not trade. The others’ moves on those days count towards the next. A max gap of 0 keeps every row.`,
  );
  return { assets, dates: kept.map((t) => dates[t]), values: submatrix(values, kept, range(cols)) };
}
