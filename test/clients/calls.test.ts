// Every front end has every call, and they answer alike.
import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, expect, it } from 'vitest';
import { CLI, scratchFolder } from '../../harness/processes.js';
import { describeCommands } from '../../scripts/freeze/commands.js';
import { CALLS } from '../../src/calls/calls.js';
import { CovariaClient } from '../../src/client/index.js';
import { backtest, fit, FittedModel } from '../../src/index.js';
import { market } from '../live/support.js';
import { expectProblem, useService } from '../support/service.js';

const service = useService();
const file = join(scratchFolder(), 'desk.model');
const { assets, part, fitTo } = market(260);
const [A, B] = assets;
const covaria = async (...words: string[]) => (await promisify(execFile)(process.execPath, [CLI, ...words])).stdout;
let client: CovariaClient, local: FittedModel, modelId: string;

beforeAll(async () => {
  client = new CovariaClient({ url: service.url });
  const data = { assets, ...part(0, 250) };
  ({ modelId } = await client.run({ type: 'fit', alias: 'desk', data, model: { name: 'ewma' } }));
  local = await fitTo(250, 'ewma');
  writeFileSync(file, local.save({ history: true }));
});

it('has a route, a method of the library and of the client, and a command for each call', () => {
  const { paths } = JSON.parse(readFileSync('openapi/openapi.json', 'utf8'));
  const commands = describeCommands().map((fact) => fact.split(' ')[0]);
  for (const [method, { route }] of Object.entries(CALLS)) {
    expect(paths[`/v1/models/{id}/${route.path}`][route.method.toLowerCase()].operationId).toBe(route.operationId);
    expect(FittedModel.prototype).toHaveProperty(method);
    expect(CovariaClient.prototype).toHaveProperty(method);
    expect(commands).toContain(method === 'observe' ? 'update' : route.path);
  }
});

it.each([
  ['forecast', { horizon: 3, cumulative: true, assets: [B] }],
  ['conditional', { given: { [A]: -0.03 } }],
  ['path', { kind: 'correlation', assets: [A, B], offset: 200, every: 7 }],
  ['portfolio', { longOnly: true }],
  ['risk', { positions: { [A]: 100, [B]: -50 }, pastRows: 20 }],
  ['simulate', { rows: 5, paths: 2, seed: 3 }],
  ['observe', { ...part(250, 251), dryRun: true }],
  ['changeUniverse', {}],
])('answers %s by an alias as the library does, and says which model that was', async (method, request) => {
  const { datasetId: _, ...remote } = await client[method]('desk', request);
  const { dataset: __, ...own } = local[method](request);
  expect(remote).toEqual({ modelId, ...own });
  expect((remote.forecast ?? remote).assets).toEqual(expect.arrayContaining([B]));
});

it('draws from a posterior alike in the service, the library and the command line', async () => {
  const [data, model] = [
    { assets, ...part(0, 250) },
    { name: 'graphical-dlm', graph: 'full' },
  ] as const;
  const { modelId: id } = await client.run({ type: 'fit', data, model });
  const own = await fit(data, { model });
  const request = { longOnly: true, draws: 20, matrices: true };
  expect(await client.posterior(id, request)).toEqual({ modelId: id, ...own.posterior(request) });
  writeFileSync(`${file}.dlm`, own.save());
  writeFileSync(`${file}.csv`, `asset,weight\n${assets[0]},1\n`);
  const flags = '--long-only --draws 20 --matrices --max-turnover 0.25 --json --current'.split(' ');
  const printed = await covaria('posterior', `${file}.dlm`, ...flags, `${file}.csv`);
  expect(JSON.parse(printed)).toEqual(own.posterior({ ...request, maxTurnover: 0.25, current: { [assets[0]]: 1 } }));
});

it('prints the CSV of a path as the route does, across pages', async () => {
  for (const kind of ['volatility', 'covariance']) {
    const { text } = await service.api.get(`/v1/models/desk/path?format=csv&kind=${kind}&every=3`);
    expect(await covaria('path', file, '--kind', kind, '--every', '3')).toBe(text);
  }
});

it('has conditional forecasts and simulation on the command line', async () => {
  const [conditional, drawn] = await Promise.all([
    covaria('conditional', file, '--given', `${A}=-0.03`, '--json'),
    covaria('simulate', file, '--rows', '4', '--seed', '2'),
  ]);
  expect(JSON.parse(conditional)).toEqual(local.conditional({ given: { [A]: -0.03 } }));
  expect(drawn).toBe([assets, ...local.simulate({ rows: 4, seed: 2 }).values].map((row) => `${row}\n`).join(''));
});

it('gives a backtest’s series in the library and on the command line as the route does', async () => {
  const options = { models: [{ name: 'ewma' }], window: 240 };
  const { series } = await backtest({ assets, ...part(0, 260) }, { ...options, series: true });
  const job = await client.submit({ type: 'backtest', data: { assets, ...part(0, 260) }, ...options } as never);
  await client.wait(job.id);
  expect(series).toEqual(await client.series(job.id));
  const { dates, values } = part(0, 260);
  writeFileSync(`${file}.csv`, [['date', ...assets], ...values.map((row, t) => [dates[t], ...row])].join('\n'));
  await covaria('backtest', `${file}.csv`, ...'--kind prices -m ewma --window 240 --series'.split(' '), `${file}.out`);
  expect(readFileSync(`${file}.out`, 'utf8')).toBe(
    (await service.api.get(`/v1/jobs/${job.id}/series?format=csv`)).text,
  );
});

it('applies a query beside a JSON body, and ignores none of it in silence', async () => {
  const weights = { [A]: 1 };
  const ask = (route: string, body: object) => service.api.post(`/v1/models/desk/${route}`).send(body);
  expect((await ask('risk?level=0.95&horizon=2', { weights })).body).toMatchObject(
    local.risk({ weights, level: 0.95, horizon: 2 }),
  );
  expect((await ask('portfolio?horizon=5&longOnly=true', {})).body).toMatchObject(
    local.portfolio({ horizon: 5, longOnly: true }),
  );
  expect((await ask('risk?levle=0.95', { weights })).body.warnings[0]).toMatchObject({ code: 'ignored-option' });
  expect(expectProblem(await ask('risk?level=0.95', { weights, level: 0.9 }), 400, 'invalid-request')).toMatch('twice');
});
