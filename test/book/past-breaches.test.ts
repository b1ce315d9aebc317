// The reference is what the model itself stated before each row was applied, and profits worked out by hand.
import { expect, it } from 'vitest';
import { inlineData, simulateDcc } from '../../harness/simulate.js';
import { fit } from '../../src/index.js';
import { expectClose } from '../support/matrices.js';

const { assets, dates, values } = inlineData(simulateDcc({ rows: 130, assets: 3, seed: 4 })) as {
  assets: string[];
  dates: string[];
  values: number[][];
};
const amounts = [2e6, -5e5, 1e6];
const book = Object.fromEntries(assets.map((name, j) => [name, amounts[j]]));
const start = (name: 'auto' | 'dcc') =>
  fit(
    { kind: 'returns', returns: 'log', assets, dates: dates.slice(0, 120), values: values.slice(0, 120) },
    { model: { name } },
  );

it.each(['auto', 'dcc'] as const)('gives each row the value at risk that %s stated before it', async (name) => {
  const model = await start(name);
  const rows = values.slice(120).with(6, [-0.2, 0, 0]);
  const stated = rows.map((row, k) => {
    const both = [{ weights: book }, { positions: book }].map((held) => model.risk(held).valueAtRisk);
    model.observe({ dates: [dates[120 + k]], values: [row] });
    return both;
  });
  const [linear, money] = [{ weights: book }, { positions: book }].map(
    (held) => model.risk({ ...held, pastRows: 14 }).past!,
  );
  expect(linear).toMatchObject({ dates: dates.slice(116), fittedRows: 4, coverage: { observations: 14, breaches: 1 } });
  expectClose(
    linear.valueAtRisk.slice(4),
    stated.map(([loss]) => loss),
  );
  expectClose(
    money.valueAtRisk.slice(4),
    stated.map(([, loss]) => loss),
  );
  expectClose([linear.profit[10], money.profit[10]], [-0.2 * 2e6, 2e6 * (Math.exp(-0.2) - 1)]);
});

it('leaves an asset without a return out of both figures, and says so', async () => {
  const model = await start('auto');
  const { valueAtRisk } = model.risk({ weights: { ...book, [assets[0]]: 0 } });
  model.observe({ dates: [dates[120]], values: [[null, 0.01, 0.02]], missing: 'allow' });
  const { past, warnings } = model.risk({ weights: book, pastRows: 1 });
  expectClose([past!.profit[0], past!.valueAtRisk[0]], [15_000, valueAtRisk]);
  expect(warnings.find(({ code }) => code === 'partial-books')?.message).toContain('57% of the book');
});
