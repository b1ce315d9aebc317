import { option, say, type Text } from '../core/advice.js';
import { codedError, listNames } from '../core/errors.js';
import { rowLabel, type Panel } from '../core/panel.js';
import { buildMatrix, column } from '../numerics/matrix.js';
import { realign, sortByDate } from './align.js';
import type { ZonedPanel } from './calendar/match.js';
import { resample } from './calendar/resample.js';
import { dropClosedDays } from './calendar/weekends.js';
import { ASSUMED_SIMPLE, leastValue, outlineOf, returnsOfAsset, type Dataset } from './dataset.js';
import { bridgeGapsInPlace, dropEmptyRows } from './gaps.js';
import { DEFAULT_MAX_GAP, type InlineData, type Meaning } from './options.js';
import { badOption, Report, requirePanelSize } from './report.js';
import { reviewDataset, sparseAssets } from './review.js';
import { screenReturns, wanders } from './screen.js';

export function refuseRepeatedNames(assets: readonly string[], advice: Text = ''): void {
  const seen = new Set<string>();
  const repeated = [...new Set(assets.filter((name) => seen.size === seen.add(name).size))];
  if (repeated.length > 0)
    throw codedError('duplicate-asset', say`${listNames(repeated)} is named more than once.${advice}`, {
      assets: repeated,
    });
}

/** What a series with a price of 0 or less is likely to be, and the option that reads it so. */
function adviceOnPrices(series: Float64Array): Text {
  const levels = say`If these are yields or spreads, use ${option('returns', 'difference')}`;
  if (!series.some((value) => value < 0))
    return say`If 0 stands for no price, use ${option('missing', '0')}. ${levels}`;
  return wanders(series) ? levels : say`If these are returns, use ${option('kind', 'returns')}. ${levels}`;
}

function refuseImpossible({ assets, dates, values }: Panel, { kind, returns }: Meaning): void {
  const { data } = values;
  const least = leastValue(kind, returns);
  if (least === -Infinity) return;
  let index = 0;
  while (index < data.length && !(data[index] < least)) index++;
  if (index === data.length) return;
  const asset = assets[index % values.cols];
  const place = `${listNames([asset])} is ${values.data[index]} at ${rowLabel(dates, Math.floor(index / values.cols))}`;
  const rule =
    kind === 'prices'
      ? say`a price must be above 0. ${adviceOnPrices(column(values, index % values.cols))}`
      : say`a simple return cannot be below −1. If these are percentages, use ${option('unit', 'percent')}`;
  throw codedError('impossible-value', say`${place}, but ${rule}.`, { assets: [asset] });
}

function finiteReturns(dataset: Dataset, j: number): Float64Array {
  const series = returnsOfAsset(dataset, j);
  const row = Math.max(series.indexOf(Infinity), series.indexOf(-Infinity));
  if (row < 0) return series;
  const assets = [dataset.table.assets[j]];
  const detail = `The return of ${listNames(assets)} at ${rowLabel(outlineOf(dataset).dates, row)} is too large to hold.`;
  throw codedError('impossible-value', detail, { assets });
}

/** The checks and conversions that every table goes through, wherever it came from. It takes over the table's values. */
export function buildDataset(raw: ZonedPanel, meaning: Meaning, report: Report = new Report()): Dataset {
  const { kind, unit, frequency, maxGap = DEFAULT_MAX_GAP } = meaning;
  if (frequency && kind !== 'prices')
    badOption(say`${option('frequency')} resamples prices. Send prices, or returns of that frequency.`);
  requirePanelSize(raw.values.rows, raw.values.cols);
  refuseRepeatedNames(raw.assets);
  let table = sortByDate(raw, report);
  if (unit === 'percent') {
    if (kind === 'prices' && meaning.returns !== 'difference')
      badOption(
        say`${option('unit', 'percent')} applies to returns, and to yields with ${option('returns', 'difference')}, but not to prices.`,
      );
    const { data } = table.values;
    for (let k = 0; k < data.length; k++) data[k] *= 0.01;
    report.note(`Percent ${kind === 'prices' ? 'levels' : 'returns'} were divided by 100.`);
  }
  refuseImpossible(table, meaning);
  const returns = meaning.returns ?? (kind === 'prices' ? 'log' : null);
  table = realign(table, report);
  const { utcOffset } = table.dates?.[0]?.length === 10 ? {} : raw;
  if (maxGap > 0) table = dropClosedDays(table, { kind, returns }, report);
  if (frequency) table = resample({ ...table, utcOffset }, frequency, report);
  report.warnings.push(...sparseAssets(table));
  let carried: Uint32Array | undefined;
  if (kind === 'prices') {
    table = dropEmptyRows(table, report);
    carried = bridgeGapsInPlace(table, maxGap, report);
    report.note(
      returns === 'difference'
        ? 'Levels were turned into their differences.'
        : `Prices were turned into ${returns} returns.`,
    );
  }
  if (returns === null) report.note(ASSUMED_SIMPLE);
  if (table.values.rows < (kind === 'prices' ? 2 : 1))
    throw codedError('too-few-rows', 'The data give no return: prices need two rows, and returns one.');
  const dataset: Dataset = {
    kind,
    returns,
    table: { assets: table.assets, dates: table.dates, values: table.values },
    ...(carried && { carried }),
    ...(utcOffset && { utcOffset }),
    ...(meaning.label && { label: meaning.label }),
    notes: report.notes,
    warnings: [],
  };
  const doubts = screenReturns(outlineOf(dataset), (j) => finiteReturns(dataset, j), dataset);
  return { ...dataset, warnings: [...report.warnings, ...doubts, ...reviewDataset(dataset)] };
}

export function datasetFromInline({ assets, dates = null, values, ...meaning }: InlineData): Dataset {
  const ragged = values.findIndex((row) => row.length !== assets.length);
  if (ragged >= 0) {
    const detail = `values[${ragged}] has ${values[ragged].length} entries for ${assets.length} assets. Use null for a missing value.`;
    throw codedError('invalid-request', detail);
  }
  if (dates && dates.length !== values.length)
    throw codedError('invalid-request', `There are ${dates.length} dates for ${values.length} rows of values.`);
  return buildDataset(
    { assets, dates, values: buildMatrix(values.length, assets.length, (t, j) => values[t][j] ?? NaN) },
    meaning,
  );
}
