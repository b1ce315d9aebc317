import { parse } from 'csv-parse/sync';
import { beforeAll, describe, expect, it } from 'vitest';
import { fitLocally } from '../../harness/fit.js';
import { call, runJob } from '../../harness/http.js';
import { startExtraWorker, type Launched } from '../../harness/processes.js';
import { inlineData, simulateDcc } from '../../harness/simulate.js';
import { CovariaClient } from '../../src/client/index.js';
import { conditionalSchema } from '../../src/questions/conditional.js';
import { modelForecastSchema } from '../../src/questions/forecast.js';
import { updateSchema } from '../../src/live/update/observe.js';
import { pathSchema } from '../../src/questions/path.js';
import { portfolioSchema } from '../../src/questions/portfolio/schemas.js';
import { riskSchema } from '../../src/book/answer.js';
import { fromRows, identity, rowView, scaled, toRows } from '../../src/numerics/matrix.js';
import { multiply } from '../../src/numerics/product.js';
import { mean, range, sum } from '../../src/numerics/vector.js';
import { runJobInPlace } from '../support/jobs.js';
import { expectClose } from '../support/matrices.js';
import { useService } from '../support/service.js';

const assets = ['B', '=1+1', '10', '2', '__proto__'];
const panel = { ...simulateDcc({ rows: 300, assets: 5, seed: 9 }), assets };
const data = inlineData(panel);
const service = useService();

type Fit = { modelId: string; forecast: { mean: number[]; covariance: number[][]; volatility: number[] } };
async function fit(name: string, rows: object = data) {
  const result = await runJob<Fit>(service.url, { type: 'fit', data: rows, model: { name } });
  return { ...result, path: `/v1/models/${result.modelId}` };
}
const get = async (path: string, status = 200) => (await service.api.get(path).expect(status)).body;
const post = async (path: string, body: object | string, status = 200) =>
  (await service.api.post(path).type('json').send(body).expect(status)).body;

let dcc: Awaited<ReturnType<typeof fit>>;
beforeAll(async () => void (dcc = await fit('dcc')));

describe('a positions file', () => {
  const file = 'Ticker;Sector;Value\nB;Bank;600,5\n__proto__;Oil;(400)\nCash;;99,5\nTotal;;300\n';
  const json = '"positions": {"B": 600.5, "__proto__": -400}, "groups": {"B": "Bank", "__proto__": "Oil"}';

  it('gets the answer of the same book in JSON, as the body or in a form', async () => {
    const scenarios = [{ label: 'Down', change: { B: -0.1 } }];
    const expected = await post(
      `${dcc.path}/risk`,
      `{${json}, "level": 0.95, "horizon": 2, "scenarios": ${JSON.stringify(scenarios)}}`,
    );
    const path = `${dcc.path}/risk?level=0.95&horizon=2`;
    const { book, lines, totals, ...raw } = (await service.api.post(path).type('form').send(file).expect(200)).body;
    expect(raw).toEqual({ ...expected, totals: undefined, scenarios: undefined });
    expect(totals).toMatchObject({ long: 600.5, short: -400, cash: 99.5, net: 300 });
    expect(book).toMatchObject({
      kind: 'positions',
      cash: 99.5,
      amounts: [{ asset: 'B', amount: 600.5, group: 'Bank' }, { amount: -400 }],
    });
    const form = await new CovariaClient({ url: service.url }).riskOfFile(dcc.modelId, file, {
      level: 0.95,
      horizon: 2,
      scenarios,
    });
    expect(riskSchema.parse(form)).toEqual({ ...expected, book, lines, totals });
  });

  it('counts its cash in the value that a benchmark holds', async () => {
    const { beta } = await new CovariaClient({ url: service.url }).riskOfFile(
      dcc.modelId,
      'asset,value\nB,25\nCash,75\n',
      { benchmark: { B: 1 } },
    );
    expect(beta).toBeCloseTo(0.25, 12);
  });

  it('is refused for an unknown name or option', async () => {
    const send = (query: string, body: string) => service.api.post(`${dcc.path}/risk${query}`).type('text').send(body);
    expect((await send('', 'asset,value\nBB,1\n').expect(422)).body.detail).toContain('Did you mean "B" for "BB"?');
    await send('?levle=0.9', file).expect(400);
    expect((await send('', '{"weights":').expect(400)).body.code).toBe('invalid-json');
  });
});

