import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { tableFromIPC } from 'apache-arrow';
import { Redis } from 'ioredis';
import { describe, expect, it } from 'vitest';
import { wideMarket } from '../../bench/lib/wide.js';
import { fitLocally } from '../../harness/fit.js';
import { inlineData, simulateDcc } from '../../harness/simulate.js';
import { estimators } from '../../src/estimators/registry.js';
import { jobResultSchema } from '../../src/jobs/registry.js';
import { toRows } from '../../src/numerics/matrix.js';
import { jobSchema } from '../../src/store/jobs.js';
import { expectClose } from '../support/matrices.js';
import { expectProblem, tinyFit, useService } from '../support/service.js';

const service = useService();
const submit = (body: object) => service.api.post('/v1/jobs').send(body);
const finish = async (body: object) => (await submit(body).set('prefer', 'wait=60').expect(200)).body;
const resultOf = async (body: object) =>
  (await service.api.get(`/v1/jobs/${(await finish(body)).id}/result`).expect(200)).body;
const withData = (data: object) => ({ ...tinyFit, data: { ...tinyFit.data, ...data } });

it('goes from a price file to a DCC forecast', async () => {
  const upload = await service.api
    .post('/v1/datasets?kind=prices')
    .type('text/csv')
    .send(readFileSync('examples/simulated-prices.csv', 'utf8'))
    .expect(201);
  expect(upload.body).toMatchObject({ rows: 1250, firstDate: '2015-01-06', lastDate: '2019-10-21' });
  const data = { datasetId: upload.body.id, assets: ['SIM_OIL', 'SIM_BANK'], to: '2018-12-31' };
  const accepted = await submit({ type: 'fit', data, model: { name: 'dcc' }, horizon: 5 }).expect(202);
  expect(jobSchema.parse(accepted.body)).toMatchObject({ status: 'queued', progress: 0, expiresAt: null });
  const job = await service.api.get(accepted.headers.location).set('prefer', 'wait=60').expect(200);
  expect(jobSchema.parse(job.body)).toMatchObject({ status: 'succeeded', progress: 1, expiresAt: expect.any(String) });
  const { body: result } = await service.api.get(`${accepted.headers.location}/result`).expect(200);
  expect(jobResultSchema.parse(result)).toMatchObject({
    assets: data.assets,
    asOf: '2018-12-31',
    model: { likelihood: 'full' },
    forecast: { horizon: 5 },
  });
  const model = await service.api.get(`/v1/models/${result.modelId}`).expect(200);
  expect(model.body).toMatchObject({ version: 1, asOf: '2018-12-31', parameters: result.parameters });
});

it('answers with the library’s numbers, to the bit', async () => {
  const panel = simulateDcc({ rows: 800, assets: 6 });
  const result = await resultOf({ type: 'fit', data: inlineData(panel), model: { name: 'dcc' } });
  expect(result.forecast.covariance).toEqual(
    toRows((await fitLocally({ name: 'dcc' }, panel)).model.forecast().covariance),
  );
});

describe('datasets', () => {
  const json = {
    kind: 'prices',
    assets: ['A'],
    dates: ['2024-01-03', '2024-01-02', '2024-01-04'],
    values: [[110], [100], [99]],
  };

  it('are sorted, turned into returns, listed by pages and deleted', async () => {
    const ids = [];
    for (const query of ['', '?returns=simple'])
      ids.push((await service.api.post(`/v1/datasets${query}`).send(json).expect(201)).body.id);
    const [log, simple] = await Promise.all(
      ids.map(async (id) => (await service.api.get(`/v1/datasets/${id}/returns`)).body),
    );
    expect(log.dates).toEqual(['2024-01-03', '2024-01-04']);
    expectClose(log.values, [Math.log(1.1), Math.log(0.9)]);
    expectClose(simple.values, [0.1, -0.1]);
    const first = (await service.api.get('/v1/datasets?limit=1')).body;
    const second = (await service.api.get(`/v1/datasets?limit=1&before=${first.next}`)).body;
    expect([first.items[0].id, second.items[0].id]).toEqual([ids[1], ids[0]]);
    await service.api.delete(`/v1/datasets/${ids[0]}`).expect(204);
    expectProblem(await service.api.get(`/v1/datasets/${ids[0]}`), 404, 'dataset-not-found');
    expectProblem(await submit({ ...tinyFit, data: { datasetId: ids[0] } }), 404, 'dataset-not-found');
  });

  it('come as multipart too, and always need a kind', async () => {
    const file = Buffer.from('X,Y\n1.5,2\n-1,0.5\n');
    const { body } = await service.api
      .post('/v1/datasets?kind=returns&unit=percent')
      .attach('file', file, 'returns.csv')
      .expect(201);
    expect((await service.api.get(`/v1/datasets/${body.id}/returns`)).body).toEqual({
      assets: ['X', 'Y'],
      dates: null,
      values: [
        [0.015, 0.02],
        [-0.01, 0.005],
      ],
    });
    expect(
      expectProblem(await service.api.post('/v1/datasets').type('text/csv').send(String(file)), 400, 'invalid-request'),
    ).toContain('kind');
  });
});

