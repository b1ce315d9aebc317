import { option, say, type Text } from '../core/advice.js';
import { codedError } from '../core/errors.js';
import { sideBySide } from './align.js';
import { buildDataset, refuseRepeatedNames } from './build.js';
import { matchDates } from './calendar/match.js';
import { returnTypes, type Dataset } from './dataset.js';
import { withCarriedOf } from './gaps.js';
import type { JoinOptions } from './options.js';
import { badOption, Report } from './report.js';

function incompatible(detail: Text): never {
  throw codedError('incompatible-datasets', detail);
}

/** Datasets side by side, matched by date. Prices are joined as prices, so that returns span the same days. */
export function joinDatasets(
  datasets: readonly Dataset[],
  options: JoinOptions = {},
  report: Report = new Report(),
): Dataset {
  const { kind } = datasets[0];
  const undated = datasets.findIndex(({ table }) => !table.dates);
  if (undated >= 0) throw codedError('undated-data', `Number ${undated + 1} has no dates, so it cannot be joined.`);
  if (datasets.some((dataset) => dataset.kind !== kind)) incompatible('Prices cannot be joined with returns.');
  // Differences stand beside either kind of return. Returns of no stated kind take that of the rest.
  const stated = new Set(datasets.flatMap((dataset) => dataset.returns ?? []));
  if (stated.size > 1) stated.delete('difference');
  const [returns, otherReturns] = stated;
  if (otherReturns)
    incompatible(
      say`Some of the datasets have ${option('returns', returns)} and others ${option('returns', otherReturns)}. Upload them alike.`,
    );

  const given = datasets.flatMap(({ table }) => table.assets);
  const { assets = given, dates = 'union', maxGap, frequency, label } = options;
  if (assets.length !== given.length) badOption(`There are ${assets.length} names for ${given.length} assets.`);
  refuseRepeatedNames(
    assets,
    say` Name each file’s asset with ${option('name')}, or all of them with "assets" in a join.`,
  );
  report.note(`${datasets.length} tables were joined by date.`);
  const panels = datasets.map(({ table, utcOffset }) => ({ ...table, utcOffset }));
  const calendars = matchDates(panels, report);
  const table = sideBySide(panels, calendars, dates, report);
  if (table.values.rows === 0) throw codedError('no-overlap', 'The datasets have no date in common.');
  const types = datasets.flatMap((dataset) => returnTypes(dataset, dataset.table.assets));
  const differences = assets.filter((_, j) => types[j] === 'difference');
  const joined = buildDataset({ ...table, assets }, { kind, returns, differences, maxGap, frequency, label }, report);
  if (frequency) return joined;
  const sparsest = Math.min(...calendars.map((own) => density(own.filter(Boolean), joined.table.dates as string[])));
  if (sparsest < 0.7 && !joined.warnings.some(({ code }) => code === 'different-calendars'))
    joined.warnings.unshift({
      code: 'different-calendars',
      message: `One of the tables has only ${Math.round(100 * sparsest)}% of the dates in its span. Join prices with "dates": "intersection", or with a frequency.`,
    });
  return withCarriedOf(
    datasets.map((dataset, k) => ({ ...dataset, table: { ...dataset.table, dates: calendars[k] } })),
    joined,
  );
}

/** The share of all dates within its own span that a calendar has. */
function density(own: readonly string[], all: readonly string[]): number {
  const [first, last] = [own[0].slice(0, 10), own[own.length - 1]];
  return own.length / all.filter((date) => date >= first && date <= last).length;
}
