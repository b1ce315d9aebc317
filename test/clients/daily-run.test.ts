// The commands on a kept model. The library, given the same numbers by hand, is the reference.
import { execFile } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { CLI, scratchFolder } from '../../harness/processes.js';
import { inlineData, simulateDcc, weekdays } from '../../harness/simulate.js';
import { changeModel, loadModel, saveModel } from '../../src/cli/model-file.js';
import { fit, readDataset, type FittedModel } from '../../src/index.js';
import { range } from '../../src/numerics/vector.js';
import { useService } from '../support/service.js';

const service = useService();
const folder = scratchFolder();
const example = (name: string): string => resolve(`examples/${name}.csv`);
const small = (): Promise<FittedModel> =>
  fit({ ...inlineData(simulateDcc({ rows: 100, assets: 2, seed: 2 })), dates: null }, { model: { name: 'ewma' } });

function covaria(...words: string[]): Promise<{ code: unknown; out: string; error: string }> {
  return new Promise((done) =>
    execFile(process.execPath, [resolve(CLI), ...words], { cwd: folder, env: {} }, (fault, out, error) =>
      done({ code: fault?.code ?? 0, out, error }),
    ),
  );
}

describe.each(['in a file', 'on a server'])('a model %s', (where) => {
  const run = (command: string, ...words: string[]) =>
    covaria(command, ...words, ...(where === 'in a file' ? [] : ['--url', service.url]));

  it('goes from ragged prices to a book’s risk, and names its forecast’s assets at any version', async () => {
    await run('fit', example('history'), '--kind', 'prices', where === 'in a file' ? '--save' : '--alias', 'desk');
    const today = Buffer.from(readFileSync(example('today'), 'utf8').replace(/[\d.]+,,/, ',,'));
    writeFileSync(join(folder, 'today.csv'), today);
    const update = await run('update', 'desk', 'today.csv', '--kind', 'prices');
    expect(update.out).toContain('Applied 1 row');
    expect(update.error).toContain('"SIM_GROCER" had no value at 2024-10-01');
    const refused = await run('update', 'desk', example('tomorrow'), '--kind', 'prices', '--on-suspect', 'refuse');
    expect(refused).toMatchObject({ code: 1, error: expect.stringContaining('--on-suspect apply') });

    const model = await fit(await readDataset(readFileSync(example('history')), { kind: 'prices' }));
    await model.observeFiles([{ bytes: today }], { kind: 'prices', missing: 'allow' });
    const shares = [29_000, 15_000, -5000, 25_000, 5500, -2400, 9000, 4500, 6000];
    const expected = model.risk({
      holdings: [
        ...shares.map((quantity, j) => ({ asset: model.result.assets[j], quantity, currency: j < 8 ? 'USD' : 'EUR' })),
        { asset: 'SIM_INDEX', type: 'future', quantity: -5, multiplier: 50 },
        { amount: 250_000 },
      ],
      baseCurrency: 'USD',
      level: 0.95,
    });
    const lines = parse<Record<string, string>>(
      (await run('risk', 'desk', example('book'), '--level', '0.95', '--csv')).out,
      { columns: true },
    );
    const total = (type: string): number =>
      lines.filter((line) => line.type === type).reduce((sum, line) => sum + Number(line.valueAtRisk), 0);
    expect(lines[0]).toMatchObject({ asOf: '2024-10-01', version: '2', amount: String(expected.totals.net) });
    for (const type of ['book', 'group', 'asset']) expect(total(type)).toBeCloseTo(expected.valueAtRisk, 6);

    await run('universe', 'desk', '--retire', 'SIM_BANK');
    const past = JSON.parse((await run('forecast', 'desk', '--version', '2', '--json')).out);
    expect(past).toMatchObject({ assets: model.result.assets, volatility: model.forecast().volatility });
  });
});

