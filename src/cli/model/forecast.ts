// What the commands that forecast from a kept model do.
import { TABLES } from '../../calls/tables.js';
import type { NumberTable } from '../../core/arrow.js';
import { toCsv, type CsvField } from '../../core/csv.js';
import { badOption, counted } from '../../ingest/report.js';
import type { SimulateOptions } from '../../library/types.js';
import { rowView } from '../../numerics/matrix.js';
import { defined, pickFields, type Fields } from '../arguments.js';
import { endingOf, warn, write } from '../io.js';
import { fitCsv, forecastRows, LISTED_ASSETS, MOST_SUMMARISED } from '../summaries.js';
import { bold, over, percent, standing, table, type Stamp } from '../text.js';
import type { FitFlags } from '../work-flags.js';
import type { ModelFlags, QuestionFlags } from './command.js';
import { openKept, type KeptModel, type Reply } from './kept.js';
import { conditionalRequestSchema } from '../../questions/conditional.js';
import { pathRequestSchema } from '../../questions/path.js';

interface ForecastFlags extends QuestionFlags, Pick<FitFlags, 'form'> {
  cumulative?: boolean;
  periodsPerYear?: number;
  assets?: string[];
  csv?: FitFlags['csv'];
}

function forecastSummary(forecast: Reply<'forecast'>, stamp: Stamp, period: string = 'period'): string {
  const { assets, horizon, cumulative, periodsPerYear } = forecast;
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

export async function runForecast(name: string, flags: ForecastFlags): Promise<void> {
  const { horizon, cumulative, periodsPerYear, asOf, version, csv } = flags;
  if (csv === 'correlation' && (flags.form ?? 'dense') !== 'dense') badOption('--csv correlation needs --form dense.');
  const model = await openKept(name, flags);
  const status = await model.status();
  const isSummary = !['.json', '.csv', '.arrow'].includes(endingOf(flags));
  const lean = csv === 'volatility' || (isSummary && (flags.assets ?? status.assets).length > MOST_SUMMARISED);
  const form = flags.form ?? (lean ? 'volatility' : undefined);
  const forecast = await model.ask(
    'forecast',
    defined({ horizon, cumulative, periodsPerYear, asOf, version, form, assets: flags.assets }),
  );
  // Today's forecast does not say which version it came from, and a server's model may have moved on.
  if ((await model.status()).version !== status.version) return runForecast(name, flags);
  warn(forecast.warnings);
  const stamp = { version: forecast.version ?? status.version, asOf: forecast.version ? forecast.asOf : status.asOf };
  await write({ ...stamp, ...forecast }, flags, {
    summary: () => forecastSummary(forecast, stamp, status.period),
    csv: () => fitCsv({ assets: forecast.assets, forecast }, csv ?? 'covariance'),
    table: () => TABLES.forecast({ ...stamp, ...forecast }),
  });
}

export async function runConditional(name: string, flags: ForecastFlags): Promise<void> {
  const model = await openKept(name, flags);
  const forecast = await model.ask('conditional', pickFields(flags, conditionalRequestSchema));
  const { assets, mean, volatility } = forecast;
  warn(forecast.warnings);
  const rows = assets
    .slice(0, LISTED_ASSETS)
    .map((asset, j) => [asset, percent(mean[j], 3), percent(volatility[j], 3)]);
  await write(forecast, flags, {
    summary: () =>
      [
        bold(`Forecast of ${counted(assets.length, 'asset')} given the others, ${standing(forecast)}`),
        '',
        table(['asset', 'mean', 'volatility'], rows),
        ...(assets.length > rows.length
          ? [`… and ${assets.length - rows.length} more, which --csv volatility lists`]
          : []),
      ].join('\n'),
    csv: () => fitCsv({ assets, forecast }, flags.csv ?? 'covariance'),
  });
}

/** The pages of a path as one. */
async function wholePath(model: KeptModel, request: Fields, limit: number): Promise<Reply<'path'>> {
  const page = await model.ask('path', { ...request, limit: Math.min(limit, 100_000) });
  const count = (page.values ?? page.matrices ?? []).length;
  if (page.next === null || count === limit) return page;
  const rest = await wholePath(model, { ...request, offset: page.next }, limit - count);
  return {
    ...page,
    next: rest.next,
    dates: page.dates?.concat(rest.dates ?? []) ?? null,
    values: page.values?.concat(rest.values ?? []),
    matrices: page.matrices?.concat(rest.matrices ?? []),
  };
}

export async function runPath(name: string, flags: ModelFlags & { limit?: number; every?: number }): Promise<void> {
  const path = await wholePath(
    await openKept(name, flags),
    pickFields(flags, pathRequestSchema),
    flags.limit ?? Infinity,
  );
  const numbers = TABLES.path(path, flags);
  const { index, names, values } = numbers;
  const rows = index.labels.map((label, k) => [label, ...rowView(values, k)]);
  await writeRows(path, flags, [[index.name, ...names], ...rows], () => numbers);
}

export async function runSimulate(name: string, flags: ModelFlags & SimulateOptions): Promise<void> {
  const request = defined({ rows: flags.rows, paths: flags.paths, seed: flags.seed });
  const drawn = await (await openKept(name, flags)).ask('simulate', request);
  await writeRows({ ...drawn, dataset: undefined }, flags, [drawn.assets, ...drawn.values]);
}

/** Rows are for a program to read, so they are CSV unless JSON is asked for. */
function writeRows(answer: object, flags: ModelFlags, rows: CsvField[][], numbers?: () => NumberTable): Promise<void> {
  return write(answer, flags, { summary: () => toCsv(rows).trimEnd(), csv: () => toCsv(rows), table: numbers });
}
