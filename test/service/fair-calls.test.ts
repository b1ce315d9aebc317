import supertest from 'supertest';
import { describe, expect, it, onTestFinished } from 'vitest';
import { startProbeWorker } from '../../harness/probe/launch.js';
import { eventually } from '../../harness/processes.js';
import { CallThreads } from '../../workers/call-threads.js';
import { redisWith, startApiHere } from '../support/redis.js';
import { hasRedisServer, tinyFit } from '../support/service.js';

it.runIf(hasRedisServer)('answers beside a call that never ends, and beside many of another tenant', async () => {
  const redis = await redisWith();
  const { url } = await startApiHere({ REDIS_URL: redis.url, COVARIA_API_KEYS: 'small:s,large:l' });
  const worker = await startProbeWorker(redis.url);
  onTestFinished(() => worker.stop('SIGKILL'));
  const as = (key: string) => ({ authorization: `Bearer ${key}`, prefer: 'wait=60' });
  const api = supertest(url);
  for (const key of 'sl')
    await api
      .post('/v1/jobs')
      .set(as(key))
      .send({ ...tinyFit, alias: 'desk' })
      .expect(200);

  const hangUp = new AbortController();
  onTestFinished(() => hangUp.abort());
  // A probe worker's simulation sleeps for ten minutes. A question about the past takes the same lane.
  const simulate = () => {
    const body = JSON.stringify({ weights: { A: 1 }, method: 'monte-carlo' });
    fetch(`${url}/v1/models/desk/risk`, { method: 'POST', headers: as('l'), body, signal: hangUp.signal }).catch(
      () => 0,
    );
  };
  const ask = (key: string) => api.get('/v1/models/desk/path').set(as(key)).timeout(30_000).expect(200);
  const slow = (state: string, count: number) =>
    eventually(
      async () => (await api.get('/metrics').set(as('s'))).text.includes(`${state}{queue="slow"} ${count}`),
      20,
    );
  simulate();
  await slow('active', 1);
  await ask('l');
  for (let k = 0; k < 9; k++) simulate();
  await slow('waiting', 8);
  await ask('s');
});

describe('the threads of a lane', () => {
  function lane(keptMs: number) {
    const pools: { closed: boolean }[] = [];
    const open = () => {
      const pool = { closed: false, run: async () => true, close: async () => void (pool.closed = true) };
      pools.push(pool);
      return pool as never;
    };
    const threads = new CallThreads(open, { most: 3, keptMs });
    const use = (tenant: string, id: string, meanwhile = async () => 0) =>
      threads.use({ tenant, id }, async (pool) => (await meanwhile(), pools.indexOf(pool as never)));
    return { threads, use, closed: () => pools.map(({ closed }) => closed) };
  }

  it('keep each tenant to its own while there are enough, and each model where it is', async () => {
    const { threads, use } = lane(Infinity);
    await threads.keepSpare();
    expect([await use('a', '1'), await use('b', '2'), await use('a', '3')]).toEqual([0, 1, 0]);
    expect(await use('a', '1', async () => (expect(await use('a', '4')).toBe(2), 0))).toBe(0);
    expect([await use('a', '1'), await use('a', '4'), await use('c', '5'), await use('b', '2')]).toEqual([0, 2, 1, 1]);
  });

  it('end once their last model is deleted or has lain unused, but never under a call', async () => {
    const { threads, use, closed } = lane(Infinity);
    for (const [tenant, id] of ['a1', 'a2', 'b3']) await use(tenant, id);
    await threads.keepSpare();
    for (const id of '13') threads.forget(id);
    await threads.trim();
    expect(closed()).toEqual([false, true, false]);

    const brief = lane(-1);
    await brief.use('a', '1', async () => (await brief.threads.trim(), expect(brief.closed()).toEqual([false]), 0));
    await brief.threads.trim();
    expect(brief.closed()).toEqual([true]);
  });
});
