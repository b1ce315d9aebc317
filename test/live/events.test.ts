// A live model's calendar, through the library, the API and the command line. The reference is a fit that knew it all along.
import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { CLI, scratchFolder } from '../../harness/processes.js';
import { weekdays } from '../../harness/simulate.js';
import { CovariaClient } from '../../src/client/index.js';
import { riskSheet } from '../../src/client/risk-sheet.js';
import { backtest, fit, readEvents } from '../../src/index.js';
import { Random } from '../../src/numerics/random.js';
import { range } from '../../src/numerics/vector.js';
import { expectWithin } from '../support/matrices.js';
import { expectProblem, useService } from '../support/service.js';
import { codes, faultOf, refusal, reloaded } from './support.js';

const service = useService();
const [assets, days, random] = [['A', 'B', 'C'], weekdays(260), Random.fromSeed(1)];
const reports = (t: number, j: number) => (t + 5 * j) % 15 === 2;
const values = range(210).map((t) => assets.map((_, j) => (reports(t, j) ? 0.05 : 0.01) * random.normal()));
const part = (from: number, to: number) => ({
  kind: 'returns' as const,
  assets,
  dates: days.slice(from, to),
  values: values.slice(from, to),
});
const report = (t: number, asset: string) => ({ date: days[t], asset, time: 'before-open' as const, kind: 'earnings' });
const past = range(200).flatMap((t) => assets.flatMap((asset, j) => (reports(t, j) ? report(t, asset) : [])));
const fitWith = (events) => fit(part(0, 200), { events, mean: 'zero' });

it('adds, moves and removes events as steps of the journal', async () => {
  const model = await fitWith(past);
  const before = model.forecast().volatility;
  expect(model.changeEvents({ events: [report(200, 'B')] })).toMatchObject({ version: 2, added: 1, warnings: [] });
  expect(model.changeEvents({ events: [report(200, 'B')] })).toMatchObject({ version: 2, added: 0 });
  const raised = model.forecast().volatility;
  expect(raised).toEqual((await fitWith([...past, report(200, 'B')])).forecast().volatility);
  expectWithin(raised[1] / 0.05, 1.3);
  expect(raised[0]).toBe(before[0]);

  expect(codes(reloaded(model).changeEvents({ events: [report(203, 'B')] }))).toEqual(['event-repeated']);
  expect(model.changeEvents({ events: [report(203, 'B')], replace: true })).toMatchObject({
    added: 1,
    removed: 1,
    total: past.length + 1,
  });
  expect(model.events().events).toEqual([report(203, 'B')]);
  expect([3, 2, 1].map((version) => reloaded(model).forecast({ version }).volatility)).toEqual([
    before,
    raised,
    before,
  ]);
  expect(model.journal().items[0]).toMatchObject({ type: 'events', events: { added: 1, removed: 1 } });
  const gone = model.changeEvents({ remove: [{ date: days[203], asset: 'B' }, { date: days[204] }] });
  expect([gone.removed, codes(gone)]).toEqual([1, ['events-unused']]);
});

it('names the events of the assets held within the horizon, and warns of a kind that it has not seen', async () => {
  const model = await fitWith([...past, report(202, 'B'), report(201, 'C'), { date: days[204], kind: 'vote' }]);
  const risk = (horizon: number) => model.risk({ positions: { A: 100, B: 100 }, horizon });
  expect(risk(2).events).toBeUndefined();
  expect(risk(3).events).toEqual([report(202, 'B')]);
  expect(riskSheet(risk(3) as never).filter((row) => row[4] === 'event')).toEqual([
    expect.arrayContaining(['B', expect.stringContaining(days[202])]),
  ]);
  expectWithin(risk(3).volatility / (100 * Math.sqrt(5 * 0.01 ** 2 + 0.05 ** 2)), 1.3);
  expect([3, 5].map((horizon) => codes(risk(horizon)).includes('events-unlearned'))).toEqual([false, true]);
});