describe('a model’s file', () => {
  it('takes a split from a file of actions, as a wrong row goes', async () => {
    const rows = (...values: number[][]) => ({
      kind: 'prices' as const,
      dates: weekdays(values.length),
      values,
    });
    const prices = range(30).map((t) => [40 + Math.sin(t), 20 + Math.cos(2 * t)]);
    const model = await fit({ assets: ['A', 'B'], ...rows(...prices) }, { model: { name: 'ewma' } });
    model.observe({ ...rows([1, 1]), dates: ['2030-01-02'] });
    await saveModel(join(folder, 'split'), model);
    const date = weekdays(31)[30];
    writeFileSync(join(folder, 'actions.csv'), `Date,Asset,Split,Dividend\n${date},A,4,\n${date},B,,0.5\n`);
    writeFileSync(join(folder, 'traded.csv'), `date,A,B\n${date},10.1,19.2\n`);
    const flags = ['--kind', 'prices', '--actions', 'actions.csv', '--remove', '2030-01-02', '--json'];
    const update = JSON.parse((await covaria('update', 'split', 'traded.csv', ...flags)).out);
    const [a, b] = prices[29];
    const values = [[Math.log((4 * 10.1) / a), Math.log(19.2 / (b - 0.5))]];
    const { volatility } = model.observe({ dates: [date], values, remove: ['2030-01-02'] }).forecast;
    expect(update.forecast.volatility).toEqual(volatility.map((own) => expect.closeTo(own, 12)));
  });

  it('takes undated rows once, unless a key says that they are new, and is refitted when due', async () => {
    const model = await small();
    model.settings.refitEvery = 2;
    await saveModel(join(folder, 'undated'), model);
    writeFileSync(join(folder, 'row.csv'), 'A1,A2\n0.01,-0.02\n');
    const update = async (...words: string[]) =>
      JSON.parse((await covaria('update', 'undated', 'row.csv', '--kind', 'returns', '--json', ...words)).out);
    expect(await update()).toMatchObject({ applied: 1, version: 2 });
    expect(await update()).toMatchObject({ applied: 0, repeated: 1, version: 2 });
    expect(await update('--key', 'day 2')).toMatchObject({ applied: 1, refitted: true, version: 4 });
  });

  it('loses neither of two changes at once, keeps its mode, and leaves nothing behind', async () => {
    const own = scratchFolder();
    const path = join(own, 'model');
    await saveModel(path, await small());
    chmodSync(path, 0o600);
    let overtaken: Promise<unknown> | undefined;
    await changeModel(path, async (model) => {
      await (overtaken ??= changeModel(path, (other) => other.observe({ values: [[0.03, 0.01]] })));
      model.observe({ values: [[-0.01, 0.02]] });
    });
    const expected = await small();
    expected.observe({
      values: [
        [0.03, 0.01],
        [-0.01, 0.02],
      ],
    });
    expect((await loadModel(path)).forecast()).toEqual(expected.forecast());
    expect([readdirSync(own), statSync(path).mode & 0o777]).toEqual([['model'], 0o600]);
  });

  it('takes the whole of a growing file, with the column of a stock that ended before the fit', async () => {
    const history = readFileSync(example('history'), 'utf8');
    const model = await fit(await readDataset(Buffer.from(history), { kind: 'prices' }));
    const [, today] = readFileSync(example('today'), 'utf8').split('\n');
    const send = (row: string) =>
      model.observeFiles([{ bytes: Buffer.from(history + row) }], { kind: 'prices', missing: 'allow' });
    await expect(send(today.replace(',,', ',50,'))).rejects.toThrow('The model has no "SIM_RETAILER"');
    expect(await send(today)).toMatchObject({ applied: 1, asOf: '2024-10-01' });
  });

  it('is not written over prices, and is told from a damaged one', async () => {
    writeFileSync(join(folder, 'prices.csv'), 'kept');
    expect(await covaria('fit', example('history'), '--kind', 'prices', '--save', 'prices.csv')).toMatchObject({
      code: 2,
    });
    await expect(loadModel(join(folder, 'prices.csv'))).rejects.toThrow('is not a saved model');
    writeFileSync(join(folder, 'cut'), (await small()).save().subarray(0, 200));
    await expect(loadModel(join(folder, 'cut'))).rejects.toThrow('damaged or cut short');
  });
});