describe('a model', () => {
  it('is auto by default, and shows the weights that updates have moved', async () => {
    type Parameters = { members: { weight: number }[]; weightPath: unknown };
    const fitted = await runJob<Fit & { parameters: Parameters }>(service.url, { type: 'fit', data });
    const path = `/v1/models/${fitted.modelId}`;
    expect((await get(path)).parameters).toEqual(fitted.parameters);
    await post(`${path}/observations`, { values: data.values.slice(0, 20) });
    const { name, parameters } = await get(path);
    expect([name, parameters.weightPath]).toEqual(['auto', fitted.parameters.weightPath]);
    expect(parameters.members).not.toEqual(fitted.parameters.members);
    expect((await get('/v1/models')).items[0]).not.toHaveProperty('current');
  });
});

describe('a model of factors', () => {
  it('answers every call in that form, on rows with gaps', async () => {
    const values = data.values.map((row, t) => row.map((value, j) => (j === 1 && t < 100 ? null : value)));
    const { path, modelId, forecast } = await fit('dynamic-factor', { ...data, values });
    expect((await get(`${path}/forecast?assets=2&assets=B`)).covariance[0][1]).toBeCloseTo(
      forecast.covariance[3][0],
      15,
    );
    const { loadings } = await get(`${path}/forecast?form=factor`);
    const [head, line] = parse((await service.api.get(`${path}/forecast?form=factor&format=csv`)).text);
    expect([head[3], ...line.slice(4).map(Number)]).toEqual(['specificVariance', ...loadings[0]]);
    expect((await get(`${dcc.path}/forecast?form=factor`, 422)).code).toBe('no-factor-form');
    expect((await post(`${path}/conditional`, { given: { B: 0.01 }, form: 'factor' })).loadings).toHaveLength(4);
    expect((await get(`${path}/path?kind=correlation&offset=299`)).values[0]).toHaveLength(10);
    expect(await runJob(service.url, { type: 'simulate', modelId, rows: 5 })).toMatchObject({ rows: 5 });
    const scenarios = [{ label: 'day', from: data.dates[7], to: data.dates[7] }];
    const risk = riskSchema.parse(
      await post(`${path}/risk`, { positions: { B: 100 }, method: 'historical', scenarios }),
    );
    expect(risk).toMatchObject({ outcomes: 300, scenarios: [{ profit: 100 * values[7][0], rows: 1 }] });
    const row = { values: [[null, 0.01, 0, 0, 0]], missing: 'allow', form: 'volatility' };
    expect(Object.keys((await post(`${path}/observations`, row)).forecast)).toEqual([
      'assets',
      'horizon',
      'mean',
      'volatility',
    ]);
    expect((await get(path)).observations).toEqual([300, 201, 301, 301, 301]);
  });
});

