import { Agent, request } from 'node:http';
import { backtestLocally } from '../../harness/backtest.js';
import { call, runJob } from '../../harness/http.js';
import { eventually } from '../../harness/processes.js';
import { inlineData, panelOf, simulateDcc } from '../../harness/simulate.js';
import type { BacktestResult } from '../../src/analysis/backtest/result.js';
import { minVarianceWeights } from '../../src/analysis/portfolio/optimise.js';
import type { Panel } from '../../src/core/panel.js';
import { fitLocally } from '../../harness/fit.js';
import { backtest, fit, type CompactFittedModel } from '../../src/index.js';
import { buildMatrix, toRows } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { quantile, range } from '../../src/numerics/vector.js';
import type { Job } from '../../src/store/jobs.js';
import { fastest, formatSeconds, type BenchCase, type Measurement } from '../lib/case.js';
import { cut, loadPanel, stocks } from '../lib/data.js';
import { PROTOCOL } from '../lib/league-run.js';
import { withService } from '../lib/service.js';
import { wideMarket } from '../lib/wide.js';

const WARM_UP = 200;
const UPDATES = 1000;

/** The Gaussian log scores of independent numpy versions of sample, ledoit-wolf and ewma under this protocol. */
const REFERENCE_SCORES = {
  dji30ret: '71.41, 71.98, 86.76',
  ff49_daily: '156.95, 157.34, 158.55',
  ff100_daily: '348.47, 351.16, 354.32',
  exrates: '85.31, 84.71, 94.15',
} as const;

const recent = async (name: keyof typeof REFERENCE_SCORES): Promise<Panel> =>
  cut(await loadPanel(name), { from: -2000 });

const scores = ({ models }: BacktestResult): string =>
  `log score ${models.map(({ gaussianLogScore }) => gaussianLogScore?.toFixed(2)).join(', ')}; ` +
  `volatility ${models.map(({ minVariance }) => `${(100 * (minVariance?.volatility ?? NaN)).toPrecision(4)}%`).join(', ')}`;

const upload = async (url: string, panel: Panel): Promise<string> =>
  (await call<{ id: string }>(`${url}/v1/datasets`, inlineData(panel))).id;

/** A POST over a kept connection. `fetch` would add about a millisecond of its own. */
function post(url: string, agent: Agent, key: string, body: object): Promise<void> {
  return new Promise((resolve, reject) => {
    request(url, { method: 'POST', agent, headers: { 'idempotency-key': key } }, (response) => {
      response
        .resume()
        .on('end', () => (response.statusCode === 200 ? resolve() : reject(new Error(response.statusMessage))));
    })
      .on('error', reject)
      .end(JSON.stringify(body));
  });
}

/** Fits a 30-asset DCC. The function returned sends it rows one after another, and gives the seconds of each. */
async function liveDcc(url: string, rows: number): Promise<() => Promise<number[]>> {
  const panel = simulateDcc({ rows, assets: 30 });
  const data = { datasetId: await upload(url, panel) };
  const { modelId } = await runJob<{ modelId: string }>(url, { type: 'fit', data, model: { name: 'dcc' } });
  const later = toRows(simulateDcc({ rows: WARM_UP + UPDATES, assets: 30 }).values);
  return async () => {
    const agent = new Agent({ keepAlive: true });
    const seconds: number[] = [];
    for (const [t, row] of later.entries()) {
      const started = performance.now();
      await post(`${url}/v1/models/${modelId}/observations`, agent, `row-${t}`, { values: [row] });
      seconds.push((performance.now() - started) / 1000);
    }
    agent.destroy();
    return seconds.slice(WARM_UP);
  };
}

/** `auto` on 3,000 assets with a market and ten sectors, and the rows that follow its 300. */
async function wideModel(): Promise<{ model: CompactFittedModel; later: number[][] }> {
  const rows = toRows(wideMarket(400, 3000).values);
  const data = { kind: 'returns' as const, returns: 'log' as const, assets: range(3000).map((j) => `A${j}`) };
  return { model: await fit({ ...data, values: rows.slice(0, 300) }, { form: 'volatility' }), later: rows.slice(300) };
}

/** The median time of `work` after each of the later rows, which the model has just been given unless that is the work. */
async function afterUpdates(work?: (model: CompactFittedModel) => unknown, rows: number = 100): Promise<Measurement> {
  const { model, later } = await wideModel();
  const seconds: number[] = [];
  for (const row of later.slice(0, rows)) {
    const update = await fastest(1, () => model.observe({ values: [row], form: 'volatility' }));
    seconds.push((work ? await fastest(1, () => work(model)) : update).seconds);
  }
  return { seconds: quantile(seconds, 0.5), quality: `90th percentile ${formatSeconds(quantile(seconds, 0.9))}` };
}

const EQUAL_WEIGHTS = Object.fromEntries(range(3000).map((j) => [`A${j}`, 1 / 3000]));

