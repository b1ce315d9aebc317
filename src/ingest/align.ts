// Putting rows in the order of their dates, and several panels on one calendar.
import { CovariaError, listNames } from '../core/errors.js';
import type { Panel } from '../core/panel.js';
import { rowView, submatrix, zeros } from '../numerics/matrix.js';
import { range } from '../numerics/vector.js';
import { requirePanelSize, type Report } from './report.js';

/** A date may repeat only with the same values. */
export function sortByDate(table: Panel, report: Report): Panel {
  const { assets, dates, values } = table;
  if (!dates || dates.every((date, t) => t === 0 || dates[t - 1] < date)) return table;
  const sorted = range(dates.length).sort((s, t) => (dates[s] < dates[t] ? -1 : Number(dates[s] > dates[t])));
  const repeated: string[] = [];
  const kept = sorted.filter((t, k) => {
    if (k === 0 || dates[sorted[k - 1]] !== dates[t]) return true;
    const [earlier, later] = [rowView(values, sorted[k - 1]), rowView(values, t)];
    const differing = assets.filter((_, j) => earlier[j] !== later[j] && !Object.is(earlier[j], later[j]));
    if (differing.length === 0) return (repeated.push(dates[t]), false);
    const detail = `${dates[t]} appears twice with different values for ${listNames(differing)}. Keep one of the rows.`;
    throw new CovariaError('duplicate-date', detail, { assets: differing });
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
  return { assets, dates: kept.map((t) => dates[t]), values: submatrix(values, kept, range(values.cols)) };
}

/** Daily closes carry each market's closing time, and would never meet if those were kept. */
function matchByDay(calendars: string[][], report: Report): string[][] {
  const timed = calendars.filter((dates) => dates.some((date) => date.length > 10));
  if (timed.length === 0) return calendars;
  if (timed.some((dates) => dates.some((date, t) => t > 0 && date.slice(0, 10) === dates[t - 1].slice(0, 10)))) {
    if (timed.length === calendars.length) return calendars;
    throw new CovariaError(
      'incompatible-datasets',
      'Some of the series are daily and others intraday, so their rows cannot be matched.',
    );
  }
  const stamps = new Set(calendars.flat());
  if (new Set([...stamps].map((date) => date.slice(0, 10))).size === stamps.size) return calendars;
  report.note('Each series has one row a day, at its own time, so rows were matched by their day in UTC.');
  return calendars.map((dates) => dates.map((date) => date.slice(0, 10)));
}

/** Dated panels side by side. Where one lacks a date, its values are missing. */
export function alignPanels(parts: readonly Panel[], keep: 'union' | 'intersection', report: Report): Panel {
  const panels = parts.map((part) => sortByDate(part, report));
  const calendars = matchByDay(
    panels.map(({ dates }) => dates as string[]),
    report,
  );
  const counts = new Map<string, number>();
  for (const calendar of calendars) for (const date of calendar) counts.set(date, (counts.get(date) ?? 0) + 1);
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
