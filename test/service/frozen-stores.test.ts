// Whatever a release stored opens whole in every later one. Each file in fixtures/stores holds the raw Redis records of
// a small store, and what the API answered about them. They never change; CONTRIBUTING.md says when to add one.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import { Redis } from 'ioredis';
import { expect, it, onTestFinished } from 'vitest';
import { call, runJob } from '../../harness/http.js';
import { startExtraWorker, startService } from '../../harness/processes.js';
import { simulateDcc } from '../../harness/simulate.js';
import { estimators } from '../../src/estimators/registry.js';
import { toRows } from '../../src/numerics/matrix.js';
import { mainVariants } from '../conformance/variants.js';
import { expectClose } from '../support/matrices.js';

const FOLDER = 'test/fixtures/stores';
const frozen = readdirSync(FOLDER)
  .filter((name) => name.endsWith('.json.gz'))
  .map((name) => [name, JSON.parse(String(gunzipSync(readFileSync(`${FOLDER}/${name}`))))] as const);
const nextRow = { dates: ['2030-01-02'], values: [[0.02, -0.01, 0.005]], horizon: 3 };

async function startWithoutWorker() {
  const service = await startService({ COVARIA_WORKERS: 0 });
  const redis = new Redis(service.redisUrl);
  onTestFinished(() => (redis.disconnect(), service.stop()));
  const addWorker = async () => {
    const worker = await startExtraWorker(service.redisUrl, { COVARIA_DRAIN_SECONDS: 0 });
    onTestFinished(() => worker.stop());
    return worker;
  };
  const get = async (path: string) => {
    const { expiresAt, ...rest } = await call<Record<string, never>>(service.url + path, undefined, {
      prefer: 'wait=60',
    });
    return rest;
  };
  /** What the models make of one more row, and of their own first rows. */
  const goOn = async (modelId: string) => ({
    path: (await get(`/v1/models/${modelId}/path?limit=2`)).values,
    next: (
      await call<{ forecast: { covariance: number[][] } }>(`${service.url}/v1/models/${modelId}/observations`, nextRow)
    ).forecast.covariance,
  });
  return { url: service.url, redis, addWorker, get, goOn };
}

it.each(frozen)('opens %s', async (_, { records, answers, models, queued }) => {
  const { redis, addWorker, get, goOn } = await startWithoutWorker();
  for (const { key, command, values } of records)
    await redis.call(command, key, ...values.map((value) => Buffer.from(value, 'base64')));
  for (const [path, answer] of Object.entries<object>(answers)) expect(await get(path)).toMatchObject(answer);
  await addWorker();
  for (const { id, path, next } of models) {
    const now = await goOn(id);
    expectClose(now.path, path, 1e-9);
    expectClose(now.next, next, 1e-9);
  }
  expectClose((await get(`/v1/jobs/${queued.id}/result`)).forecast.covariance, queued.covariance, 1e-9);
});

it('has a frozen state of every model', () => {
  const covered = frozen.flatMap(([, { models }]) => models.map(({ name }) => name));
  expect(estimators.map(({ name }) => name).filter((name) => !covered.includes(name))).toEqual([]);
});

it.runIf(process.env.COVARIA_FREEZE)('freezes a new store', async () => {
  const { url, redis, addWorker, get, goOn } = await startWithoutWorker();
  const worker = await addWorker();
  const { assets, dates, values } = simulateDcc({ rows: 201, assets: 3 });
  let level = [100, 100, 100];
  const prices = toRows(values).map((row) => (level = level.map((price, j) => price * Math.exp(row[j]))));
  const data = {
    datasetId: (await call<{ id: string }>(`${url}/v1/datasets`, { kind: 'prices', assets, dates, values: prices })).id,
  };
  const models = [];
  for (const { model } of mainVariants)
    models.push({
      name: model.name,
      id: (await runJob<{ modelId: string }>(url, { type: 'fit', data, model })).modelId,
    });
  await runJob(url, {
    type: 'backtest',
    data,
    models: [{ name: 'sample' }, { name: 'ewma' }],
    window: 150,
    refitEvery: 25,
  });
  await runJob(url, { type: 'simulate', modelId: models[0].id, rows: 20 });
  await worker.stop();
  const { id: queuedId } = await call<{ id: string }>(
    `${url}/v1/jobs`,
    { type: 'fit', data, model: { name: 'ewma' } },
    { 'idempotency-key': 'frozen' },
  );

  const answers = {};
  for (const [kind, parts] of Object.entries({ datasets: ['', '/returns'], jobs: ['', '/result'], models: [''] }))
    for (const { id, type } of (await get(`/v1/${kind}`)).items)
      for (const part of id === queuedId ? [] : [...parts, ...(type === 'backtest' ? ['/series'] : [])])
        answers[`/v1/${kind}/${id}${part}`] = await get(`/v1/${kind}/${id}${part}`);
  const records = [];
  for (const key of await redis.keys('covaria:tenant*')) {
    const type = await redis.type(key);
    const members = (await redis.callBuffer(
      ...{ hash: ['HGETALL', key], set: ['SMEMBERS', key], zset: ['ZRANGE', key, 0, -1] }[type],
    )) as Buffer[];
    const listed = type === 'zset' ? members.flatMap((member) => [Buffer.from('0'), member]) : members;
    records.push({
      key,
      command: { hash: 'HSET', set: 'SADD', zset: 'ZADD' }[type],
      values: listed.map((value) => value.toString('base64')),
    });
  }
  await addWorker();
  for (const model of models) Object.assign(model, await goOn(model.id));
  const queued = { id: queuedId, covariance: (await get(`/v1/jobs/${queuedId}/result`)).forecast.covariance };
  expect(records.length).toBeGreaterThan(2 * models.length);
  writeFileSync(
    `${FOLDER}/${process.env.COVARIA_FREEZE}.json.gz`,
    gzipSync(JSON.stringify({ records, answers, models, queued })),
    { flag: 'wx' },
  );
});