describe('jobs', () => {
  it('are found again by their idempotency key, also by callers who race', async () => {
    const answers = await Promise.all([1, 2, 3, 4].map(() => submit(tinyFit).set('idempotency-key', 'a:b {c}')));
    expect(new Set(answers.map(({ body }) => body.id)).size).toBe(1);
    expectProblem(await submit({ ...tinyFit, seed: 2 }).set('idempotency-key', 'a:b {c}'), 409, 'idempotency-conflict');
    const otherValues = withData({ values: tinyFit.data.values.with(2, [0.06, 0.03]) });
    expectProblem(await submit(otherValues).set('idempotency-key', 'a:b {c}'), 409, 'idempotency-conflict');
    await service.api.delete(answers[0].headers.location).expect(204);
    expect((await submit(tinyFit).set('idempotency-key', 'a:b {c}')).body.id).not.toBe(answers[0].body.id);
  });

  it('stream their events until they end', async () => {
    const { headers } = await submit({
      type: 'fit',
      data: inlineData(simulateDcc({ rows: 3000, assets: 30 })),
      model: { name: 'dcc' },
    });
    const stream = await service.api.get(`${headers.location}/events`).expect('content-type', 'text/event-stream');
    const events = [...stream.text.matchAll(/^event: (\w+)\ndata: (.*)$/gm)].map(([, name, data]) => ({
      name,
      ...JSON.parse(data),
    }));
    expect(events.map(({ name }) => name).join()).toMatch(/running,succeeded$/);
    expect(events.map(({ progress }) => progress)).toEqual(events.map(({ progress }) => progress).sort());
    // As an EventSource does once the stream has ended. Only a 204 stops it (HTML Standard, server-sent events).
    const [[, id], ...others] = stream.text.matchAll(/^id: (.*)$/gm);
    expect(others).toEqual([]);
    await service.api.get(`${headers.location}/events`).set('last-event-id', id).expect(204);
    expect((await service.api.get(`${headers.location}/events`).expect(200)).text).toContain('event: succeeded');
  });

  it('fail with a problem that names the asset', async () => {
    const job = await finish(
      withData({
        values: [
          [0.01, 0],
          [0.02, 0],
          [0.03, 0],
        ],
      }),
    );
    expect(job).toMatchObject({ status: 'failed', error: { status: 422, code: 'constant-asset', assets: ['B'] } });
    expect(expectProblem(await service.api.get(`/v1/jobs/${job.id}/result`), 409, 'job-failed')).toContain('"B"');
    expectProblem(await service.api.post(`/v1/jobs/${job.id}/cancel`), 409, 'job-ended');
  });

  it.each([
    [{ ...tinyFit, horizn: 10 }, 400, 'invalid-request', 'horizn'],
    [{ ...tinyFit, horizon: '10' }, 400, 'invalid-request', 'horizon'],
    [{ ...tinyFit, type: 'fitt' }, 400, 'invalid-request', 'type'],
    [{ ...tinyFit, model: { name: 'dc' } }, 400, 'invalid-request', 'ledoit-wolf'],
    [{ ...tinyFit, model: { name: 'ewma', halflife: 5 } }, 400, 'invalid-request', 'halflife'],
    [{ ...tinyFit, data: { datasetId: 'x', form: '2020-01-01' } }, 400, 'invalid-request', 'form'],
    [
      withData({
        values: [
          [0.01, 0.02],
          [0.02, ''],
          [0, null],
        ],
      }),
      400,
      'invalid-request',
      'data.values[1][1]',
    ],
    [withData({ kind: undefined }), 400, 'invalid-request', 'data.kind'],
    [withData({ assets: ['A', 'A'] }), 422, 'duplicate-asset', '"A"'],
    [{ ...tinyFit, model: { name: 'dcc' } }, 422, 'too-few-rows', 'sample'],
  ])('are refused by cause: case %#', async (body, status, code, named) => {
    expect(expectProblem(await submit(body), status, code)).toContain(named);
  });

  it('are refused for a body that is missing, malformed, too deep or too large', async () => {
    const send = (text?: string) => service.api.post('/v1/jobs').type('json').send(text);
    for (const text of [undefined, '{"type":', '['.repeat(1e5)]) expectProblem(await send(text), 400, 'invalid-json');
    expectProblem(
      await service.api.post('/v1/jobs').type('json').set('content-length', '999999999').send('{}'),
      413,
      'too-large',
    );
  });
});

