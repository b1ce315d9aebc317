import { option, say, type Text } from '../core/advice.js';
import { codedError, listNames } from '../core/errors.js';
import { rowLabel, type Panel } from '../core/panel.js';
import { buildMatrix, column } from '../numerics/matrix.js';
import { realign, sortByDate } from './align.js';
import type { ZonedPanel } from './calendar/match.js';
import { resample } from './calendar/resample.js';
import { dropClosedDays } from './calendar/weekends.js';
import {
  ASSUMED_SIMPLE,
  leastValue,
  outlineOf,
  returnsOfAsset,
  typedAs,
  type Dataset,
  type ReturnType,
} from './dataset.js';
import { bridgeGapsInPlace, dropEmptyRows } from './gaps.js';
import { DEFAULT_MAX_GAP, type InlineData, type Meaning } from './options.js';
import { badOption, Report, requirePanelSize } from './report.js';
import { reviewDataset, sparseAssets } from './review.js';
import { screenReturns, wanders } from './screen.js';
import { originOf, type Provenance } from './moves.js';

export function refuseRepeatedNames(assets: readonly string[], advice: Text = ''): void {
  const seen = new Set<string>();
  const repeated = [...new Set(assets.filter((name) => seen.size === seen.add(name).size))];
  if (repeated.length > 0)
    throw codedError('duplicate-asset', say`${listNames(repeated)} is named more than once.${advice}`, {
      assets: repeated,
    });
}

export function requireSeries(wanted: readonly string[], assets: readonly string[]): void {
  const known = new Set(assets);
  const unknown = wanted.filter((name) => !known.has(name));
  if (unknown.length > 0)
    throw codedError('unknown-asset', `The data have no ${listNames(unknown)}. They have ${listNames(assets)}.`, {
      assets: unknown,
    });
}

/** What a series with a price of 0 or less is likely to be, and the option that reads it so. */
function adviceOnPrices(series: Float64Array): Text {
  const levels = say`If these are yields or spreads, use ${option('returns', 'difference')}, or among prices name them in ${option('differences')}`;
  if (!series.some((value) => value < 0))
    return say`If 0 stands for no price, use ${option('missing', '0')}. ${levels}`;
  return wanders(series) ? levels : say`If these are returns, use ${option('kind', 'returns')}. ${levels}`;
}

function refuseImpossible({ assets, dates, values }: Panel, { kind, types }: Provenance): void {
  const { cols, data } = values;
  const least = Float64Array.from(types, (type) => leastValue(kind, type));
  let index = 0;
  for (let j = 0; index < data.length && !(data[index] < least[j]); index++) if (++j === cols) j = 0;
  if (index === data.length) return;
  const asset = assets[index % values.cols];
  const place = `${listNames([asset])} is ${values.data[index]} at ${rowLabel(dates, Math.floor(index / values.cols))}`;
  const rule =
    kind === 'prices'
      ? say`a price must be above 0. ${adviceOnPrices(column(values, index % values.cols))}`
      : say`a simple return cannot be below −1. If these are percentages, use ${option('unit', 'percent')}`;
  throw codedError('impossible-value', say`${place}, but ${rule}.`, { assets: [asset] });
}

function finiteReturns(dataset: Dataset, j: number, type: ReturnType | null): Float64Array {
  const series = returnsOfAsset(dataset, j, type);
  const row = Math.max(series.indexOf(Infinity), series.indexOf(-Infinity));
  if (row < 0) return series;
  const assets = [dataset.table.assets[j]];
  const detail = `The return of ${listNames(assets)} at ${rowLabel(outlineOf(dataset).dates, row)} is too large to hold.`;
  throw codedError('impossible-value', detail, { assets });
}

/** Of prices, only the levels of which differences are taken can be in percent. */
function fromPercentInPlace({ values: { cols, data } }: Panel, { kind, types }: Provenance, report: Report): void {
  const factors = types.map((type) => (kind === 'returns' || type === 'difference' ? 0.01 : 1));
  if (!factors.includes(0.01))
    badOption(
      say`${option('unit', 'percent')} applies to returns, and to yields with ${option('returns', 'difference')}, but not to prices.`,
    );
  for (let k = 0; k < data.length; k++) data[k] *= factors[k % cols];
  report.note(`Percent ${kind === 'prices' ? 'levels' : 'returns'} were divided by 100.`);
}

/** The checks and conversions that every table goes through, wherever it came from. It takes over the table's values. */
export function buildDataset(raw: ZonedPanel, meaning: Meaning, report: Report = new Report()): Dataset {
  const { kind, unit, frequency, maxGap = DEFAULT_MAX_GAP } = meaning;
  if (frequency && kind !== 'prices')
    badOption(say`${option('frequency')} resamples prices. Send prices, or returns of that frequency.`);
  requirePanelSize(raw.values.rows, raw.values.cols);
  refuseRepeatedNames(raw.assets);
  let table = sortByDate(raw, report);
  const named = meaning.differences ?? [];
  requireSeries(named, table.assets);
  const typed = typedAs(
    { returns: meaning.returns ?? (kind === 'prices' ? 'log' : null), differences: named },
    table.assets,
  );
  const { returns, differences } = typed;
  const origin = originOf(kind, typed, table.assets);
  if (unit === 'percent') fromPercentInPlace(table, origin, report);
  refuseImpossible(table, origin);
  table = realign(table, report);
  const { utcOffset } = table.dates?.[0]?.length === 10 ? {} : raw;
  if (maxGap > 0) table = dropClosedDays(table, origin, report);
  if (frequency) table = resample({ ...table, utcOffset }, frequency, report);
  report.warnings.push(...sparseAssets(table));
  let carried: Uint32Array | undefined;
  if (kind === 'prices') {
    table = dropEmptyRows(table, report);
    carried = bridgeGapsInPlace(table, maxGap, report);
    report.note(
      returns === 'difference'
        ? 'Levels were turned into their differences.'
        : `Prices were turned into ${returns} returns${differences ? `, and the levels of ${listNames(differences)} into their differences` : ''}.`,
    );
  }
  if (returns === null) report.note(ASSUMED_SIMPLE);
  if (table.values.rows < (kind === 'prices' ? 2 : 1))
    throw codedError('too-few-rows', 'The data give no return: prices need two rows, and returns one.');
  const dataset: Dataset = {
    kind,
    ...typed,
    table: { assets: table.assets, dates: table.dates, values: table.values },
    ...(carried && { carried }),
    ...(utcOffset && { utcOffset }),
    ...(meaning.label && { label: meaning.label }),
    notes: report.notes,
    warnings: [],
  };
  const doubts = screenReturns(outlineOf(dataset), (j) => finiteReturns(dataset, j, origin.types[j]), origin);
  return { ...dataset, screened: true, warnings: [...report.warnings, ...doubts, ...reviewDataset(dataset)] };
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
