// Fills a store and saves library models, in every conformance variant, and records how they answer afterwards.
import { readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Redis } from 'ioredis';
import { call, runJob } from '../../harness/http.js';
import { startExtraWorker, startService } from '../../harness/processes.js';
import { inlineData, simulateDcc } from '../../harness/simulate.js';
import { fit, FittedModel, listModels, type ModelRequest } from '../../src/index.js';
import { ask, asQuestion, callMethod, type Exchange, type MethodCall, type Question } from './exchange.js';
import { saveJournal, storeJournal } from './journal.js';

export interface FrozenModel {
  model: ModelRequest;
  /** What the stored model answered, in this order. */
  exchanges: Exchange[];
  /** The same model from the library: the bytes of `save()` in hexadecimal, and what it answered once loaded. */
  saved: string;
  result: object;
  calls: MethodCall[];
  /** Whether it was saved with its rows and journal. */
  history?: boolean;
}

export interface FrozenStore {
  /** Redis commands, with the values in hexadecimal. */
  records: { command: string; key: string; values: string[] }[];
  /** Every dataset, job, result and model, as it was read back. */
  stored: Exchange[];
  models: FrozenModel[];
  /** Retries of what was done before the freeze, and the jobs that were still queued. */
  resumed: Exchange[];
}

const FITTED_ROWS = 160;
const VARIANTS = 'test/conformance/variants';

// Fat tails, so that a Student-t model is far from a normal one.
const {
  assets,
  dates,
  values: returns,
} = inlineData(simulateDcc({ rows: FITTED_ROWS + 2, assets: 3, degreesOfFreedom: 5 }));
let level = [100, 50, 20];
const prices = returns.map((row) => (level = level.map((price, j) => Number((price * Math.exp(row[j])).toFixed(3)))));
const priceRows = (from: number, to: number): { kind: 'prices'; dates?: string[]; values: number[][] } => ({
  kind: 'prices',
  dates: dates?.slice(from, to),
  values: prices.slice(from, to),
});
const history = { ...priceRows(0, FITTED_ROWS), assets };
const firstUpdate = priceRows(FITTED_ROWS, FITTED_ROWS + 1);
const weights = { A1: 0.7, A2: -0.2, A3: 0.5 };

/** The first update repeats a fitted row and an observed one. The second needs the last prices. */
const CALLS: MethodCall[] = [
  { method: 'forecast', argument: { horizon: 1 } },
  { method: 'risk', argument: { weights } },
  { method: 'observe', argument: priceRows(FITTED_ROWS - 1, FITTED_ROWS + 1) },
  { method: 'observe', argument: priceRows(FITTED_ROWS + 1, FITTED_ROWS + 2) },
  { method: 'forecast', argument: { horizon: 4, cumulative: true } },
];

async function listVariants(names: string[]): Promise<ModelRequest[]> {
  const listed: ModelRequest[] = [];
  for (const file of readdirSync(VARIANTS)) {
    const { variants } = (await import(pathToFileURL(resolve(VARIANTS, file)).href)) as {
      variants: { model: ModelRequest }[];
    };
    listed.push(...variants.map(({ model }) => model));
  }
  return (names.length > 0 ? names : listModels().map(({ name }) => name)).flatMap((name) => {
    const own = listed.filter((model) => model.name === name);
    return own.length > 0 ? own : [{ name }];
  });
}

async function saveModel(model: ModelRequest): Promise<Pick<FrozenModel, 'saved' | 'result' | 'calls'>> {
  const fitted = await fit(history, { model });
  fitted.observe(firstUpdate);
  const bytes = fitted.save();
  const loaded = FittedModel.load(bytes);
  const calls = CALLS.map((entry) => ({ ...entry, reply: callMethod(loaded, entry) }));
  return { saved: Buffer.from(bytes).toString('hex'), result: loaded.result, calls };
}

async function askAll(url: string, questions: Question[]): Promise<Exchange[]> {
  const exchanges: Exchange[] = [];
  for (const question of questions) exchanges.push(await ask(url, question));
  return exchanges;
}

async function fitStored(url: string, data: object, model: ModelRequest): Promise<string> {
  return (await runJob<{ modelId: string }>(url, { type: 'fit', data, model })).modelId;
}

/** Updates two models under each kind of protection, and gives the retries and contradictions to try later. */
async function prepareRetries(url: string): Promise<Question[]> {
  const pathOf = async (data: object): Promise<string> =>
    `/v1/models/${await fitStored(url, data, { name: 'ewma' })}/observations`;
  const undated = await pathOf({ kind: 'returns', assets, values: returns.slice(0, 30) });
  const keyed = { path: undated, body: { values: [returns[30]] }, headers: { 'idempotency-key': 'row' } };
  const versioned = { path: undated, body: { values: [returns[31]], expectedVersion: 2 } };
  const simple = await pathOf({ ...priceRows(0, 30), assets, returns: 'simple' });
  const dated = { path: simple, body: { dates: dates?.slice(30, 31), values: [returns[30]] } };
  await askAll(url, [keyed, versioned, dated]);
  const contradictions = [keyed, dated].map((sent) => ({ ...sent, body: { ...sent.body, values: [returns[0]] } }));
  return [keyed, versioned, dated, ...contradictions, { path: simple, body: priceRows(31, 32) }];
}

