// Whatever a release stored opens whole in every later one. Each file in fixtures/stores holds the raw Redis records of
// a small store, models that the library saved, and what that release answered about them. The files never change;
// CONTRIBUTING.md says when to add one.
import { readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { Redis } from 'ioredis';
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { runJob } from '../../harness/http.js';
import { eventually, startExtraWorker } from '../../harness/processes.js';
import { ask, callMethod, type Exchange } from '../../scripts/freeze/exchange.js';
import { readFixture, STORES } from '../../scripts/freeze/fixtures.js';
import type { FrozenStore } from '../../scripts/freeze/store.js';
import { encode } from '../../src/core/encoding.js';
import { estimators } from '../../src/estimators/registry.js';
import { FittedModel, listModels } from '../../src/index.js';
import { DEFAULT_TENANT, keys } from '../../src/store/keys.js';
import { relativeError } from '../support/matrices.js';
import { useService } from '../support/service.js';

/** The plainer form of the gzipped stores, which have no library models. */
function readGzipped(path: string) {
  const { records, answers, models, queued } = JSON.parse(String(gunzipSync(readFileSync(path))));
  const row = { dates: ['2030-01-02'], values: [[0.02, -0.01, 0.005]], horizon: 3 };
  const exchange = (path: string, reply, body?: object) => ({ path, body, status: 200, reply });
  return {
    records: records.map((record) => ({
      ...record,
      values: record.values.map((value) => Buffer.from(value, 'base64').toString('hex')),
    })),
    stored: Object.entries(answers).map(([path, reply]) => exchange(path, reply)),
    models: models.map(({ name, id, path, next }) => ({
      model: { name },
      exchanges: [
        exchange(`/v1/models/${id}/path?limit=2`, { values: path }),
        exchange(`/v1/models/${id}/observations`, { forecast: { covariance: next } }, row),
      ],
    })),
    resumed: [exchange(`/v1/jobs/${queued.id}/result`, { forecast: { covariance: queued.covariance } })],
  } as FrozenStore;
}

const stores = readdirSync(STORES).map(
  (name) =>
    [
      name,
      name.endsWith('.gz') ? readGzipped(`${STORES}/${name}`) : readFixture<FrozenStore>(`${STORES}/${name}`),
    ] as const,
);
const titled = ({ models }: FrozenStore) => models.map((entry) => [JSON.stringify(entry.model), entry] as const);

/** Advice and wording may improve. */
const ADVISORY = ['warnings', 'title', 'detail'];
const isNumeric = (value) =>
  typeof value === 'number' || (Array.isArray(value) && value.length > 0 && value.every(isNumeric));

/** Where an answer departs from the released one. It may have more fields, and its numbers may round differently. */
function departures(now, then, place = ''): string[] {
  const shown = [`${place} is ${JSON.stringify(now)}, and was ${JSON.stringify(then)}`];
  if (Array.isArray(then) && now?.length !== then.length) return shown;
  if (isNumeric(then)) return isNumeric(now) && relativeError([now].flat(2), [then].flat(2)) <= 1e-9 ? [] : shown;
  if (then === null || typeof then !== 'object') return now === then ? [] : shown;
  return Object.keys(then).flatMap((key) =>
    ADVISORY.includes(key) ? [] : departures(now?.[key], then[key], `${place}.${key}`),
  );
}

/**
 * The one fault that has been corrected in a frozen answer. The last of this model's 190 rows is a fourfold rise, and it
 * shrank all the other past outcomes. The others are close to normal, so their 90% quantile is 1.28 of the volatility.
 */
function corrected(request, reply) {
  if (request?.method !== 'historical' || reply.outcomes !== 190) return { kept: reply };
  const { assets, level, horizon, outcomes, version, asOf, volatility } = reply;
  return { kept: { assets, level, horizon, outcomes, version, asOf }, valueAtRisk: 1.2816 * volatility };
}

function expectSameAnswer(now, request, then, asked: string) {
  const { kept, valueAtRisk } = corrected(request, then);
  expect(departures(now, kept), asked).toEqual([]);
  if (valueAtRisk) expect(now.valueAtRisk / valueAtRisk).toBeCloseTo(1, 1);
}

describe('the service', () => {
  const service = useService({ COVARIA_WORKERS: 0 });
  beforeAll(async () => {
    const redis = new Redis(service.redisUrl);
    for (const { command, key, values } of stores.flatMap(([, { records }]) => records))
      await redis.call(command, key, ...values.map((value) => Buffer.from(value, 'hex')));
    redis.disconnect();
    const worker = await startExtraWorker(service.redisUrl, { COVARIA_DRAIN_SECONDS: 0 });
    return () => worker.stop();
  });

  async function replay(exchanges: Exchange[]) {
    let applied = 0;
    for (const then of exchanges) {
      const { status, reply } = await ask(service.url, then);
      applied += Number(reply.applied ?? 0);
      // A path goes on through the rows applied since, where 0.1.0's ended with the fit.
      if (reply.total === Number(then.reply.total) + applied) reply.total = then.reply.total;
      const asked = `${then.path} ${JSON.stringify(then.body) ?? ''}`;
      expect(status, `${asked}: ${reply.detail}`).toBe(then.status);
      expectSameAnswer(reply, then.body, then.reply, asked);
    }
  }

  describe.each(stores)('with %s', (_, store) => {
    it('shows every dataset, job, result and model as it was', async () => {
      for (const { path, reply } of store.stored) {
        const { expiresAt, ...lasting } = reply;
        expect((await ask(service.url, { path })).reply, path).toMatchObject(lasting);
      }
    });
    it.each(titled(store))('goes on with %s', (_, { exchanges }) => replay(exchanges));
    it('knows retries from news, and runs the jobs that were queued', () => replay(store.resumed));
  });

  it('gives the span of each asset in a stored dataset', async () => {
    const datasets = stores
      .flatMap(([, { stored }]) => stored)
      .filter(({ path }) => /^\/v1\/datasets\/\w+$/.test(path));
    expect(datasets).not.toEqual([]);
    for (const { path, reply } of datasets) {
      const { spans } = (await service.api.get(`${path}/spans`).expect(200)).body;
      expect(spans.map(({ asset }) => asset)).toEqual(reply.assets);
      expect(spans.map(({ lastDate }) => lastDate)).toContain(reply.lastDate);
    }
  });

  it('finds the job of a retry that 0.1.0 filled with other defaults', async () => {
    const values = Array.from({ length: 60 }, (_, t) => [(((t * 7) % 11) - 5) / 500, (((t * 5) % 13) - 6) / 500]);
    const body = { type: 'fit', data: { kind: 'returns', assets: ['A', 'B'], values } };
    const submit = (model?: object, more = {}) =>
      service.api
        .post('/v1/jobs')
        .set({ 'idempotency-key': 'upgrade', prefer: 'wait=0' })
        .send({ ...body, model, ...more });
    const sent = { name: 'bmdc', particles: 200 };
    const { id } = (await submit({ ...sent, drift: 0.001 })).body;
    expect((await submit(sent)).status).toBe(409);

    // The request and the fingerprint that 0.1.0's readSubmission makes of `sent`.
    const options = { filters: 1, distribution: 'normal', drift: 0.005, shrinkage: 0.95, credibleLevel: 0.95 };
    const request = { type: 'fit', model: { particles: 200, ...options, name: 'bmdc' } };
    const fingerprint = 'fbcda2a45b5967c74f1ff3b44e8e3bdb1b361e882aa7ce6c1c7ee393653ee4e7';
    await eventually(async () => (await service.api.get(`/v1/jobs/${id}`)).body.finishedAt);
    const redis = new Redis(service.redisUrl);
    onTestFinished(() => redis.disconnect());
    const key = keys.idempotency(DEFAULT_TENANT, 'upgrade');
    await redis.hset(keys.record('job', { tenant: DEFAULT_TENANT, id }), { request: Buffer.from(encode(request)) });
    await redis.multi().hset(key, { fingerprint }).hdel(key, 'release').exec();

    expect((await submit(sent)).body.id).toBe(id);
    const others = [submit({ ...sent, particles: 300 }), submit(undefined), submit(sent, { seed: 2 })];
    expect((await Promise.all(others)).map(({ status }) => status)).toEqual([409, 409, 409]);
  });

  it('tells a missing price from a repeated one under the same key', async () => {
    const submit = (price: number | null) =>
      service.api
        .post('/v1/jobs')
        .set({ 'idempotency-key': 'gap', prefer: 'wait=0' })
        .send({
          type: 'fit',
          data: {
            kind: 'prices',
            assets: ['A', 'B'],
            values: [
              [10, 20],
              [11, 21],
              [price, 23],
              [12, 22],
            ],
          },
        });
    const { id } = (await submit(null)).body;
    expect([(await submit(null)).body.id, (await submit(11)).body.code]).toEqual([id, 'idempotency-conflict']);
  });

  it('states past risk as it was answered, beyond the rows that 0.1.0 applied and did not keep', async () => {
    const { resumed } = readFixture<FrozenStore>(`${STORES}/0.1.0.json.br`);
    const { path } = resumed.find(({ headers }) => headers?.['idempotency-key'] === 'row')!;
    const risk = async (more = {}) => {
      const question = service.api.post(path.replace('observations', 'risk'));
      return (await question.send({ weights: { A1: 0.5, A2: 0.5 }, ...more }).expect(200)).body;
    };
    const { valueAtRisk } = await risk();
    await service.api
      .post(path)
      .send({ values: [[0.01, -0.01, 0.002]] })
      .expect(200);
    expect((await risk({ pastRows: 1 })).past.valueAtRisk[0]).toBeCloseTo(valueAtRisk, 12);
  });

  it('gives a model of 0.1.0 a journal from its next row on', async () => {
    const { models } = readFixture<FrozenStore>(`${STORES}/0.1.0.json.br`);
    const id = models.find(({ model }) => model.name === 'auto')!.exchanges[0].path.split('/')[3];
    const get = async (path: string) => (await service.api.get(`/v1/models/${id}${path}`).expect(200)).body;
    const post = async (path: string, body: object) => (await service.api.post(path).send(body)).body;
    const observe = (body: object) => post(`/v1/models/${id}/observations`, body);
    const [{ version }, before] = [await get(''), await get('/forecast')];
    const row = { dates: ['2030-01-02'], values: [[0.01, -0.01, 0.002]] };
    const { forecast } = await observe({ ...row, dryRun: true });
    expect((await observe({ ...row, values: [[0.9, -0.01, 0.002]] })).warnings[0].code).toBe('spike');
    expect((await observe({ ...row, revise: true })).forecast).toEqual(forecast);
    expect(await get(`/forecast?version=${version}`)).toMatchObject(before);
    expect((await get('/path')).values.at(-1)).toEqual(before.volatility);
    expect((await get('/journal?limit=2')).items).toMatchObject([{ type: 'revision' }, { type: 'rows' }]);
    expect((await post(`/v1/models/${id}/universe`, { add: ['NEW'] })).code).toBe('refit-needed');
    await runJob(service.url, { type: 'refit', modelId: id });
    expect((await post(`/v1/models/${id}/universe`, { add: ['NEW'] })).added).toEqual(['NEW']);
  });
});

describe('the library', () => {
  const savedModels = stores.flatMap(([, store]) => titled(store)).filter(([, { saved }]) => saved);
  const expectAnswers = (model: FittedModel, calls) => {
    for (const call of calls) expectSameAnswer(callMethod(model, call), call.argument, call.reply, call.method);
  };

  it.each(savedModels)('loads and goes on with %s', (_, { saved, result, calls, history }) => {
    const model = FittedModel.load(Buffer.from(saved, 'hex'));
    expect(JSON.parse(JSON.stringify(model.result))).toMatchObject(result);
    const savedAgain = model.save({ history });
    expectAnswers(model, calls);
    expectAnswers(FittedModel.load(savedAgain), calls);
  });

  it('scores a model of 0.2.0 from its next row on, and none of its past versions', () => {
    const { saved } = readFixture<FrozenStore>(`${STORES}/0.2.0.json.br`).models.find(({ history }) => history)!;
    const model = FittedModel.load(Buffer.from(saved!, 'hex'));
    const { version, assets } = model.status;
    model.observe({ values: [assets.map(() => 0.01)] });
    expect(model.status.calibration?.rows).toBe(1);
    for (let old = 1; old <= version; old++)
      expect(model.risk({ weights: { A1: 1 }, version: old }).calibration).toBeUndefined();
  });

  it('migrates an older state once, and refuses a state that it cannot read', () => {
    const [, { saved, calls }] = savedModels.find(([, { model }]) => model.name === 'ewma')!;
    const estimator = estimators.find(({ name }) => name === 'ewma')!;
    const today = { migrate: undefined, ...estimator };
    onTestFinished(() => void Object.assign(estimator, today));
    const load = (bytes: Uint8Array) => FittedModel.load(bytes);
    const older = load(Buffer.from(saved, 'hex'));
    older.observe({ values: [[0, 0, 0]] });
    const refusal = expect.objectContaining({ code: 'unsupported-format' });

    // A later release, whose state is today's inside a wrapper.
    const stateVersion = today.stateVersion + 1;
    Object.assign(estimator, { stateVersion, migrate: undefined });
    expect(() => load(older.save()).forecast()).toThrow(refusal);
    const migrate = vi.fn((state, from) => ({ inner: from < today.stateVersion ? today.migrate(state, from) : state }));
    for (const [name, method] of Object.entries(today))
      if (typeof method === 'function' && !['cost', 'needs'].includes(name))
        estimator[name] = ({ inner }, ...rest) => method(inner, ...rest);
    Object.assign(estimator, { migrate, rewind: ({ inner }) => ({ inner: today.rewind(inner) }) });
    const migrated = load(Buffer.from(saved, 'hex'));
    expectAnswers(migrated, calls);
    expect(migrate.mock.calls[0][1]).toBe(1);
    const newer = migrated.save();
    migrate.mockClear();
    expectAnswers(load(newer), calls.slice(-1));
    expect(migrate).not.toHaveBeenCalled();

    Object.assign(estimator, today, { migrate });
    expect(() => load(newer).forecast()).toThrow(refusal);
  });
});

it('has a frozen state of every model', () => {
  const covered = stores.flatMap(([, { models }]) => models.map(({ model }) => model.name));
  expect(
    listModels()
      .map(({ name }) => name)
      .filter((name) => !covered.includes(name)),
  ).toEqual([]);
});
