// Putting rows in the order of their dates, and several panels on one calendar.
import { option, say } from '../core/advice.js';
import { codedError, listNames } from '../core/errors.js';
import type { Panel } from '../core/panel.js';
import { rowView, submatrix, zeros } from '../numerics/matrix.js';
import { range } from '../numerics/vector.js';
import { matchDates, type ZonedPanel } from './calendar/match.js';
import { DAY } from './cells/written-dates.js';
import { requirePanelSize, type Report } from './report.js';

/** A date may repeat only with the same values. */
export function sortByDate(table: ZonedPanel, report: Report): ZonedPanel {
  const { assets, dates, values } = table;
  if (!dates || dates.every((date, t) => t === 0 || dates[t - 1] < date)) return table;
  const sorted = range(dates.length).sort((s, t) => (dates[s] < dates[t] ? -1 : Number(dates[s] > dates[t])));
  const repeated: string[] = [];
  const kept = sorted.filter((t, k) => {
    if (k === 0 || dates[sorted[k - 1]] !== dates[t]) return true;
    const [earlier, later] = [rowView(values, sorted[k - 1]), rowView(values, t)];
    const differing = assets.filter((_, j) => earlier[j] !== later[j] && !Object.is(earlier[j], later[j]));
    if (differing.length === 0) return (repeated.push(dates[t]), false);
    const detail = say`${dates[t]} appears twice with different values for ${listNames(differing)}. Keep one of the rows, or if they belong to different assets, name the column that tells them apart with ${option('assetColumn')}.`;
    throw codedError('duplicate-date', detail, { assets: differing });
  });
  if (sorted.some((t, k) => t !== k)) report.note('The rows were sorted by date.');
  if (repeated.length > 0) {
    report.note('Rows that repeat another exactly were dropped.');
    const earlier = report.warnings.find(({ code }) => code === 'duplicate-rows');
    if (earlier) earlier.assets?.push(...assets);
    else {
      const message = `${listNames(repeated)} came more than once with the same values for ${listNames(assets)}. One row of each was kept.`;
      report.warnings.push({ code: 'duplicate-rows', message, assets: [...assets] });
    }
  }
  return { ...table, dates: kept.map((t) => dates[t]), values: submatrix(values, kept, range(values.cols)) };
}

/** Sorted panels side by side, each row under its date in `calendars`. Where one lacks a date, its values are missing. */
export function sideBySide(
  panels: readonly Panel[],
  calendars: string[][],
  keep: 'union' | 'intersection',
  report: Report,
): Panel {
  const counts = new Map<string, number>();
  for (const calendar of calendars) for (const date of calendar) counts.set(date, (counts.get(date) ?? 0) + 1);
  counts.delete('');
  const dates = [...counts.keys()].filter((date) => keep === 'union' || counts.get(date) === panels.length).sort();
  const assets = panels.flatMap((panel) => panel.assets);
  requirePanelSize(dates.length, assets.length);
  if (dates.length < counts.size)
    report.note(`Of ${counts.size} dates, the ${dates.length} that all series have were kept.`);
  const positions = new Map(dates.map((date, t) => [date, t]));
  const values = zeros(dates.length, assets.length);
  values.data.fill(NaN);
  let offset = 0;
  for (const [
    k,
    {
      values: { cols, data },
    },
  ] of panels.entries()) {
    calendars[k].forEach((date, t) => {
      const row = positions.get(date);
      if (row !== undefined)
        for (let j = 0; j < cols; j++) values.data[row * assets.length + offset + j] = data[t * cols + j];
    });
    offset += cols;
  }
  return { assets, dates, values };
}

/** Dated panels on one calendar, which has the dates of all. */
export function alignPanels(parts: readonly ZonedPanel[], report: Report): Panel {
  const panels = parts.map((part) => sortByDate(part, report));
  return sideBySide(panels, matchDates(panels, report), 'union', report);
}

/** The same for a sorted table that was joined elsewhere by exact stamps, so that its assets take turns in its rows. */
export function realign(table: ZonedPanel, report: Report): ZonedPanel {
  const { assets, dates, values } = table;
  if (!dates || values.cols < 2 || !values.data.some(Number.isNaN)) return table;
  const days = (Date.parse(dates[dates.length - 1]) - Date.parse(dates[0])) / DAY;
  const daily = dates[0].length === 10 && days < 2 * dates.length;
  if (daily || dates.length > values.cols * (days + 3)) return table;
  const parts = assets.map((asset, j) => {
    const rows = range(values.rows).filter((t) => !Number.isNaN(values.data[t * values.cols + j]));
    return { assets: [asset], dates: rows.map((t) => dates[t]), values: submatrix(values, rows, [j]) };
  });
  if (parts.some((part) => part.dates.length === 0) || new Set(dates.map(({ length }) => length)).size > 1)
    return table;
  const calendars = matchDates(parts, report);
  return calendars.every((calendar, j) => calendar === parts[j].dates)
    ? table
    : sideBySide(parts, calendars, 'union', report);
}