it.each([
  ['/v1/jobs/job_nothing', 404, 'job-not-found'],
  ['/v1/jobs/a:b*/events', 404, 'job-not-found'],
  ['/v1/models/x', 404, 'model-not-found'],
  ['/v1/jobs?limit=many', 400, 'invalid-request'],
  ['/v1/jobs/%zz', 400, 'invalid-request'],
  ['/v2', 404, 'route-not-found'],
])(
  'answers GET %s with a problem',
  async (path, status, code) => void expectProblem(await service.api.get(path), status, code),
);

it('tells a wrong method from a wrong path', async () => {
  expectProblem(
    await service.api.put('/v1/jobs/x?a=b').expect('allow', 'GET, HEAD, DELETE'),
    405,
    'method-not-allowed',
  );
  expectProblem(await service.api.get('/v1/models/x/risk').expect('allow', 'POST'), 405, 'method-not-allowed');
  expectProblem(await service.api.put('/v1/nothing'), 404, 'route-not-found');
  expectProblem(await service.api.get('/console/nothing.js'), 404, 'route-not-found');
});

it('gives as Arrow the table that it gives as CSV, and in its metadata what else the JSON says', async () => {
  const panel = wideMarket(60, 320);
  panel.assets[1] = 'asset';
  const wide = inlineData(panel);
  (wide.values[0] as unknown[])[2] = null;
  const dataset = (await service.api.post('/v1/datasets').send(wide).expect(201)).body.id;
  const fit = await resultOf({ type: 'fit', data: { datasetId: dataset } });
  const small = (await resultOf(tinyFit)).modelId;
  const data = inlineData(simulateDcc({ rows: 40, assets: 2 }));
  const backtest = await finish({ type: 'backtest', data, models: [{ name: 'ewma' }], window: 30 });
  const download = (path: string, accept = '*/*') => fetch(service.url + path, { headers: { accept } });
  for (const path of [
    ...['', 'periodsPerYear=252', 'form=factor', 'form=volatility'].map(
      (query) => `/v1/models/${fit.modelId}/forecast?${query}`,
    ),
    ...['matrix=precision', 'matrix=correlation'].map((query) => `/v1/models/${small}/forecast?${query}`),
    ...['volatility&every=2', 'correlation', 'covariance'].map((kind) => `/v1/models/${small}/path?kind=${kind}`),
    `/v1/datasets/${dataset}/returns?`,
    `/v1/jobs/${backtest.id}/series?`,
  ]) {
    const [names, ...lines] = (await (await download(`${path}&format=csv`)).text())
      .trim()
      .split('\n')
      .map((line) => line.split(','));
    const table = tableFromIPC(await (await download(`${path}&format=arrow`)).arrayBuffer());
    expect(table.schema.fields.map(({ name }) => name).slice(1), path).toEqual(names.slice(1));
    const columns = names.map((_, j) =>
      Array.from(table.getChildAt(j) as Iterable<unknown>, (cell) => `${cell ?? ''}`).join(),
    );
    expect(columns, path).toEqual(names.map((_, j) => lines.map((line) => line[j]).join()));
  }

  const path = `/v1/models/${fit.modelId}/forecast`;
  const stream = await download(path, 'application/vnd.apache.arrow.stream');
  expect(stream.headers.get('content-type')).toBe('application/vnd.apache.arrow.stream');
  const { schema } = tableFromIPC(await stream.arrayBuffer());
  const { assets: _, covariance, ...rest } = (await service.api.get(path)).body;
  expect([schema.fields[0].name, JSON.parse(schema.metadata.get('covaria') as string)]).toEqual(['asset_', rest]);

  // The result lies in Redis as its factors, and comes back as the matrix.
  expect(fit.forecast.covariance.join()).toBe(covariance.join());
  const redis = new Redis(service.redisUrl);
  const stored = await redis.hstrlen(`covaria:tenant:default:job:${fit.modelId.replace('mdl', 'job')}`, 'result');
  redis.disconnect();
  expect(stored).toBeLessThan((8 * 320 ** 2) / 4);
});

