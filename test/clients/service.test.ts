// Uploads, the client and the command line, against one real service.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { CLI, scratchFolder } from '../../harness/processes.js';
import { parseModel } from '../../src/cli/arguments.js';
import { table } from '../../src/cli/text.js';
import { CovariaClient, unwrap } from '../../src/client/index.js';
import { useService } from '../support/service.js';

const apiKey = 'test-key';
const service = useService({ COVARIA_API_KEYS: `desk:${apiKey},other:other-key` });
const connect = (options = {}) => new CovariaClient({ url: service.url, apiKey, ...options });
const PRICES = 'examples/simulated-prices.csv';
const quotes = (...closes: number[]) =>
  ['Date,Open,Close,Volume', ...closes.map((close, t) => `2024-01-1${t},1,${close},500`)].join('\n');

describe('uploads', () => {
  it('joins one file a ticker, named after the files, with options as fields', async () => {
    const { body } = await service.api
      .post('/v1/datasets')
      .auth(apiKey, { type: 'bearer' })
      .attach('file', Buffer.from(quotes(1, 2, 4)), '=1+1.csv')
      .attach('file', gzipSync(quotes(4, 2, 1)), 'BRK.B.csv.gz')
      .field({ kind: 'prices', returns: 'simple', maxGap: '2' })
      .expect(201);
    const csv = await service.api
      .get(`/v1/datasets/${body.id}/returns?format=csv`)
      .auth(apiKey, { type: 'bearer' })
      .expect('content-type', /text\/csv/);
    expect(csv.text).toBe("date,'=1+1,BRK.B\n2024-01-11,1,-0.5\n2024-01-12,1,-0.5\n");
  });

  it('joins stored datasets, but not another tenant’s', async () => {
    const client = connect();
    const parts = await Promise.all(['A', 'B'].map((name) => client.upload(quotes(1, 2, 3), { kind: 'prices', name })));
    const datasetIds = parts.map(({ id }) => id);
    expect(await client.join({ datasetIds })).toMatchObject({ assets: ['A', 'B'], rows: 2 });
    await expect(connect({ apiKey: 'other-key' }).join({ datasetIds })).rejects.toMatchObject({
      code: 'dataset-not-found',
    });
  });

  it.each([
    ['', { kind: 'prices' }, 400, /empty/],
    [quotes(1, 2), { kind: 'prices', seperator: 'tab' }, 400, /seperator/],
    [{ kind: 'returns', assets: ['A'], values: [[0], [null], ['']] }, {}, 400, /values\[2\]\[0\]/],
    [{ kind: 'returns', assets: ['A'], values: [[1]] }, { kind: 'prices' }, 400, /different values for kind/],
    [
      [new File([quotes(1, 2)], 'A.csv'), new File([quotes(1, 0)], 'B.csv')],
      { kind: 'prices' },
      422,
      /^"B.csv": "B" is 0/,
    ],
  ])('refuses %j with %j', (content, options, status, message) =>
    expect(connect().upload(content as never, options as never)).rejects.toMatchObject({
      details: { status },
      message: expect.stringMatching(message),
    }),
  );

  it('refuses a malformed form', () =>
    service.api
      .post('/v1/datasets?kind=prices')
      .auth(apiKey, { type: 'bearer' })
      .type('multipart/form-data; boundary=x')
      .send('--x\r\nnonsense')
      .expect(400));
});

