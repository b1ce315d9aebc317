import { option, say } from '../../core/advice.js';
import { codedError } from '../../core/errors.js';
import type { Panel } from '../../core/panel.js';
import { zeros } from '../../numerics/matrix.js';
import { badOption, counted, type Report } from '../report.js';
import type { ZonedPanel } from './match.js';
import { dayNumber, dayText, LENGTHS, periodNumber, spacingOf } from './periods.js';
import { tradingDays } from './trading-days.js';

/** Each asset's last price in each week or month, under the last day that the table has in it. */
export function resample(
  { assets, dates, values, utcOffset }: ZonedPanel,
  frequency: 'weekly' | 'monthly',
  report: Report,
): Panel {
  if (!dates) throw codedError('undated-data', say`The rows are undated, so ${option('frequency')} cannot apply.`);
  const period = frequency === 'weekly' ? 'week' : 'month';
  const days = tradingDays(dates, utcOffset)?.days ?? dates.map(dayNumber);
  if (spacingOf(days) > 1.5 * LENGTHS[period])
    badOption(say`The rows lie more than a ${period} apart, so ${option('frequency', frequency)} cannot apply.`);
  const periods = days.map((day) => periodNumber(day, period));
  const ends = days.filter((_, t) => periods[t] !== periods[t + 1]);
  const { cols, data } = values;
  const last = zeros(ends.length, cols);
  last.data.fill(NaN);
  for (let t = 0, row = 0; t < days.length; t++) {
    for (let j = 0; j < cols; j++)
      if (!Number.isNaN(data[t * cols + j])) last.data[row * cols + j] = data[t * cols + j];
    if (periods[t] !== periods[t + 1]) row++;
  }
  report.note(
    `Of ${counted(days.length, 'row')}, each asset’s last price in each of ${counted(ends.length, period)} was kept.`,
  );
  const [before, end] = ends.slice(-2);
  if (end - before < 0.8 * LENGTHS[period])
    report.note(
      `The last return spans only ${counted(end - before, 'day')}. A job with an earlier last date leaves it out.`,
    );
  return { assets, dates: ends.map(dayText), values: last };
}