describe('gzip', () => {
  const prices = readFileSync('examples/simulated-prices.csv');
  const packed = (path: string, body: Uint8Array, coding = 'gzip') =>
    service.api.post(path).type('application/octet-stream').set('content-encoding', coding).send(Buffer.from(body));

  it('is taken as any body, and given for large text to whoever accepts it', async () => {
    const { headers, body } = await packed('/v1/datasets?kind=prices', gzipSync(prices)).expect(201);
    expect(body.rows).toBe(1250);
    await packed('/v1/jobs', gzipSync(JSON.stringify(tinyFit))).expect(202);
    for (const format of ['json', 'csv']) {
      const get = (accepted: string) =>
        service.api.get(`${headers.location}/returns?format=${format}`).set('accept-encoding', accepted).expect(200);
      const [plain, ...others] = await Promise.all(['identity', 'br, gzip;q=0.5', '*', 'gzip;q=0, *'].map(get));
      expect([plain, ...others].map((reply) => reply.headers['content-encoding'])).toEqual([
        undefined,
        'gzip',
        'gzip',
        undefined,
      ]);
      expect(others.map(({ text }) => text === plain.text)).toEqual([true, true, true]);
      expect(plain.headers.vary).toBe('Accept-Encoding');
    }
  });

  it('is refused if damaged, of another kind, or over the limit once unpacked', async () => {
    for (const path of ['/v1/jobs', '/v1/datasets?kind=prices']) {
      expectProblem(await packed(path, gzipSync(prices).subarray(0, 5000)), 400, 'invalid-request');
      expectProblem(await packed(path, prices.subarray(0, 99)), 400, 'invalid-request');
      expectProblem(await packed(path, prices.subarray(0, 99), 'br'), 415, 'unsupported-encoding');
    }
    const blanks = gzipSync(Buffer.alloc(2 ** 25 + 1, ' '));
    expectProblem(await packed('/v1/datasets/join', blanks), 413, 'too-large');

    // A positions file may itself be packed, and gets far less room than a panel.
    const risk = `/v1/models/${(await resultOf(tinyFit)).modelId}/risk`;
    const send = (file: Buffer) => service.api.post(risk).type('application/gzip').send(file);
    expect(expectProblem(await send(blanks), 413, 'too-large')).toContain('33,554,432 bytes');
    expect(expectProblem(await send(gzipSync('A,1\n'.repeat(300_000))), 413, 'too-large')).toContain('250,000 lines');
    await send(gzipSync('asset,value\nA,100\n')).expect(200);
  });
});

it('describes itself', async () => {
  await service.api.get('/healthz').expect(200);
  await service.api.get('/readyz').expect(200, { status: 'ok', workers: 1 });
  const { items } = (await service.api.get('/v1/estimators')).body;
  expect(items.map(({ name }) => name)).toEqual(estimators.map(({ name }) => name));
  expect(items.find(({ name }) => name === 'ewma').options.properties.halfLife.default).toBe(125);
  expect(Object.keys((await service.api.get('/openapi.json')).body.paths)).toContain('/v1/jobs/{id}/result');
  await service.api.get('/docs').redirects(1).expect(200).expect('content-type', /html/);
});

it('carries request and job ids through the logs, and counts jobs in its metrics', async () => {
  const { body, headers } = await submit({ ...tinyFit, model: { name: 'oas' } }).set({
    'x-request-id': 'trace-7',
    prefer: 'wait=60',
  });
  expect(headers['x-request-id']).toBe('trace-7');
  await service.supervisor.waitFor(/trace-7.*job succeeded/);
  const traced = service.supervisor.log.filter(({ requestId, jobId }) => requestId === 'trace-7' && jobId === body.id);
  expect(new Set(traced.map(({ name }) => name))).toEqual(new Set(['api', 'worker']));
  const { text } = await service.api.get('/metrics').expect(200);
  for (const line of [
    'covaria_jobs_ended_total{type="fit",model="oas",status="succeeded",code=""} 1',
    'covaria_job_seconds_bucket{type="fit",model="oas",le="3000"} 1',
    '# TYPE covaria_job_seconds histogram',
    'covaria_job_seconds_bucket{type="fit",model="oas",le="+Inf"} 1',
    'covaria_job_seconds_count{type="fit",model="oas"} 1',
    'covaria_queue_waiting{queue="jobs"} 0',
    'covaria_workers 1',
    'covaria_store_up 1',
  ])
    expect(text.split('\n')).toContain(line);
});
