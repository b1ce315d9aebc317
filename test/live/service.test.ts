// Live models over HTTP. The reference is the library's model, given the same rows.
import { Redis } from 'ioredis';
import { describe, expect, it } from 'vitest';
import { runJob } from '../../harness/http.js';
import { eventually } from '../../harness/processes.js';
import { CovariaClient } from '../../src/client/index.js';
import { range } from '../../src/numerics/vector.js';
import { expectProblem, useService } from '../support/service.js';
import { codes, market, withValue } from './support.js';

const service = useService({ COVARIA_WORKERS: 1 });
const small = market(500, 3);
const { assets, dates, prices, part } = small;
const client = () => new CovariaClient({ url: service.url });
const fitTo = (to: number, more: object = {}, of = small) =>
  runJob<{ modelId: string }>(service.url, { type: 'fit', data: { assets: of.assets, ...of.part(0, to) }, ...more });

describe('an alias', () => {
  it('serves as the id, keeps its model from expiring, and passes to a later fit', async () => {
    const { id: datasetId } = await client().upload({ assets, ...part(0, 200) }, { label: 'London <close>' });
    const job = await client().submit({ type: 'fit', data: { datasetId }, alias: 'desk.eu', label: 'First' });
    expect(await client().wait(job.id)).toMatchObject({ label: 'First', datasetId });
    expect((await service.api.get(`/v1/datasets/${datasetId}`)).body.label).toBe('London <close>');
    await client().observe('desk.eu', part(200, 201));
    const first = await client().model('desk.eu');
    expect(first).toMatchObject({ alias: 'desk.eu', label: 'First', datasetId, expiresAt: null, version: 2 });

    const { modelId } = await fitTo(250, { alias: 'desk.eu' });
    expect(await client().model('desk.eu')).toMatchObject({ id: modelId, rows: 249 });
    const { alias, expiresAt } = await client().model(first.id);
    expect([alias, typeof expiresAt]).toEqual([undefined, 'string']);
    await service.api.delete(`/v1/models/${first.id}`).expect(204);
    expect((await client().run({ type: 'simulate', modelId: 'desk.eu', rows: 2 })).version).toBe(1);
    await service.api.delete('/v1/models/desk.eu').expect(204);
    expectProblem(await service.api.get('/v1/models/desk.eu/forecast'), 404, 'model-not-found');
  });
});

describe.each([
  ['in the API’s process', small],
  ['on a worker', market(300, 45)],
])('a model whose calls run %s', (_, own) => {
  it('is updated by JSON and by file, revised and asked about its past as the library’s is', async () => {
    const [{ modelId }, local] = [await fitTo(200, {}, own), await own.fitTo(200)];
    const bad = withValue(own.prices, 202, 1, 1);
    for (const t of range(5)) {
      const row = own.part(200 + t, 201 + t, bad);
      expect(await client().observe(modelId, row)).toEqual({ modelId, ...local.observe(row) });
    }
    expect((await client().model(modelId)).warnings).toMatchObject([{ code: 'suspect-rows' }]);
    const file = [['Date', ...own.assets], ...range(207).map((t) => [own.dates[t], ...own.prices[t]])].join('\n');
    const options = { kind: 'prices', revise: true } as const;
    const expected = { modelId, ...(await local.observeFiles([{ bytes: Buffer.from(file) }], options)) };
    const preview = await client().observeFiles(modelId, [new File([file], 'today.csv')], { ...options, dryRun: true });
    expect(preview).toEqual({ ...expected, version: 6, dryRun: true });
    expect(await client().observeFiles(modelId, file, options)).toEqual(expected);
    for (const past of [{}, { version: 4 }, { asOf: own.dates[203] }])
      expect(await client().forecast(modelId, past)).toEqual({ modelId, ...local.forecast(past) });
    expect((await client().journal(modelId, { limit: 2 })).items).toMatchObject([
      { type: 'revision', applied: 2 },
      { type: 'rows' },
    ]);
    const path = (await service.api.get(`/v1/models/${modelId}/path?offset=205`)).body;
    expect([path.dates, path.values[0]]).toEqual([
      [own.dates[206]],
      local.forecast({ asOf: own.dates[205] }).volatility,
    ]);
    const change = { add: ['NEW'], retire: [own.assets[0]] };
    expect(await client().changeUniverse(modelId, change)).toEqual({ modelId, ...local.changeUniverse(change) });
    expect((await client().model(modelId)).assets).toEqual(local.status.assets);
  });
});

it('honours dryRun in the query of a JSON update, and writes nothing for a forecast', async () => {
  const { modelId } = await fitTo(100);
  const redis = new Redis(service.redisUrl);
  const record = () => redis.hgetallBuffer(`covaria:tenant:default:model:${modelId}`);
  const before = await record();
  await service.api.post(`/v1/models/${modelId}/observations?dryRun=true`).send(part(100, 101)).expect(200);
  await client().forecast(modelId);
  expect(await record()).toEqual(before);
  redis.disconnect();
});

describe('a refit', () => {
  it('catches up with the rows that came meanwhile', async () => {
    const [{ modelId }, local] = [await fitTo(200, { model: { name: 'dcc' } }), await small.fitTo(200, 'dcc')];
    await client().observe(modelId, part(200, 260));
    const job = await client().submit({ type: 'refit', modelId });
    for (const t of range(20)) await client().observe(modelId, part(260 + t, 261 + t));
    expect(await client().wait(job.id)).toMatchObject({ status: 'succeeded', modelId });
    local.observe(part(200, 260));
    await local.refit();
    expect(await client().forecast(modelId)).toMatchObject(local.observe(part(260, 280)).forecast);
    expect(await client().model(modelId)).toMatchObject({ version: 23, fittedRows: 259, rows: 279 });
  });

  it('comes by itself after so many rows', async () => {
    const { modelId } = await fitTo(100, { model: { name: 'ledoit-wolf' }, refitEvery: 5 });
    for (const t of range(5)) await client().observe(modelId, part(100 + t, 101 + t));
    await eventually(async () => (await client().model(modelId)).fittedRows === 104);
    expect(await client().forecast(modelId)).toMatchObject((await small.fitTo(105, 'ledoit-wolf')).forecast());
    const jobs = (await service.api.get('/v1/jobs')).body.items;
    expect(jobs.filter((job) => job.modelId === modelId)).toHaveLength(1);
  });

  it('that fails leaves the model, which says so until one succeeds', async () => {
    const { modelId } = await fitTo(100, { model: { name: 'sample' } });
    const still = prices.map((row) => row.with(0, prices[99][0]));
    await client().observe(modelId, part(100, 110, still));
    const { covariance } = await client().forecast(modelId);
    await expect(client().run({ type: 'refit', modelId, window: 10 })).rejects.toMatchObject({
      code: 'constant-asset',
    });
    const forecast = await client().forecast(modelId);
    expect([forecast.covariance, codes(forecast), codes(await client().model(modelId))]).toEqual([
      covariance,
      ['refit-failed'],
      ['refit-failed'],
    ]);
    expect(await client().run({ type: 'refit', modelId })).toMatchObject({ modelId, asOf: dates[109] });
    expect(codes(await client().forecast(modelId))).toEqual([]);
  });
});
