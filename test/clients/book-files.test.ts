// The portfolio and backtest commands on files. The library or a sum by hand is the reference.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, it } from 'vitest';
import { CLI, scratchFolder } from '../../harness/processes.js';
import { inlineData, simulateDcc } from '../../harness/simulate.js';
import { saveModel } from '../../src/cli/model-file.js';
import { fit } from '../../src/index.js';
import { expectClose } from '../support/matrices.js';

const folder = scratchFolder();
const covaria = (words: string) =>
  spawnSync(process.execPath, [resolve(CLI), ...words.split(' ')], { cwd: folder, env: {}, encoding: 'utf8' });

it('rebalances a book in money against files of weights, groups and numbers', async () => {
  const data = { ...inlineData(simulateDcc({ rows: 300, assets: 4 })), assets: ['AA', 'BB', 'CC', 'DD'] };
  const model = await fit(data, { model: { name: 'sample' } });
  await saveModel(join(folder, 'fund'), model);
  const files = {
    fund: 'Ticker,Market value\nAA,"$500,000"\nBB,"$300,000"\nCC,"$100,000"\nCash,"$100,000"\n',
    index: 'Ticker,Weight\nAA,10%\nBB,20%\nCC,30%\nDD,40%\n',
    data: 'Ticker,Sector,Land,Alpha,Beta\nAA,Oil,US,0.1%,1.2\nBB,Oil,UK,0.05%,0.7\nCC,Tech,US,0.02%,1\nDD,Tech,UK,0%,0.9\n',
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, `${name}.csv`), text);
  const common =
    'portfolio fund --current fund.csv --benchmark index.csv --groups data.csv --risk-aversion 5 --costs 0.0001';
  const limits = '--active-limit Sector=-0.3..0.3 --limit UK=0.45.. --limit beta=0.9';
  const { stdout } = covaria(`${common} ${limits} --expected-returns data.csv:Alpha --trades trades.csv --json`);
  const expected = model.portfolio({
    objective: 'mean-variance',
    riskAversion: 5,
    costs: 1e-4,
    current: { AA: 0.5, BB: 0.3, CC: 0.1 },
    benchmark: { AA: 0.1, BB: 0.2, CC: 0.3, DD: 0.4 },
    expectedReturns: { AA: 1e-3, BB: 5e-4, CC: 2e-4, DD: 0 },
    groups: { AA: 'Oil', BB: 'Oil', CC: 'Tech', DD: 'Tech' },
    limits: [
      { label: 'UK', weights: { BB: 1, DD: 1 }, min: 0.45 },
      { label: 'beta', weights: { AA: 1.2, BB: 0.7, CC: 1, DD: 0.9 }, min: 0.9, max: 0.9 },
      ...['Oil', 'Tech'].map((group) => ({ group, min: -0.3, max: 0.3, active: true })),
    ],
  });
  const answer = JSON.parse(stdout);
  expectClose(answer.weights, expected.weights);
  const stated = ({ limits }) => limits.map(({ label, min, max, value }) => [label, min, max, value.toFixed(9)]);
  expect(stated(answer)).toEqual(stated(expected));
  const trades = parse<Record<string, string>>(readFileSync(join(folder, 'trades.csv')), { columns: true });
  const amounts = data.assets.map((name) => Number(trades.find(({ asset }) => asset === name)?.amount ?? 0));
  expectClose(
    amounts,
    expected.trades.map((trade) => 1e6 * trade),
    1e-7,
  );

  expect(covaria(`${common} --expected-returns data.csv`).stderr).toMatch(/numbers under "Alpha", "Beta". Choose one/i);
  expect(covaria(`${common} --limit Oyl=..0.5`).stderr).toMatch(/"Oyl" is no group or column of --groups/);
});

it('backtests dated positions from a file, and names the flag that reads it', () => {
  const data = inlineData(simulateDcc({ rows: 60, assets: 2 }));
  const rows = data.values.map((row, t) => [data.dates[t], ...row].join());
  writeFileSync(join(folder, 'returns.csv'), ['date,A1,A2', ...rows].join('\n'));
  writeFileSync(join(folder, 'held.csv'), `Date,Ticker,Value\n${data.dates[49]},A1,500\n${data.dates[49]},ZZ,20\n`);
  const command = 'backtest returns.csv --kind returns -m sample --book held.csv';
  expect(covaria(command).stderr).toMatch(/"ZZ".*--book-option exclude=unknown/);
  const more = '--book-option exclude=unknown --set portfolio.keepWeights=true --series days.csv';
  expect(covaria(`${command} ${more}`).stdout).toMatch(/^held +sample +[\d.]+ +10 .*(green|yellow)$/m);
  const last = parse<Record<string, string>>(readFileSync(join(folder, 'days.csv')), { columns: true }).at(-1);
  expectClose([Number(last['books.held.return'])], [500 * data.values[59][0]]);
  expectClose([Number(last['sample.minVariance.weights.A1']) + Number(last['sample.minVariance.weights.A2'])], [1]);
});