export const cases: BenchCase[] = [
  {
    id: 'live/update-busy',
    title: 'Update of a 30-asset DCC over HTTP while long fits occupy both workers, 99th percentile',
    target: { seconds: 0.05 },
    run: () =>
      withService({ COVARIA_WORKERS: 2 }, async ({ url }) => {
        const send = await liveDcc(url, 2000);
        const data = { datasetId: await upload(url, simulateDcc({ rows: 3000, assets: 120 })) };
        const model = { name: 'dcc', likelihood: 'full', standardErrors: true };
        const jobs = await Promise.all(range(4).map(() => call<Job>(`${url}/v1/jobs`, { type: 'fit', data, model })));
        const running = async (): Promise<boolean> =>
          (await Promise.all(jobs.map(({ id }) => call<Job>(`${url}/v1/jobs/${id}`)))).filter(
            ({ status }) => status === 'running',
          ).length >= 2;
        await eventually(running);
        const seconds = await send();
        if (!(await running())) throw new Error('The long fits ended before the updates did.');
        for (const { id } of jobs.toReversed()) await fetch(`${url}/v1/jobs/${id}`, { method: 'DELETE' });
        return { seconds: quantile(seconds, 0.99), quality: `median ${formatSeconds(quantile(seconds, 0.5))}` };
      }),
  },
  {
    id: 'backtest/dcc-dow30',
    title: 'DCC backtest of 1,000 days on Dow 30, over HTTP with two cold workers',
    target: { seconds: 3 },
    async run() {
      const panel = await recent('dji30ret');
      return withService({ COVARIA_WORKERS: 2 }, async ({ url }) => {
        const data = { datasetId: await upload(url, panel) };
        const started = performance.now();
        const result = await runJob<BacktestResult>(url, {
          type: 'backtest',
          data,
          models: [{ name: 'dcc' }],
          ...PROTOCOL,
        });
        return { seconds: (performance.now() - started) / 1000, quality: scores(result) };
      });
    },
  },
  ...(Object.keys(REFERENCE_SCORES) as (keyof typeof REFERENCE_SCORES)[]).map((name): BenchCase => ({
    id: `backtest/classic-${name}`,
    title: `Backtest of sample, ledoit-wolf and ewma on ${name}, one thread`,
    async run() {
      const panel = await recent(name);
      const models = [{ name: 'sample' }, { name: 'ledoit-wolf' }, { name: 'ewma' }];
      const { seconds, value } = await fastest(1, () => backtestLocally({ models, ...PROTOCOL }, panel));
      return { seconds, quality: `${scores(value.result)}; numpy’s log score ${REFERENCE_SCORES[name]}` };
    },
  })),
  {
    id: 'backtest/wide',
    title: 'EWMA backtest of the last 500 of 2,520 rows × 500 assets, whose covariance path would be 1 GB',
    target: { megabytes: 500 },
    async run() {
      const random = Random.fromSeed(1);
      const market = random.normals(2520);
      const panel = panelOf(buildMatrix(2520, 500, (t) => 0.01 * (market[t] + random.normal())));
      const settings = { ...PROTOCOL, models: [{ name: 'ewma', halfLife: 1000 }], window: 2020, refitEvery: 500 };
      const { seconds, value } = await fastest(1, () => backtestLocally(settings, panel));
      return { seconds, quality: scores(value.result) };
    },
  },
  {
    id: 'backtest/history',
    title: 'Backtest of `auto` on 500 assets, for a file of 250 days of 100 positions after 1,000 rows, one thread',
    target: { seconds: 10 },
    async run() {
      const data = { ...inlineData(wideMarket(1250, 500)), returns: 'log' as const };
      const random = Random.fromSeed(2);
      const lines = (data.dates ?? [])
        .slice(999, -1)
        .flatMap((date, day) =>
          range(100).map(
            (k) => `${date},${data.assets[(day + 5 * k) % 500]},${Math.round(1e5 * (0.5 + random.normal()))}`,
          ),
        );
      const books = [{ label: 'desk', file: { text: ['Date,Ticker,Market value', ...lines].join('\n') } }];
      const { seconds, value } = await fastest(1, () =>
        backtest(data, { models: [{ name: 'auto' }], window: 1000, books }),
      );
      const { bias, valueAtRisk } = value.models[0].books?.[0] ?? {};
      return {
        seconds,
        quality: `bias ${bias?.toFixed(2)}, ${valueAtRisk?.breaches} breaches in ${valueAtRisk?.observations}`,
      };
    },
  },
  {
    id: 'portfolio/long-only',
    title: 'Long-only minimum variance on Stocks 452',
    async run() {
      const { model } = await fitLocally({ name: 'ledoit-wolf' }, await stocks(452));
      const bounds = { lower: new Float64Array(model.assets.length) };
      const { seconds, value } = await fastest(2, () => minVarianceWeights(model.forecast().sigma, bounds));
      return { seconds, quality: `${value.filter((weight) => weight > 0).length} assets held` };
    },
  },
  {
    id: 'live/update-3000',
    title: 'Update and volatilities of `auto` on 3,000 assets, in process, median',
    target: { seconds: 0.02 },
    run: () => afterUpdates(),
  },
  {
    id: 'live/risk-3000',
    title: 'Risk of 3,000 weights after an update that made the forecast, in process, median',
    target: { seconds: 0.01 },
    run: () => afterUpdates((model) => model.risk({ weights: EQUAL_WEIGHTS })),
  },
  {
    id: 'portfolio/long-only-3000',
    title: 'Long-only minimum variance on 3,000 assets, in process, median',
    target: { seconds: 2 },
    run: () => afterUpdates((model) => model.portfolio({ longOnly: true }), 10),
  },
];