describe('the client', () => {
  it('makes one job and applies one row, though the first answer to each is lost', async () => {
    const answered = new Set<string>();
    const client = connect({
      apiKey: 'other-key',
      async fetch(request: Request) {
        const response = await fetch(request);
        if (request.headers.has('idempotency-key') && answered.size < answered.add(request.url).size)
          throw new TypeError('reset');
        return response;
      },
    });
    const { id: datasetId } = await client.upload(readFileSync(PRICES), { kind: 'prices' });
    const statuses: string[] = [];
    const { modelId } = await client.run(
      { type: 'fit', data: { datasetId, assets: ['SIM_OIL'] }, model: { name: 'ewma' } },
      { onProgress: ({ status }) => statuses.push(status) },
    );
    expect(await client.observe(modelId, { values: [[0.01]] })).toMatchObject({ version: 2, repeated: 1 });
    expect((await unwrap(client.api.GET('/v1/jobs'))).items).toHaveLength(1);
    expect([answered.size, statuses.at(-1)]).toEqual([2, 'succeeded']);
  });

  it('throws a failed job’s own error', async () => {
    const data = { kind: 'returns' as const, assets: ['A'], values: [[0], [0], [0], [0]] };
    await expect(connect().run({ type: 'fit', data, model: { name: 'sample' } })).rejects.toMatchObject({
      code: 'constant-asset',
      details: { assets: ['A'] },
    });
  });

  it('cancels the job when it is aborted', async () => {
    const [client, controller] = [connect(), new AbortController()];
    const { id: datasetId } = await client.upload(readFileSync(PRICES), { kind: 'prices' });
    let id = '';
    const onProgress = (job: { id: string }) => ((id = job.id), controller.abort());
    const request = {
      type: 'backtest' as const,
      data: { datasetId },
      models: [{ name: 'dcc' as const }],
      window: 500,
      refitEvery: 1,
    };
    await expect(client.run(request, { signal: controller.signal, onProgress })).rejects.toMatchObject({
      name: 'AbortError',
    });
    expect((await client.wait(id)).status).toBe('cancelled');
  });
});

describe('the command line', () => {
  const covaria = (line: string, input?: string) =>
    spawnSync(process.execPath, [CLI, ...line.split(' ')], {
      input,
      encoding: 'utf8',
      timeout: 60_000,
      env: { COVARIA_API_KEY: apiKey },
    });

  it('gives the same numbers here and on a server, whose jobs it lists', () => {
    const [line, output] = [
      `fit ${PRICES} --kind prices -m dcc:distribution=student --assets SIM_OIL,SIM_BANK`,
      join(scratchFolder(), 'out.json'),
    ];
    const here = covaria(`${line} --csv`);
    expect(covaria(`${line} --url ${service.url} -q -o ${output}`)).toMatchObject({
      status: 0,
      stdout: '',
      stderr: '',
    });
    const [first, second] = JSON.parse(readFileSync(output, 'utf8')).forecast.covariance;
    expect(here).toMatchObject({ status: 0, stdout: `asset,SIM_OIL,SIM_BANK\nSIM_OIL,${first}\nSIM_BANK,${second}\n` });
    expect(covaria(`jobs --url ${service.url} --limit 1`).stdout).toMatch(/^id .*\n\S+ +fit +dcc +succeeded +100%/);
  });

  it('prints a league table, best first, for a file on standard input', () => {
    const { stdout } = covaria(
      'backtest - --kind prices -m sample,ewma --set valueAtRisk.level=0.95',
      readFileSync(PRICES, 'utf8'),
    );
    expect(stdout).toMatch(/^625 forecasts of 8 assets[^]*\newma .*\nsample [^]*should be 5.00%/);
  });

  it('fails with the API’s message, in its own words', () => {
    expect(covaria(`fit - --kind prices --url ${service.url}`, 'date,A\n01/02/2024,1\n01/03/2024,2')).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(/ambiguous-dates.*--date-order dmy/),
    });
    expect(covaria('fit x --horizn 3')).toMatchObject({ status: 2, stderr: expect.stringContaining('--horizon') });
  });

  it('reads model options, and rewords advice', () => {
    expect(parseModel('graphical:prior.scale=2,prior.degreesOfFreedom=3,search=gibbs,x=[1,2]')).toEqual({
      name: 'graphical',
      prior: { scale: 2, degreesOfFreedom: 3 },
      search: 'gibbs',
      x: [1, 2],
    });
    expect(table(['name'], [['\x1b[2J']])).not.toContain('\x1b[2J');
  });
});
