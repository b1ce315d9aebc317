// From prices to a book's risk, with a generated client: `npx openapi-ts && npx tsx risk-run.ts PRICES.csv`.
import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { client } from './covaria/client.gen.js';
import * as api from './covaria/index.js';

client.setConfig({ baseUrl: process.env.COVARIA_URL ?? 'http://127.0.0.1:3000', auth: process.env.COVARIA_API_KEY });
const throwOnError = true;

const [[, ...assets], ...rows] = (await readFile(process.argv[2], 'utf8'))
  .trim()
  .split('\n')
  .map((line) => line.split(','));
const table = (part: string[][]): Pick<api.JobDataWithKind, 'kind' | 'assets' | 'dates' | 'values'> => ({
  kind: 'prices',
  assets,
  dates: part.map(([date]) => date),
  values: part.map(([, ...prices]) => prices.map((price) => (price === '' ? null : Number(price)))),
});

// The file's last row stands in for today's prices.
const { data: dataset } = await api.createDataset({ body: table(rows.slice(0, -1)), throwOnError });

async function fit(model: api.ModelOptions): Promise<api.FitResult> {
  let { data: job } = await api.createJob({
    body: { type: 'fit', data: { datasetId: dataset.id }, model },
    throwOnError,
  });
  const path = { id: job.id };
  while (job.status === 'queued' || job.status === 'running') {
    await sleep(100);
    ({ data: job } = await api.getJob({ path, throwOnError }));
  }
  const { data: result } = await api.getJobResult({ path, throwOnError });
  assert('forecast' in result && 'covariance' in result.forecast);
  return result as api.FitResult;
}

const { modelId, parameters, diagnostics } = await fit({ name: 'dcc', distribution: 'student' });
const { a, b } = parameters as api.DccParameters;
assert(a + b < 1 && diagnostics.converged && diagnostics.evaluations);
console.log(`DCC with a = ${a.toFixed(3)} and b = ${b.toFixed(3)}, after ${diagnostics.evaluations} evaluations.`);

const path = { id: modelId };
const { data: update } = await api.addObservations({ path, body: table(rows.slice(-1)), throwOnError });
assert.equal(update.version, 2);

const { data: forecast } = await api.getForecast({ path, query: { horizon: 1 }, throwOnError });
const { data: risk } = await api.measureRisk({
  path,
  body: { weights: { [assets[0]]: 1 }, level: 0.99 },
  throwOnError,
});
assert(Math.abs(risk.volatility / forecast.volatility[0] - 1) < 1e-9 && risk.valueAtRisk > risk.volatility);
console.log(`99% value at risk of ${assets[0]} after ${update.asOf}: ${(100 * risk.valueAtRisk).toFixed(2)}%`);

// A pair of assets is an array of two names.
const graph = [assets.slice(0, 2) as [string, string]];
assert.deepEqual(
  ((await fit({ name: 'graphical', graph, draws: 50 })).parameters as api.GraphicalParameters).edges,
  graph,
);

const { error } = await api.measureRisk({ path, body: { weights: { 'No such asset': 1 } } });
assert(error?.code);
console.log(`A refusal is typed too: ${error.code}.`);