it('follows the rows’ own dates, a change of name, a revision and a refit', async () => {
  const model = await fitWith([]);
  expect(codes(model.changeEvents({ events: [...past, report(203, 'B'), report(203, 'Z')] }))).toEqual([
    'events-unused',
    'past-events',
  ]);
  await model.refit();
  model.changeUniverse({ rename: { B: 'D' } });
  model.observe({ dates: [days[202]], values: [values[202]] });
  expectWithin(model.forecast().volatility[1] / 0.05, 1.3);
  model.observe({ dates: [days[199]], values: [[0.01, 0, -0.01]], revise: true });
  expectWithin(model.forecast().volatility[1] / 0.05, 1.3);
});

it('learns a confirmed move unclipped, also in a refit', async () => {
  const model = await fitWith(past);
  model.observe({ dates: [days[200]], values: [[-0.4, 0, 0.01]] });
  expect(model.forecast().volatility[0]).toBeLessThan(0.03);
  model.observe({ confirm: [{ date: days[200], asset: 'A' }] });
  expect(model.forecast().volatility[0]).toBeGreaterThan(0.05);
  await model.refit();
  expect(model.forecast().volatility[0]).toBeGreaterThan(0.05);
});

it('scores better in a backtest, and refuses a calendar that it cannot use', async () => {
  const run = (events?: typeof past) =>
    backtest(part(0, 200), { models: [{ name: 'auto' }, { name: 'ewma' }], window: 120, refitEvery: 40, events });
  const [told, plain] = [await run(past), await run()];
  expect(told.models[0].gaussianLogScore! - plain.models[0].gaussianLogScore!).toBeGreaterThan(0.3);
  expect(codes(told)).toContain('events-unused');
  await expect(fit(part(0, 50), { events: past, model: { name: 'ewma' } })).rejects.toMatchObject(
    refusal('events-not-taken'),
  );
  const undated = await fit({ ...part(0, 50), dates: undefined });
  expect(faultOf(() => undated.changeEvents({ events: past }))).toMatchObject(refusal('events-not-taken', /dates/));
});

it('reads a vendor’s file, and refuses one whose assets it cannot find', async () => {
  const read = (text: string) => readEvents(Buffer.from(text), { kind: 'earnings' });
  const { events } = await read(
    'Symbol;Report Date;When\nA;25.01.2024;BMO\nB;02.02.2024;After Market Close\n;05.02.2024;\n',
  );
  expect(events).toEqual([
    { date: '2024-01-25', asset: 'A', time: 'before-open', kind: 'earnings' },
    { date: '2024-02-02', asset: 'B', time: 'after-close', kind: 'earnings' },
    { date: '2024-02-05', kind: 'earnings' },
  ]);
  await expect(read('date,company\n2024-01-25,A\n')).rejects.toMatchObject(refusal('unreadable-file', /company/));
  await expect(read('date,asset,time\n2024-01-25,A,soon\n')).rejects.toMatchObject(
    refusal('unreadable-file', /line 2/),
  );
});

it('takes JSON and files on the route, and from the command line', async () => {
  const client = new CovariaClient({ url: service.url });
  await client.run({ type: 'fit', alias: 'desk', data: part(0, 200), events: past, mean: 'zero' });
  const csv = (t: number, asset: string) => `date,asset,time\n${days[t]},${asset},before-open\n`;
  const route = '/v1/models/desk/events?kind=earnings';
  await client.changeEvents('desk', { events: [report(205, 'A')] });
  expect((await service.api.post(`${route}&replace=true`).type('text/csv').send(csv(200, 'A'))).body).toMatchObject({
    added: 1,
    removed: 1,
  });
  expect((await service.api.post(route).attach('file', Buffer.from(csv(201, 'B')), 'b.csv')).body).toMatchObject({
    added: 1,
  });
  const file = join(scratchFolder(), 'c.csv');
  writeFileSync(file, csv(202, 'C'));
  await promisify(execFile)(process.execPath, [
    CLI,
    'events',
    'desk',
    '--add',
    file,
    '--kind',
    'earnings',
    '--url',
    service.url,
  ]);
  const coming = [report(200, 'A'), report(201, 'B'), report(202, 'C')];
  expect((await client.events('desk')).events).toEqual(coming);
  expect((await client.forecast('desk', { horizon: 3 })).volatility).toEqual(
    (await fitWith([...past, ...coming])).forecast({ horizon: 3 }).volatility,
  );
  expectProblem(
    await service.api.post('/v1/models/desk/events').send({ events: [{ date: 'soon' }] }),
    400,
    'invalid-request',
  );
});
