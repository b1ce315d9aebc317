import { once } from 'node:events';
import { createServer } from 'node:tls';
import { describe, expect, it, onTestFinished } from 'vitest';
import { eventually, startExtraWorker } from '../../harness/processes.js';
import { connect, LEAST_ACL } from '../../src/store/connection.js';
import { freePort } from '../../src/store/embedded/access.js';
import { apiOn, redisWith, startProxy } from '../support/redis.js';
import { expectProblem, hasRedisServer, tinyFit } from '../support/service.js';

describe.runIf(hasRedisServer)('an outside Redis', () => {
  it('serves under the least ACL, and once it may evict takes no new work but is still read', async () => {
    const { port, admin } = await redisWith(`user desk on >pw ${LEAST_ACL}`);
    const url = `redis://desk:pw@127.0.0.1:${port}`;
    const { api } = await apiOn(url);
    expectProblem(await api.get('/readyz'), 503, 'no-worker');
    await api.get('/readyz/reads').expect(200);
    const healthPort = await freePort();
    const worker = await startExtraWorker(url, { COVARIA_WORKER_PORT: healthPort, COVARIA_DRAIN_SECONDS: 0 });
    onTestFinished(() => worker.stop());
    await eventually(async () => (await fetch(`http://127.0.0.1:${healthPort}/readyz`)).ok);
    const result = `${(await api.post('/v1/jobs').send(tinyFit).expect(202)).headers.location}/result`;
    const model = `/v1/models/${(await api.get(result).set('prefer', 'wait=60').expect(200)).body.modelId}`;
    expect(await admin.call('ACL', 'LOG')).toEqual([]);

    await admin.config('SET', 'maxmemory-policy', 'volatile-lru');
    for (const refused of [
      await api.post('/v1/jobs').send(tinyFit),
      await api.post('/v1/datasets').send(tinyFit.data),
      await api.post(`${model}/observations`).send({ values: [[0.01, 0.02]] }),
      await api.get('/readyz'),
    ])
      expect(expectProblem(refused, 503, 'store-misconfigured')).toMatch(/volatile-lru.*noeviction.*ALLOW_EVICTION/);
    for (const path of [result, `${model}/forecast`, '/readyz/reads']) await api.get(path).expect(200);

    const lenient = await apiOn(url, { COVARIA_ALLOW_EVICTION: 'true' });
    await lenient.api.post('/v1/jobs').send(tinyFit).expect(202);
    expect(lenient.messages.join()).toContain('volatile-lru');
    await admin.config('SET', 'maxmemory-policy', 'noeviction');
    await api.post('/v1/jobs').send(tinyFit).expect(202);
  });

  it.each([
    ['user desk on >pw ~covaria:* resetchannels +@all', /refuses the channel.*&covaria:\*/],
    ['user desk on >pw ~covaria:* &covaria:* +@all -@dangerous', /refuses INFO.*\+info/],
    ['user desk on >pw ~* &* +@all\nrename-command PEXPIRETIME ""', /refuses PEXPIRETIME.*7 or later/],
    ['user desk on >pw ~* &* +@all\ncluster-enabled yes', /cluster mode/],
  ])('says what to change after %j', async (line, advice) => {
    const { port } = await redisWith(line, `cluster-port ${await freePort()}`);
    const { api, messages } = await apiOn(`redis://desk:pw@127.0.0.1:${port}`);
    expect(expectProblem(await api.get('/readyz'), 503, 'store-misconfigured')).toMatch(advice);
    expectProblem(await api.post('/v1/jobs').send(tinyFit), 503, 'store-misconfigured');
    expect((await api.get(`/v1/jobs/job_${'0'.repeat(25)}`)).status).not.toBe(500);
    expect(messages.join()).toMatch(advice);
  });

  it('takes a job whose large body is slow to reach Redis, and asks an EventSource back after an outage', async () => {
    const { port, server } = await redisWith();
    const { api } = await apiOn((await startProxy(port, 2000)).url);
    const values = Array.from({ length: 70_000 }, (_, t) => [(t % 7) / 100, (t % 5) / 100]);
    const request = { ...tinyFit, data: { ...tinyFit.data, values } };
    const events = `${(await api.post('/v1/jobs').send(request).expect(202)).headers.location}/events`;

    await api.get(events.replace('job_', 'job_x')).accept('text/event-stream').expect(404);
    server.kill('SIGKILL');
    await once(server, 'exit');
    const { text } = await api
      .get(events)
      .accept('text/event-stream')
      .expect(200)
      .expect('content-type', /^text.event/);
    expect(text).toContain('retry: 1000\n');
    expectProblem(await api.get(events), 503, 'store-unavailable');
    expectProblem(await api.get('/readyz/reads'), 503, 'store-unavailable');
  });
});

it('names the server in its TLS greeting, unless it knows only an address', async () => {
  for (const [host, expected] of [
    ['localhost', ['localhost']],
    ['127.0.0.1', []],
  ] as const) {
    const names: string[] = [];
    const server = createServer({ SNICallback: (name, done) => (names.push(name), done(new Error('No more.'))) });
    const port = await freePort();
    await once(server.listen(port, '127.0.0.1'), 'listening');
    const redis = connect({ REDIS_URL: `rediss://${host}:${port}` }, { family: 4, connectTimeout: 60_000 });
    redis.on('error', () => undefined);
    await once(server, 'tlsClientError');
    redis.disconnect();
    server.close();
    expect(names).toEqual(expected);
  }
});
