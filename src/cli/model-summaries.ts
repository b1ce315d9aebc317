// A kept model's answers for people, and as CSV.
import { toCsv } from '../core/csv.js';
import { listNames } from '../core/errors.js';
import { counted } from '../ingest/report.js';
import type { Change } from '../live/journal/entries.js';
import type { Reply, ModelForecast, Update } from './kept-model.js';
import { forecastRows, LISTED_ASSETS } from './summaries.js';
import { bold, percent, printable, table } from './text.js';

interface Stamp {
  version: number;
  asOf?: string | null;
}

export const standing = ({ asOf, version }: Stamp): string =>
  asOf ? `as of ${asOf} (version ${version})` : `at version ${version}`;

export const over = (horizon: number, period: string = 'period'): string =>
  horizon === 1 ? `over the next ${period}` : `over the next ${horizon} ${period}s together`;

export function updateSummary(update: Update): string {
  const { applied, repeated, skipped, revised = 0, added = [], dryRun, refitted } = update;
  const [apply, revise, skip, add] = dryRun
    ? ['Would apply', 'Would revise', 'Would skip', 'Would add']
    : ['Applied', 'Revised', 'Skipped', 'Added'];
  const sentences = [
    applied > 0 && `${apply} ${counted(applied, 'row')}.`,
    revised > 0 && `${revise} ${counted(revised, 'row')}.`,
    skipped > 0 && `${skip} ${counted(skipped, 'row')}.`,
    added.length > 0 && `${add} ${listNames(added)}.`,
    applied + revised + skipped === 0 && 'Nothing is new.',
    repeated > 0 && `The model already had ${counted(repeated, 'row')}.`,
    refitted && 'It was due a refit, which is done.',
    dryRun ? 'Nothing was changed.' : `The model stands ${standing(update)}.`,
  ];
  return printable(sentences.filter(Boolean).join(' '));
}

export function forecastSummary(
  assets: string[],
  forecast: ModelForecast,
  stamp: Stamp,
  period: string = 'period',
): string {
  const { horizon, cumulative, periodsPerYear } = forecast;
  const span =
    cumulative || horizon === 1
      ? over(horizon, period)
      : `for ${period} ${horizon} alone (--cumulative sums all ${horizon})`;
  return [
    bold(`Forecast ${span}${periodsPerYear ? ', at a yearly rate' : ''}, ${standing(stamp)}`),
    '',
    forecastRows({ assets, forecast }),
    '\n--csv gives the covariance matrix, and --json the whole forecast.',
  ].join('\n');
}

export function portfolioSummary(portfolio: Reply<'portfolio'>, period?: string): string {
  const { assets, weights, contributions, volatility, horizon } = portfolio;
  const held = [...assets.keys()]
    .filter((j) => Math.abs(weights[j]) > 1e-9)
    .sort((i, j) => Math.abs(weights[j]) - Math.abs(weights[i]));
  const rows = held
    .slice(0, LISTED_ASSETS)
    .map((j) => [assets[j], percent(weights[j]), percent(contributions[j] / volatility, 1)]);
  return [
    bold(`A portfolio of ${held.length} of ${counted(assets.length, 'asset')}, ${standing(portfolio)}`),
    `Its volatility is ${percent(volatility, 3)} ${over(horizon, period)}.\n`,
    table(['asset', 'weight', 'share of risk'], rows),
    ...(held.length > rows.length ? [`… and ${held.length - rows.length} more, which --csv lists`] : []),
  ].join('\n');
}

export function portfolioCsv({ assets, weights, contributions }: Reply<'portfolio'>): string {
  return toCsv([
    ['asset', 'weight', 'contribution'],
    ...assets.map((asset, j) => [asset, weights[j], contributions[j]]),
  ]);
}

function describeChange({
  applied,
  skipped,
  revised,
  corrections = [],
  added = [],
  retired = [],
  warnings = [],
}: Change): string {
  const shown = corrections
    .slice(0, 3)
    .map(({ asset, date, was, now }) => `${asset} at ${date} from ${was ?? 'none'} to ${now ?? 'none'}`);
  return [
    applied && `${applied} applied`,
    skipped && `${skipped} skipped`,
    revised && `${revised} revised: ${shown.join(', ')}${corrections.length > shown.length ? ', …' : ''}`,
    added.length && `added ${listNames(added, 3)}`,
    retired.length && `retired ${listNames(retired, 3)}`,
    warnings.length && `warned of ${warnings.map(({ code }) => code).join(', ')}`,
  ]
    .filter(Boolean)
    .join('; ');
}

export function journalSummary({ items, next }: Reply<'journal'>): string {
  const rows = items.map((change) => [
    String(change.version),
    change.time.slice(0, 19).replace('T', ' '),
    change.type,
    change.asOf ?? '',
    String(change.rows),
    describeChange(change),
  ]);
  return (
    table(['version', 'time (UTC)', 'change', 'as of', 'rows', 'what'], rows) +
    (next ? '\n… and earlier ones, which --limit brings in' : '')
  );
}

export function journalCsv({ items }: Reply<'journal'>): string {
  const rows = items.map((change) => [
    change.version,
    change.time,
    change.type,
    change.asOf,
    change.rows,
    describeChange(change),
  ]);
  return toCsv([['version', 'time', 'type', 'asOf', 'rows', 'what'], ...rows]);
}
