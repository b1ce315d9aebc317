// What the service does as its store fills, pauses or is set up wrongly. Each test has a real Redis.
import { networkInterfaces } from 'node:os';
import { pino } from 'pino';
import supertest from 'supertest';
import { describe, expect, it, onTestFinished } from 'vitest';
import { openStore } from '../../harness/probe/launch.js';
import { eventually, startExtraWorker } from '../../harness/processes.js';
import { inlineData, panelOf } from '../../harness/simulate.js';
import { encode } from '../../src/core/encoding.js';
import { Random } from '../../src/numerics/random.js';
import { readSettings } from '../../src/service/settings.js';
import { connect } from '../../src/store/connection.js';
import { freePort } from '../../src/store/embedded/access.js';
import type { CallRef } from '../../src/store/queues.js';
import { Store } from '../../src/store/store.js';
import { randomMatrix } from '../support/matrices.js';
import { apiOn, redisWith, startApiHere, startRedis } from '../support/redis.js';
import { expectProblem, hasRedisServer, tinyFit } from '../support/service.js';

const codesOf = ({ body }: supertest.Response): string[] => (body.warnings ?? []).map(({ code }) => code);
const hasIpv6 = Object.values(networkInterfaces()).some((own) => own?.some(({ address }) => address === '::1'));

describe.runIf(hasRedisServer)('a store that fills', () => {
  it('warns in answers and in the log, is then not ready, and fails the refit that finds no room', async () => {
    const { url, admin } = await redisWith('maxmemory 100mb');
    const { api, messages } = await apiOn(url);
    const worker = await startExtraWorker(url, { COVARIA_DRAIN_SECONDS: 0 });
    onTestFinished(() => worker.stop('SIGKILL'));
    const fillTo = async (share: number) => {
      const used = Number(/used_memory:(\d+)/.exec(await admin.info('memory'))?.[1]);
      await admin.config('SET', 'maxmemory', Math.round(used / share));
    };
    await admin.setrange('ballast', 40e6, '.');
    const writes = async () => {
      const job = await api
        .post('/v1/jobs')
        .set('prefer', 'wait=60')
        .send({ ...tinyFit, alias: 'desk' })
        .expect(200);
      const row = { values: [[0.01, 0.02]] };
      return [
        job,
        await api.get(`${job.headers.location}/result`).expect(200),
        await api.post('/v1/datasets').send(tinyFit.data).expect(201),
        // One in the API's process, and one on a worker.
        await api.post('/v1/models/desk/observations').send(row).expect(200),
        await api
          .post('/v1/models/desk/observations')
          .send({ ...row, horizon: 5 })
          .expect(200),
        await api.get('/readyz').expect(200),
      ].map((answer) => codesOf(answer).includes('store-filling'));
    };
    await fillTo(0.7);
    expect(await writes()).toEqual(Array(6).fill(false));
    await fillTo(0.8);
    expect(await writes()).toEqual(Array(6).fill(true));
    expect(messages.filter((message) => /store has used (79|8\d)%/.test(message))).toHaveLength(1);

    // The refit is accepted while there is room, and by its end there is less than its state of 1.3 MB needs.
    const data = inlineData(panelOf(randomMatrix(20, 400, Random.fromSeed(1))));
    const wide = { type: 'fit', data, model: { name: 'ledoit-wolf' }, form: 'volatility', alias: 'wide' };
    await api.post('/v1/jobs').set('prefer', 'wait=60').send(wide).expect(200);
    await fillTo(0.5);
    worker.child.kill('SIGSTOP');
    const refit = await api.post('/v1/jobs').send({ type: 'refit', modelId: 'wide' }).expect(202);
    await fillTo(0.985);
    expectProblem(await api.get('/readyz'), 507, 'store-full');
    await api.get('/readyz/reads').expect(200);
    worker.child.kill('SIGCONT');
    const { body: job } = await api.get(refit.headers.location).set('prefer', 'wait=20');
    expect([job.status, job.error?.code]).toEqual(['failed', 'store-full']);
    await fillTo(0.5);
    expect(codesOf(await api.get('/v1/models/wide').expect(200))).toContain('refit-failed');
  });
});

describe.runIf(hasRedisServer)('the connection', () => {
  it.each([
    [':pw@127.0.0.1:PORT/7', /DB index is out of range.*database that exists/],
    [':wrong@127.0.0.1:PORT', /WRONGPASS.*user and password/],
  ])('to %s is refused by name, and writes nowhere', async (address, advice) => {
    const { port, admin } = await redisWith('databases 4');
    await admin.config('SET', 'requirepass', 'pw');
    const { url, messages } = await startApiHere({ REDIS_URL: `redis://${address.replace('PORT', `${port}`)}` });
    for (const answer of [await supertest(url).get('/readyz'), await supertest(url).post('/v1/jobs').send(tinyFit)])
      expect(expectProblem(answer, 503, 'store-misconfigured')).toMatch(advice);
    expect(messages.join()).toMatch(advice);
    expect(await admin.info('keyspace')).not.toContain('keys=');
    expect(() => connect({ REDIS_URL: `redis://127.0.0.1:${port}/main` }, {})).toThrow('must be a number');
  });

  it.runIf(hasIpv6)('finds its primary through a sentinel that has an IPv6 address', async () => {
    const { port } = await redisWith('bind 127.0.0.1 ::1');
    const sentinel = await freePort();
    startRedis([`port ${sentinel}`, 'bind ::1', `sentinel monitor main ::1 ${port} 1`], '--sentinel');
    const redis = connect({ REDIS_URL: `redis+sentinel://[::1]:${sentinel}/main` }, {});
    onTestFinished(() => redis.disconnect());
    await eventually(() => redis.status === 'ready', 10);
    expect(await redis.info('server')).toContain(`tcp_port:${port}`);
  });
});

describe.runIf(hasRedisServer)('an API that pauses', () => {
  async function apiStore(url: string) {
    const store = new Store(readSettings({ REDIS_URL: url }), 'api', pino({ level: 'silent' }));
    onTestFinished(() => store.close());
    await store.connected();
    await store.check.run();
    return store;
  }
  const pause = (milliseconds: number) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

  it('does not blame Redis, even in the middle of creating a job', async () => {
    const store = await apiStore((await redisWith()).url);
    const creating = store.jobs.create('default', { request: { type: 'fit' }, lane: 'quick', requestId: 'r' });
    await new Promise((resolve) => setImmediate(() => resolve(pause(1800))));
    expect((await creating).status).toBe('queued');
  });

  it('still hears 60 MB of answers that came meanwhile', async () => {
    const { url, admin } = await redisWith();
    const [api, worker] = [await apiStore(url), await openStore(url)];
    onTestFinished(() => worker.close());
    const calls: CallRef[] = [];
    const answers = Array.from({ length: 12 }, (_, k) =>
      api.calls.await(
        `c${k}`,
        async (address) => {
          await api.calls.open(`c${k}`, null);
          calls.push({ tenant: 'default', id: '', call: '', callId: `c${k}`, ...address });
        },
        AbortSignal.timeout(30_000),
      ),
    );
    await eventually(async () => calls.length === 12 && ((await admin.pubsub('CHANNELS', '*replies*')) as []).length);
    const { stream } = api['connections'][1];
    stream.pause();
    const reply = encode(new Uint8Array(5e6));
    for (const call of calls) await worker.calls.answer(call, { reply });
    stream.resume();
    const heard = await Promise.all(answers);
    expect(heard.map((answer) => answer && 'reply' in answer && answer.reply.length)).toEqual(
      Array(12).fill(reply.length),
    );
  });
});
