import { describe, expect, it } from 'vitest';
import { CLI, Launched, scratchFolder } from '../../harness/processes.js';
import { readSettings } from '../../src/service/settings.js';
import { expectProblem, tinyFit, useService } from '../support/service.js';

describe('with keys', () => {
  const service = useService({
    COVARIA_API_KEYS: 'desk:s3cret:one,risk:s3cret-two',
    COVARIA_ADMIN_KEY: 's3cret-admin',
    COVARIA_LOG_LEVEL: 'debug',
  });
  const [desk, risk, admin] = ['s3cret:one', 's3cret-two', 's3cret-admin'].map((key) => ({
    authorization: `Bearer ${key}`,
  }));

  it('lets nobody in without one, on any documented route', async () => {
    const { paths } = (await service.api.get('/openapi.json').expect(200)).body;
    for (const [path, operations] of Object.entries<object>(paths).filter(
      ([name]) => !/^\/(healthz|readyz|readyz\/reads)$/.test(name),
    ))
      for (const method of Object.keys(operations))
        expectProblem(await service.api[method](path.replace('{id}', 'x')), 401, 'unauthorized');
    expectProblem(await service.api.get('/%761/jobs'), 401, 'unauthorized');
    expectProblem(
      await service.api.get('/v1/jobs?key=s3cret-two').set('authorization', 'Bearer s3cret'),
      401,
      'unauthorized',
    );
    await service.api.get('/healthz').expect(200);
  });

  it('shows a tenant nothing of another’s', async () => {
    const dataset = (await service.api.post('/v1/datasets').set(desk).send(tinyFit.data).expect(201)).body;
    const submit = (who: object, body: object) =>
      service.api
        .post('/v1/jobs')
        .set({ ...who, 'idempotency-key': 'same', prefer: 'wait=60' })
        .send(body);
    const request = { ...tinyFit, data: { datasetId: dataset.id } };
    const job = (await submit(desk, request).expect(200)).body;
    const { modelId } = (await service.api.get(`/v1/jobs/${job.id}/result`).set(desk)).body;
    const owned = { datasets: dataset.id, jobs: job.id, models: modelId };

    const { paths } = (await service.api.get('/openapi.json')).body;
    for (const [kind, id] of Object.entries(owned)) {
      expect((await service.api.get(`/v1/${kind}`).set(risk)).body.items).toEqual([]);
      for (const [path, operations] of Object.entries<object>(paths).filter(([name]) =>
        name.startsWith(`/v1/${kind}/{id}`),
      ))
        for (const [method, { requestBody }] of Object.entries(operations)) {
          const example = Object.values<{ value: object }>(requestBody?.content['application/json'].examples ?? {})[0]
            ?.value;
          const { status } = await service.api[method](path.replace('{id}', id)).set(risk).send(example);
          expect([method, path, status]).toEqual([
            method,
            path,
            requestBody && !example ? expect.toBeOneOf([400, 404]) : 404,
          ]);
        }
      await service.api.get(`/v1/${kind}/${id}`).set(desk).expect(200);
    }
    expectProblem(await submit(risk, request), 404, 'dataset-not-found');
    expect((await submit(risk, tinyFit).expect(200)).body.id).not.toBe(job.id);
  });

  it('keeps the queue board and the metrics for the administrator', async () => {
    for (const path of ['/admin/queues', '/admin/queues/api/queues', '/metrics']) {
      await service.api
        .get(path)
        .set(desk)
        .expect(401)
        .expect('www-authenticate', /^Basic/);
      await service.api.get(path).auth('anyone', 's3cret-admin').expect(200);
    }
    expect(
      (await service.api.get('/admin/queues/api/queues').set(admin)).body.queues.map(({ name }) => name),
    ).toContain('tasks');
    await service.api.get('/v1/jobs').set(admin).expect(401);
  });

  it('logs no key and no password', async () => {
    await service.supervisor.waitFor(/"statusCode":401/);
    const output = service.supervisor.lines.join('\n');
    expect(output).not.toContain('s3cret');
    expect(output).not.toContain(new URL(service.redisUrl).password);
  });
});

describe('without keys', () => {
  const service = useService({ COVARIA_WORKERS: 0 });

  it('refuses other hosts and origins, and has no queue board', async () => {
    expectProblem(await service.api.get('/v1/jobs').set('host', 'localhost.example.test'), 403, 'foreign-host');
    for (const origin of ['http://example.test', 'http://127.0.0.1:1', 'null'])
      expectProblem(await service.api.post('/v1/jobs').set({ origin }).send(tinyFit), 403, 'foreign-origin');
    await service.api.get('/v1/jobs').set('origin', service.url).expect(200);
    await service.api.get('/admin/queues').expect(404);
    expectProblem(await service.api.get('/readyz'), 503, 'no-worker');
  });

  it.each(['serve', 'api'])('`%s` will not listen beyond loopback', async (command) => {
    const run = new Launched([CLI, command], { HOST: '0.0.0.0', COVARIA_DATA_DIR: scratchFolder() });
    await run.waitFor(/Set COVARIA_API_KEYS/);
    expect(await run.exited).toEqual([1, null]);
  });
});

it('names a bad setting without repeating a key', () => {
  for (const keys of ['s3cret', 'a b:s3cret', 'a:s3cret,b:s3cret'])
    expect(() => readSettings({ COVARIA_API_KEYS: keys })).toThrow(/^COVARIA_API_KEYS: (?!.*s3cret)/s);
  expect(() => readSettings({ PORT: 'eighty' })).toThrow(/^PORT/);
});
