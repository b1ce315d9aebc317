// A live model through a real year of dividends, and the reach of its journal, over HTTP.
import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { Redis } from 'ioredis';
import { call, runJob } from '../../harness/http.js';
import { eventually, type Service } from '../../harness/processes.js';
import { weekdays } from '../../harness/simulate.js';
import { vendorOf, type CorporateEvent, type History, type Vendor } from '../../harness/vendor.js';
import { toRows } from '../../src/numerics/matrix.js';
import { quantile, range } from '../../src/numerics/vector.js';
import { formatSeconds, type BenchCase, type Measurement } from '../lib/case.js';
import { dataPath } from '../lib/data.js';
import { secondsFor, withService } from '../lib/service.js';
import { wideMarket } from '../lib/wide.js';

const SPLITS = [2, 4, 0.1, 1.5, 3];
const SPLIT_EVERY = 5;

type Rows = Pick<ReturnType<Vendor['adjusted']>, 'assets' | 'dates' | 'values'>;
const csvOf = ({ assets, dates, values }: Rows): Buffer =>
  Buffer.from([['date', ...assets], ...values.map((row, t) => [dates[t], ...row])].join('\n'));

async function fitTo({ url }: Service, rows: Rows, alias: string, name: string = 'auto'): Promise<void> {
  const { id } = await call<{ id: string }>(`${url}/v1/datasets?kind=prices`, csvOf(rows));
  await runJob(url, { type: 'fit', data: { datasetId: id }, model: { name }, alias, form: 'volatility' });
}

/** The members' prices with their dividends, and a split planted on every fifth day of 2017. */
function members(): { history: History; vendor: Vendor; first: number } {
  const [[, ...assets], ...lines] = parse(readFileSync(dataPath('sp500_members')));
  const dates = lines.map(([date]) => date);
  const history = { assets, dates, prices: lines.map(([, ...row]) => row.map((cell) => (cell ? Number(cell) : null))) };
  const first = dates.findIndex((date) => date >= '2017');
  const dividends = parse(readFileSync(dataPath('sp500_dividends')), { from: 2 }).map(
    ([date, asset, share]): CorporateEvent => ({
      row: dates.indexOf(date),
      column: assets.indexOf(asset),
      yield: Number(share),
    }),
  );
  const splits = range(Math.floor((dates.length - first) / SPLIT_EVERY)).map((k) => ({
    row: first + SPLIT_EVERY * k + 2,
    column: (37 * k) % assets.length,
    split: SPLITS[k % SPLITS.length],
  }));
  const events = [...splits, ...dividends].filter(({ row, column }) => row > 0 && column >= 0);
  return { history, vendor: vendorOf(history, events), first };
}

const OPTIONS = 'kind=prices&missing=allow&extraAssets=add&form=volatility';
const FEEDS: Record<string, (vendor: Vendor, day: number) => [query: string, body: Buffer | object]> = {
  rows: (vendor, day) => ['&adjusted=true', csvOf(vendor.adjusted(day - 4, day))],
  file: (vendor, day) => ['&adjusted=true', csvOf(vendor.adjusted(0, day))],
  actions: (vendor, day) => ['', vendor.raw(day)],
};

interface Updated {
  forecast: { assets: string[]; volatility: number[] };
  warnings: { code: string }[];
}

/** A refused day ends it with an error. COVARIA_BENCH_DAYS shortens the year. */
async function feedYear(service: Service, feed: string): Promise<Measurement> {
  const { history, vendor, first } = members();
  const { assets, dates, prices } = history;
  const days = range(dates.length).slice(first, first + Number(process.env.COVARIA_BENCH_DAYS ?? Infinity));
  const truly = (from: number, to: number): Rows => ({
    assets,
    dates: dates.slice(from, to),
    values: prices.slice(from, to),
  });
  await fitTo(service, vendor.adjusted(0, first - 1), 'fed');
  await fitTo(service, truly(0, first), 'truth');
  const send = (alias: string, query: string, body: Buffer | object): Promise<Updated> =>
    call(`${service.url}/v1/models/${alias}/observations?${OPTIONS}${query}`, body);
  const times: number[] = [];
  const gaps: number[] = [];
  const extra = new Map<string, number>();
  for (const day of days) {
    const [query, body] = FEEDS[feed](vendor, day);
    const started = performance.now();
    const fed = await send('fed', query, body);
    times.push((performance.now() - started) / 1000);
    const truth = await send('truth', '', truly(day, day + 1));
    if (String(fed.forecast.assets) !== String(truth.forecast.assets)) throw new Error('The assets differ.');
    gaps.splice(
      0,
      Infinity,
      ...fed.forecast.volatility.map((own, j) => Math.abs(own / truth.forecast.volatility[j] - 1)),
    );
    for (const { code } of fed.warnings)
      if (!truth.warnings.some((own) => own.code === code)) extra.set(code, (extra.get(code) ?? 0) + 1);
  }
  const percent = (share: number): string => `${(100 * quantile(gaps, share)).toPrecision(2)}%`;
  const warned = [...extra].map(([code, count]) => `${code} on ${count}`).join(', ') || 'none';
  return {
    seconds: quantile(times, 0.5),
    quality: `${days.length} days, none refused, slowest ${formatSeconds(Math.max(...times))}; volatilities end ${percent(0.5)} (median) and ${percent(1)} (most) from those of the true returns; warnings that those do not draw: ${warned}`,
  };
}

