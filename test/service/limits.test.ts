import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import supertest from 'supertest';
import { describe, expect, it, onTestFinished } from 'vitest';
import { CLI, eventually, Launched, startExtraWorker } from '../../harness/processes.js';
import { inlineData, panelOf } from '../../harness/simulate.js';
import { Random } from '../../src/numerics/random.js';
import { randomMatrix } from '../support/matrices.js';
import { expectProblem, tinyFit, useService } from '../support/service.js';

const noise = (rows: number, assets: number) => inlineData(panelOf(randomMatrix(rows, assets, Random.fromSeed(1))));

describe('across two API instances', () => {
  const settings = {
    COVARIA_API_KEYS: 'a:1,b:2,c:3',
    COVARIA_RATE_LIMIT: 10,
    COVARIA_MAX_UNFINISHED_JOBS: 2,
    COVARIA_JOB_SECONDS: 0.05,
  };
  const service = useService({ ...settings, COVARIA_WORKERS: 0 });
  const as = (key: number) => ({ authorization: `Bearer ${key}` });

  it('a tenant has one rate limit and one cap on unfinished jobs', async () => {
    const second = new Launched([CLI, 'api'], { ...settings, REDIS_URL: service.redisUrl });
    onTestFinished(() => second.stop());
    const apis = [service.api, supertest(await second.waitFor(/listening at ([^"]+)/))];
    for (let k = 0; k < 10; k++) await apis[k % 2].get('/v1/jobs').set(as(1)).expect(200);
    expectProblem(await apis[0].get('/v1/jobs').set(as(1)).expect('retry-after', /^\d+$/), 429, 'rate-limited');

    const submit = (k: number) => apis[k].post('/v1/jobs').set(as(2)).send(tinyFit);
    const [first] = [await submit(0).expect(202), await submit(1).expect(202)];
    expectProblem(await submit(0).expect('retry-after', /^\d+$/), 429, 'too-many-jobs');
    expectProblem(await apis[1].get(`${first.headers.location}/result`).set(as(2)), 409, 'job-unfinished');
    expect((await apis[1].post(`${first.headers.location}/cancel`).set(as(2))).body.status).toBe('cancelled');
    await submit(0).expect(202);
  });

  it('a large rate limit, which is counted in blocks, is never passed and all but used up', async () => {
    const large = { ...settings, COVARIA_API_KEYS: 'busy:9', COVARIA_RATE_LIMIT: 2001, REDIS_URL: service.redisUrl };
    const processes = [new Launched([CLI, 'api'], large), new Launched([CLI, 'api'], large)];
    onTestFinished(() => Promise.all(processes.map((api) => api.stop())).then());
    const urls = await Promise.all(processes.map((api) => api.waitFor(/listening at ([^"]+)/)));
    const statuses: number[] = [];
    const caller = async (_, k: number) => {
      for (let sent = 0; sent < 210; sent++) {
        const response = await fetch(`${urls[k % 2]}/v1/models`, { headers: as(9) });
        await response.arrayBuffer();
        statuses.push(response.status);
      }
    };
    await Promise.all(Array.from({ length: 10 }, caller));
    const admitted = statuses.filter((status) => status === 200).length;
    expect(new Set(statuses)).toEqual(new Set([200, 429]));
    expect(admitted).toBeLessThanOrEqual(2001);
    expect(admitted).toBeGreaterThanOrEqual(1990);
  });

  it('a job that is too costly is told what would fit', async () => {
    const submit = (assets: number) =>
      service.api
        .post('/v1/jobs')
        .set(as(3))
        .send({ type: 'fit', data: noise(1000, assets), model: { name: 'dcc' } });
    const fits = Number(/at most (\d+) assets/.exec(expectProblem(await submit(45), 422, 'too-costly'))?.[1]);
    await submit(fits + 1).expect(422);
    await submit(fits).expect(202);
  });
});

describe('a full store', () => {
  const service = useService({ COVARIA_STORE_MB: 12, COVARIA_STORE_ENGINE: 'wasm' });

  it('answers 507, while reading and deleting still work', async () => {
    const { headers } = await service.api.post('/v1/jobs').set('prefer', 'wait=60').send(tinyFit).expect(200);
    const body = JSON.stringify(noise(2000, 40));
    const upload = () => service.api.post('/v1/datasets').type('json').send(body);
    const stored = [];
    let answer = await upload();
    for (; answer.status === 201 && stored.length < 40; answer = await upload()) stored.push(answer.headers.location);
    expectProblem(answer, 507, 'store-full');
    await service.api.get(`${headers.location}/result`).expect(200);

    // Redis's own limit, which the service normally stays short of.
    const redis = new Redis(service.redisUrl);
    onTestFinished(() => redis.disconnect());
    await redis.config('SET', 'maxmemory', '8mb');
    expectProblem(await service.api.post('/v1/jobs').send(tinyFit), 507, 'store-full');
    await service.api.get(`${headers.location}/result`).expect(200);
    expect((await service.api.get('/v1/datasets').expect(200)).body.items).toHaveLength(stored.length);
    await service.api.delete(headers.location).expect(204);
    for (const location of stored) await service.api.delete(location).expect(204);
    await upload().expect(201);
  });
});

describe('retention', () => {
  const settings = { COVARIA_RETENTION_SECONDS: 1.5, COVARIA_MODEL_RETENTION_SECONDS: 1.5 };
  const service = useService({ ...settings, COVARIA_WORKERS: 0 });

  it('spares a dataset that a job needs and a model in use, then leaves nothing behind', async () => {
    const dataset = (await service.api.post('/v1/datasets').send(tinyFit.data).expect(201)).body;
    expect(Date.parse(dataset.expiresAt) - Date.parse(dataset.createdAt)).toBeGreaterThanOrEqual(1500);
    const job = await service.api
      .post('/v1/jobs')
      .set('idempotency-key', 'k')
      .send({ ...tinyFit, data: { datasetId: dataset.id } })
      .expect(202);
    await sleep(1600);
    expect((await service.api.get(`/v1/datasets/${dataset.id}`).expect(200)).body.expiresAt).toBeNull();
    expectProblem(await service.api.delete(`/v1/datasets/${dataset.id}`), 409, 'in-use');

    const worker = await startExtraWorker(service.redisUrl, settings);
    const redis = new Redis(service.redisUrl);
    onTestFinished(() => (redis.disconnect(), worker.stop()));
    const { modelId } = (await service.api.get(`${job.headers.location}/result`).set('prefer', 'wait=60').expect(200))
      .body;
    await eventually(async () => {
      await service.api.get(`/v1/models/${modelId}/forecast`).expect(200);
      return (await service.api.get(job.headers.location)).status === 404;
    });
    await service.api.get(`/v1/models/${modelId}`).expect(200);
    await eventually(async () => (await redis.keys('covaria:tenant:*')).length === 0);
    expect(await redis.keys('covaria:call:*')).toEqual([]);
  });
});