describe('forecasts', () => {
  it('are the fit’s, with correlation or precision on request', async () => {
    expect(await get(`${dcc.path}/forecast`)).toEqual({ modelId: dcc.modelId, ...dcc.forecast });
    const { covariance, precision } = modelForecastSchema.parse(
      await get(`${dcc.path}/forecast?matrix=precision&periodsPerYear=12`),
    );
    expectClose(covariance, scaled(fromRows(dcc.forecast.covariance), 12));
    expectClose(multiply(fromRows(covariance), fromRows(precision!)), identity(5));
    expect((await get(`${dcc.path}/forecast?horizn=10`, 400)).detail).toContain('horizn');
    await get(`${dcc.path}/forecast?cumulative=yes`, 400);
    await get('/v1/models/none/forecast', 404);
  });

  it('cumulate the steps', async () => {
    const steps = await Promise.all([1, 2, 3].map((h) => get(`${dcc.path}/forecast?horizon=${h}`)));
    const total = range(25).map((k) => sum(steps.map(({ covariance }) => covariance.flat()[k])));
    expectClose((await get(`${dcc.path}/forecast?horizon=3&cumulative=true`)).covariance, total);
  });

  it('come as CSV in which no name is a formula', async () => {
    const { text } = await service.api
      .get(`${dcc.path}/forecast?matrix=correlation`)
      .accept('text/csv')
      .expect('content-type', /text\/csv/);
    const [header, first] = parse(text);
    const { covariance, volatility } = dcc.forecast;
    expect(header).toEqual(['asset', 'B', "'=1+1", '10', '2', '__proto__']);
    expectClose(
      first.slice(1).map(Number),
      range(5).map((j) => covariance[0][j] / volatility[0] / volatility[j]),
    );
  });

  it('can be conditional on some assets', async () => {
    const { mean: centre, covariance } = dcc.forecast;
    const given = conditionalSchema.parse(await post(`${dcc.path}/conditional`, '{"given": {"__proto__": -0.03}}'));
    expect(given).toMatchObject({ assets: assets.slice(0, 4), approximate: false });
    expectClose(
      given.mean,
      range(4).map((j) => centre[j] + (covariance[j][4] / covariance[4][4]) * (-0.03 - centre[4])),
    );
    await post(`${dcc.path}/conditional`, { given: {} }, 422);

    const week = await get(`${dcc.path}/forecast?horizon=5&cumulative=true`);
    const overWeek = await post(`${dcc.path}/conditional`, { given: { B: -0.03 }, horizon: 5, cumulative: true });
    const [own, ...shared] = week.covariance[0];
    expectClose(
      overWeek.volatility,
      shared.map((value, j) => Math.sqrt(week.volatility[j + 1] ** 2 - value ** 2 / own)),
    );
  });
});

describe('the in-sample path', () => {
  it('comes in pages that join up, and goes on through the rows applied since', async () => {
    const model = (await fitLocally({ name: 'dcc' }, panel)).model.rewind();
    const expected = range(300).map((t) => {
      const forecast = model.forecast();
      model.update(rowView(panel.values, t));
      return forecast;
    });
    expected.push(model.forecast());
    const { path } = await fit('dcc');
    await post(`${path}/observations`, { values: [data.values[0]] });
    const values: number[][] = [];
    for (let offset: number | null = 0; offset !== null;) {
      const page = pathSchema.parse(await get(`${path}/path?assets=__proto__&assets=B&limit=128&offset=${offset}`));
      expect(page.dates![0]).toBe(panel.dates![offset]);
      values.push(...page.values!);
      offset = page.next;
    }
    expect(values).toEqual(expected.map(({ volatility }) => [volatility[4], volatility[0]]));
    const { matrices } = pathSchema.parse(await get(`${path}/path?kind=covariance&offset=99&every=100`));
    expect(matrices).toEqual([99, 199, 299].map((t) => toRows(expected[t].covariance)));
    const { text } = await service.api.get(`${path}/path?kind=correlation&assets=B&assets=2&offset=299&format=csv`);
    const { covariance, volatility } = expected[299];
    expect(parse(text)).toEqual([
      ['date', 'B / 2'],
      [panel.dates![299], String(covariance.data[3] / (volatility[0] * volatility[3]))],
      ['row 301', expect.any(String)],
    ]);
    expect(await get(`${path}/path?offset=301`)).toMatchObject({ values: [], next: null });
  });
});