/** Runs the other kinds of job, and gives one request of each kind to leave in the queue. */
async function runOtherJobs(url: string, data: object, modelId: string): Promise<object[]> {
  const backtest = {
    type: 'backtest',
    data,
    models: [{ name: 'sample' }, { name: 'ewma' }],
    window: 130,
    refitEvery: 15,
  };
  const run = async (body: object): Promise<unknown> => (await ask(url, { path: '/v1/jobs', body })).reply.id;
  const rank = { type: 'rank', jobIds: [await run(backtest), await run({ ...backtest, window: 135 })] };
  const simulate = { type: 'simulate', modelId, rows: 10 };
  await runJob(url, rank);
  await runJob(url, simulate);
  const inline = { type: 'fit', data: { ...priceRows(0, 30), assets }, model: { name: 'sample' } };
  return [{ ...inline, data }, inline, backtest, rank, simulate];
}

async function readBack(url: string): Promise<Exchange[]> {
  const paths: string[] = [];
  for (const [kind, parts] of Object.entries({ datasets: ['', '/returns'], jobs: ['', '/result'], models: [''] })) {
    const { items } = await call<{ items: { id: string; type?: string }[] }>(`${url}/v1/${kind}?limit=1000`);
    for (const { id, type } of items)
      paths.push(...[...parts, ...(type === 'backtest' ? ['/series'] : [])].map((part) => `/v1/${kind}/${id}${part}`));
  }
  return askAll(
    url,
    paths.map((path) => ({ path })),
  );
}

async function dumpRecords(redisUrl: string): Promise<FrozenStore['records']> {
  const redis = new Redis(redisUrl);
  const readers: Record<string, (key: string) => Promise<[command: string, values: unknown]>> = {
    string: async (key) => ['SET', [await redis.getBuffer(key)]],
    list: async (key) => ['RPUSH', await redis.lrangeBuffer(key, 0, -1)],
    hash: async (key) => ['HSET', await redis.callBuffer('HGETALL', key)],
    set: async (key) => ['SADD', await redis.smembersBuffer(key)],
    // Read as member and score, and written as score and member.
    zset: async (key) => [
      'ZADD',
      ((await redis.callBuffer('ZRANGE', key, 0, -1, 'WITHSCORES')) as Buffer[]).flat().reverse(),
    ],
  };
  const records: FrozenStore['records'] = [];
  for (const key of (await redis.keys('covaria:tenant*')).sort()) {
    const [command, values] = await readers[await redis.type(key)](key);
    records.push({
      command,
      key,
      values: (values as Buffer[]).map((value) =>
        Buffer.from(value instanceof Buffer ? value : String(value)).toString('hex'),
      ),
    });
  }
  redis.disconnect();
  return records;
}

/** A queued job is computed by the release that finds it, so only a sample covariance is held to its numbers. */
async function finishQueued(url: string, queued: Exchange[]): Promise<Exchange[]> {
  const exchanges: Exchange[] = [];
  for (const { reply: job } of queued) {
    const { reply, ...rest } = await ask(url, { path: `/v1/jobs/${String(job.id)}/result` });
    if (rest.status !== 200) throw new Error(`A queued job did not succeed: ${JSON.stringify(reply)}`);
    exchanges.push({ ...rest, reply: { assets: reply.assets, forecast: reply.forecast } });
  }
  const [{ path, body, headers, reply }] = queued;
  return [
    ...exchanges,
    { path, body, headers: { ...headers, prefer: 'wait=60' }, status: 200, reply: { id: reply.id } },
  ];
}

/** Of the named models, or else of all. */
export async function freezeStore(name: string, names: string[]): Promise<FrozenStore> {
  const variants = await listVariants(names);
  const { url, redisUrl, stop } = await startService({ COVARIA_WORKERS: 0 });
  let worker = await startExtraWorker(redisUrl);
  try {
    const data = { datasetId: (await call<{ id: string }>(`${url}/v1/datasets`, history)).id };
    const ids: string[] = [];
    for (const model of variants) {
      ids.push(await fitStored(url, data, model));
      await call(`${url}/v1/models/${ids.at(-1)}/observations`, firstUpdate);
    }
    const aboutJournal = names.length === 0 && (await storeJournal(url, `desk-${name}`));
    const retries = await prepareRetries(url);
    const requests = await runOtherJobs(url, data, ids[0]);
    const stored = await readBack(url);
    await worker.stop();
    const queued = await askAll(
      url,
      requests.map((body, k) => ({
        path: '/v1/jobs',
        body,
        headers: { prefer: 'wait=0', 'idempotency-key': `${name} ${k}` },
      })),
    );
    const records = await dumpRecords(redisUrl);

    worker = await startExtraWorker(redisUrl);
    const models: FrozenModel[] = [];
    for (const [k, model] of variants.entries()) {
      const path = { path: `/v1/models/${ids[k]}/path?every=75` };
      const exchanges = await askAll(url, [...CALLS.map((entry) => asQuestion(ids[k], entry)), path]);
      const refused = exchanges.find(({ status }) => status !== 200);
      if (refused) throw new Error(`${JSON.stringify(model)} refused a call: ${JSON.stringify(refused)}`);
      models.push({ model, exchanges, ...(await saveModel(model)) });
    }
    if (aboutJournal) {
      const exchanges = await askAll(url, aboutJournal);
      const refused = exchanges.find(({ status }) => status !== 200);
      if (refused) throw new Error(`The model with a journal refused a call: ${JSON.stringify(refused)}`);
      models.push({ model: { name: 'auto' }, exchanges, history: true, ...(await saveJournal()) });
    }
    return {
      records,
      stored,
      models,
      resumed: [...(await askAll(url, retries)), ...(await finishQueued(url, queued))],
    };
  } finally {
    await worker.stop();
    await stop();
  }
}
