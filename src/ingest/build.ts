import { CovariaError, listNames } from '../core/errors.js';
import { rowLabel, type Panel } from '../core/panel.js';
import { buildMatrix, rowView, scaled, submatrix } from '../numerics/matrix.js';
import { range } from '../numerics/vector.js';
import { returnsOf, type Dataset } from './dataset.js';
import type { InlineData, Meaning } from './options.js';
import { screenReturns } from './screen.js';

export function refuseRepeatedNames(assets: readonly string[]): void {
  const seen = new Set<string>();
  const repeated = [...new Set(assets.filter((name) => seen.size === seen.add(name).size))];
  if (repeated.length > 0)
    throw new CovariaError('duplicate-asset', `${listNames(repeated)} is named more than once.`, { assets: repeated });
}

/** Sorts rows by date. A date may repeat only with the same values. */
function sortByDate(table: Panel, notes: string[]): Panel {
  const { dates, values } = table;
  if (!dates || dates.every((date, t) => t === 0 || dates[t - 1] < date)) return table;
  const sorted = range(dates.length).sort((s, t) => Number(dates[s] > dates[t]) - Number(dates[s] < dates[t]));
  const kept = sorted.filter((t, k) => {
    if (k === 0 || dates[sorted[k - 1]] !== dates[t]) return true;
    const earlier = rowView(values, sorted[k - 1]);
    if (rowView(values, t).every((value, j) => Object.is(value, earlier[j]))) return false;
    throw new CovariaError('duplicate-date', `${dates[t]} appears twice with different values. Keep one of the rows.`);
  });
  if (sorted.some((t, k) => t !== k)) notes.push('The rows were sorted by date.');
  if (kept.length < sorted.length) notes.push(`${sorted.length - kept.length} repeated rows were dropped.`);
  return { ...table, dates: kept.map((t) => dates[t]), values: submatrix(values, kept, range(values.cols)) };
}

function refuseImpossible({ assets, dates, values }: Panel, { kind, returns }: Meaning): void {
  if (kind === 'returns' && returns !== 'simple') return;
  const index = values.data.findIndex((value) => (kind === 'prices' ? value <= 0 : value < -1));
  if (index < 0) return;
  const asset = assets[index % values.cols];
  const place = `${listNames([asset])} is ${values.data[index]} at ${rowLabel(dates, Math.floor(index / values.cols))}`;
  const rule =
    kind === 'prices'
      ? 'a price must be above 0. If these are returns, use kind=returns'
      : 'a simple return cannot be below −1. If these are percentages, use unit=percent';
  throw new CovariaError('impossible-value', `${place}, but ${rule}.`, { assets: [asset] });
}

/** The checks and conversions that every table goes through, wherever it came from. */
export function buildDataset(raw: Panel, meaning: Meaning, notes: string[] = []): Dataset {
  const { kind, unit } = meaning;
  refuseRepeatedNames(raw.assets);
  let table = sortByDate(raw, notes);
  if (unit === 'percent') {
    if (kind === 'prices')
      throw new CovariaError('invalid-request', 'unit=percent applies to returns, not prices.', { status: 400 });
    table = { ...table, values: scaled(table.values, 0.01) };
    notes.push('Percent returns were divided by 100.');
  }
  refuseImpossible(table, meaning);
  if (table.values.rows < (kind === 'prices' ? 2 : 1))
    throw new CovariaError('too-few-rows', 'The data give no return: prices need two rows, and returns one.');
  const returns = meaning.returns ?? (kind === 'prices' ? 'log' : null);
  if (kind === 'prices') notes.push(`Prices were turned into ${returns} returns.`);
  const dataset: Dataset = { kind, returns, table, notes, warnings: [] };
  return { ...dataset, warnings: screenReturns(returnsOf(dataset)) };
}

export function datasetFromInline({ assets, dates = null, values, ...meaning }: InlineData): Dataset {
  const ragged = values.findIndex((row) => row.length !== assets.length);
  if (ragged >= 0) {
    const detail = `values[${ragged}] has ${values[ragged].length} entries for ${assets.length} assets. Use null for a missing value.`;
    throw new CovariaError('invalid-request', detail, { status: 400 });
  }
  if (dates && dates.length !== values.length)
    throw new CovariaError('invalid-request', `There are ${dates.length} dates for ${values.length} rows of values.`, {
      status: 400,
    });
  return buildDataset(
    { assets, dates, values: buildMatrix(values.length, assets.length, (t, j) => values[t][j] ?? NaN) },
    meaning,
  );
}