/** Simulated prices in cents. */
function pricesOf(rows: number, width: number): (from: number, to: number) => Rows {
  const { assets, values } = wideMarket(rows, width);
  let last = assets.map(() => 100);
  const prices = toRows(values).map((row) => (last = last.map((price, j) => price * Math.exp(row[j]))));
  const vendor = vendorOf({ assets, dates: weekdays(rows), prices }, []);
  return (from, to) => vendor.adjusted(from, to - 1);
}

async function storedMegabytes({ redisUrl }: Service): Promise<string> {
  const redis = new Redis(redisUrl);
  let bytes = 0;
  for (const key of await redis.keys('*mdl_*'))
    if ((await redis.type(key)) === 'hash') for (const value of await redis.hvalsBuffer(key)) bytes += value.length;
  redis.disconnect();
  return (bytes / 1e6).toFixed(1);
}

/** Fits a year, applies `more` rows, and times the slowest of the answers about ten of those. */
async function slowestPast(service: Service, width: number, name: string, more: number): Promise<Measurement> {
  const rows = pricesOf(252 + more, width);
  const model = `${service.url}/v1/models/desk`;
  await fitTo(service, rows(0, 252), 'desk', name);
  const sizes = [await storedMegabytes(service)];
  for (const t of range(more)) {
    await call(`${model}/observations?form=volatility`, rows(252 + t, 253 + t));
    if (t === 249 || t === more - 1) sizes.push(await storedMegabytes(service));
  }
  const times: number[] = [];
  for (const k of range(10)) {
    const [date] = rows(252 + Math.floor((k + 0.9) * (more / 10)), 252 + more).dates;
    times.push(await secondsFor(() => call(`${model}/forecast?form=volatility&asOf=${date}`)));
  }
  // A new worker has nothing in its cache.
  const [worker] = service.pids('worker');
  process.kill(worker, 'SIGKILL');
  await eventually(() => service.pids('worker').some((pid) => pid !== worker));
  const cold = await secondsFor(() => call(`${model}/forecast?form=volatility`));
  const quality = `${sizes.join(', ')} MB stored after the fit, 250 rows and all`;
  return width > 100
    ? { seconds: Math.max(...times), quality: `cold ${formatSeconds(cold)}; ${quality}` }
    : { seconds: cold, quality: `slowest asOf ${formatSeconds(Math.max(...times))}; ${quality}` };
}

const onRedis = (work: (service: Service) => Promise<Measurement>) => (): Promise<Measurement> =>
  withService({ COVARIA_STORE_ENGINE: 'redis-server' }, work);

export const cases: BenchCase[] = [
  ...Object.entries({
    rows: 'the last five adjusted rows',
    file: 'the whole adjusted file',
    actions: 'raw prices with actions',
  }).map(([feed, words]) => ({
    id: `live/year-${feed}`,
    title: `S&P 500 members through 2017, each day as ${words}, in cents: the median update`,
    target: { seconds: 2 },
    slow: true,
    run: onRedis((service) => feedYear(service, feed)),
  })),
  {
    id: 'live/cold-bmdc',
    title: 'A cold `bmdc` on 20 assets after 1,503 rows',
    target: { seconds: 1 },
    slow: true,
    run: onRedis((service) => slowestPast(service, 20, 'bmdc', Number(process.env.COVARIA_BENCH_DAYS ?? 1503))),
  },
  {
    id: 'live/as-of-3000',
    title: '`asOf` of `auto` on 3,000 assets after 1,000 rows, the slowest of ten dates',
    target: { seconds: 1 },
    slow: true,
    run: onRedis((service) => slowestPast(service, 3000, 'auto', Number(process.env.COVARIA_BENCH_DAYS ?? 1000))),
  },
];