describe('portfolios and risk', () => {
  it('match weights and bounds by name', async () => {
    const risk = riskSchema.parse(await post(`${dcc.path}/risk`, '{"weights": {"__proto__": 2}, "level": 0.975}'));
    const [centre, deviation] = [2 * dcc.forecast.mean[4], 2 * dcc.forecast.volatility[4]];
    // The normal's 97.5% quantile, and its mean beyond that, from tables.
    expectClose(
      [risk.valueAtRisk, risk.expectedShortfall],
      [1.959964 * deviation - centre, 2.337803 * deviation - centre],
      1e-6,
    );
    expectClose(risk.contributions, [0, 0, 0, 0, deviation]);
    const body = '{"objective": "min-variance", "longOnly": true, "minWeight": {"__proto__": 0.9}}';
    expect(portfolioSchema.parse(await post(`${dcc.path}/portfolio`, body)).weights[4]).toBe(0.9);
  });

  it('refuse repeats, unknown names and what cannot be met', async () => {
    const code = async (route: string, body: object | string, status = 422) =>
      (await post(`${dcc.path}/${route}`, body, status)).code;
    expect(await code('risk', '{"weights": {"B": 1, "\\u0042": 2}}')).toBe('duplicate-asset');
    expect(await code('risk', { weights: { C: 1 } })).toBe('unknown-asset');
    expect(await code('risk', '{"weights": {"__proto__": "1"}}', 400)).toBe('invalid-request');
    expect(await code('portfolio', { objective: 'target-return' }, 400)).toBe('invalid-request');
    expect(await code('portfolio', { objective: 'target-return', targetReturn: 1, longOnly: true })).toBe('infeasible');
    expect(await code('portfolio', { objective: 'risk-parity', maxWeight: 0.2001 })).toBe('infeasible');
  });

  it('say where a horizon makes them approximate', async () => {
    const body = { weights: { B: 1 }, horizon: 10, mean: 'zero' };
    expect(await post(`${dcc.path}/risk`, body)).toMatchObject({
      approximate: true,
      warnings: [{ code: 'approximate-horizon' }],
    });
    const constant = await fit('sample');
    const risk = await post(`${constant.path}/risk`, body);
    expect(risk.approximate).toBe(false);
    expectClose([risk.volatility], [Math.sqrt(10) * constant.forecast.volatility[0]]);
  });

  it('report the condition number of near twins', async () => {
    const values = data.values.map(([a, b, c]) => [a, a + 1e-5 * b, c]);
    const { path } = await fit('sample', { kind: 'returns', assets: ['A', 'B', 'C'], values });
    const portfolio = portfolioSchema.parse(await post(`${path}/portfolio`, {}));
    expect(portfolio.conditionNumber).toBeGreaterThan(1e9);
    expect(portfolio.warnings).toMatchObject([{ code: 'ill-conditioned', assets: ['A', 'B'] }]);
    expect(portfolio.volatility).toBeGreaterThan(0);
  });
});

describe('with a second worker', () => {
  let worker: Launched;
  beforeAll(async () => {
    worker = await startExtraWorker(service.redisUrl);
    return () => worker.stop();
  });

  it('a backtest gives what it gives in one thread, and its series can be downloaded', async () => {
    const request = {
      type: 'backtest',
      data,
      models: [{ name: 'dcc' }, { name: 'ewma', label: '=x' }],
      window: 200,
      refitEvery: 2,
    };
    const { id } = await call<{ id: string }>(`${service.url}/v1/jobs`, request, { prefer: 'wait=100' });
    const result = await get(`/v1/jobs/${id}/result`);
    expect(result).toEqual(await runJobInPlace(request));
    const { dates, columns } = await get(`/v1/jobs/${id}/series`);
    expect(dates).toEqual(panel.dates!.slice(200));
    expect([columns[0].name, mean(columns[0].values)]).toEqual(['dcc.logScore', result.models[0].logScore]);
    const [header, ...lines] = parse((await service.api.get(`/v1/jobs/${id}/series?format=csv`)).text);
    expect(header).toContain("'=x.logScore");
    expect(lines.map((line) => line.slice(1).map((cell) => (cell ? Number(cell) : null)))).toEqual(
      range(100).map((t) => columns.map(({ values }: { values: number[] }) => values[t])),
    );
  });

  it('each row is applied once under concurrent retries and a worker’s death', async () => {
    const { path } = await fit('dcc');
    const body = { values: [data.values[7]] };
    let answered = 0;
    // Thirty keys sent twice each, and thirty calls with no key at all.
    const updates = await Promise.all(
      range(90).map(async (k) => {
        const headers: Record<string, string> = k % 3 ? { 'idempotency-key': `row-${Math.floor(k / 3)}` } : {};
        const update = updateSchema.parse(await call(`${service.url}${path}/observations`, body, headers));
        if (++answered === 30) await worker.stop('SIGKILL');
        return update;
      }),
    );
    const { model } = await fitLocally({ name: 'dcc' }, panel);
    for (let k = 0; k < 60; k++) model.update(rowView(panel.values, 7));
    expect(sum(updates.map(({ applied }) => applied))).toBe(60);
    await post(`${path}/observations`, { values: [data.values[0], [0, 0, null, 0, 0]] }, 422);
    expect(await get(path)).toMatchObject({ version: 61, rows: 360 });
    expect((await get(`${path}/forecast`)).covariance).toEqual(toRows(model.forecast().covariance));
  });
});
