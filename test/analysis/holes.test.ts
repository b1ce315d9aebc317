// Live updates of a model that takes gaps. The reference is the same model, given the returns and spans by hand.
import { describe, expect, it } from 'vitest';
import { weekdays } from '../../harness/simulate.js';
import { decode } from '../../src/core/encoding.js';
import { restoreModel } from '../../src/estimators/catalogue.js';
import { fit } from '../../src/index.js';
import { Random } from '../../src/numerics/random.js';
import { range } from '../../src/numerics/vector.js';

const SIZE = 12;
const FITTED = 200;
const assets = range(SIZE).map((j) => `A${j}`);
const dates = weekdays(FITTED + 3);
const random = Random.fromSeed(1);
const levels = assets.map(() => 100);
const prices = dates.map(() => levels.map((_, j) => (levels[j] *= Math.exp(0.01 * random.normal()))));
/** A0 lacks the last two rows, A1 lists late, and A2 has a long halt during which A3 has a holiday. */
const lacks = (t, j) => [t >= FITTED - 2, t < FITTED - 15, t > 50 && t < 70, t === 60][j];
const file = prices.slice(0, FITTED).map((row, t) => row.map((price, j) => (lacks(t, j) ? null : price)));
const fitted = (name = 'auto') =>
  fit({ kind: 'prices', assets, dates: dates.slice(0, FITTED), values: file }, { model: { name } });
const send = (model, values, missing) =>
  model.observe({ kind: 'prices', dates: dates.slice(FITTED, FITTED + values.length), values, missing });
const only = (t, keep) => prices[t].map((price, j) => (keep(j) ? price : null));
const codes = ({ warnings }) => warnings.map(({ code }) => code);

/** Each step names the row of its prices, and for each asset how many rows back its last price lies (0: it has none now). */
function byHand(model, ...steps) {
  const plain = restoreModel(decode(model.save()).live.snapshot);
  for (const [t, back, span = back] of steps)
    plain.update(
      Float64Array.from(assets, (_, j) => (back(j) ? Math.log(prices[t][j] / prices[t - back(j)][j]) : NaN)),
      Uint16Array.from(assets, (_, j) => span(j) || 1),
    );
  return [...plain.forecast().volatility].map((value) => expect.closeTo(value, 14));
}

describe('a model that takes gaps', () => {
  it('fits every row, counts each asset’s returns, and says which are young', async () => {
    const model = await fitted();
    expect(model.result.rows).toBe(FITTED - 1);
    expect(model.result.observations.slice(0, 5)).toEqual([197, 14, 180, 198, 199]);
    expect(model.risk({ weights: { A1: 1, A2: 1 } }).warnings).toMatchObject([
      { code: 'short-history', assets: ['A1'] },
    ]);
    expect(codes(model.portfolio())).toContain('short-history');
    expect(codes(model.risk({ weights: { A2: 1 } }))).toEqual([]);
  });

  it('knows the rows of its own file, holes and all', async () => {
    const again = { kind: 'prices', dates: dates.slice(55, FITTED), values: file.slice(55) };
    expect((await fitted()).observe(again)).toMatchObject({ applied: 0, repeated: FITTED - 55 });
  });

  it('spans holes, those at the end of the fit too', async () => {
    const model = await fitted();
    const expected = byHand(model, [FITTED, (j) => [3, 1, 1, 0][j] ?? 1], [FITTED + 1, (j) => (j === 3 ? 2 : 1)]);
    send(model, [only(FITTED, (j) => j !== 3)], 'allow');
    const update = send(model, [only(FITTED, (j) => j !== 3), prices[FITTED + 1]]);
    expect(update).toMatchObject({ applied: 1, repeated: 1, warnings: [], forecast: { volatility: expected } });
  });

  it('loses no move to a skipped row', async () => {
    const model = await fitted();
    const volatility = byHand(model, [FITTED + 1, (j) => (j === 0 ? 4 : 2)]);
    const update = send(model, [only(FITTED, (j) => j !== 3), prices[FITTED + 1]], 'skip');
    expect(update).toMatchObject({ applied: 1, skipped: 1, forecast: { volatility } });
  });

  it('takes a row with hardly any prices for no trading day', async () => {
    const model = await fitted();
    const volatility = byHand(model, [FITTED + 1, (j) => (j === 0 ? 4 : 2), (j) => (j === 0 ? 3 : 1)]);
    const update = send(model, [only(FITTED, (j) => j === 5), prices[FITTED + 1]], 'allow');
    expect(update).toMatchObject({ skipped: 1, warnings: [{ code: 'no-trading-day' }], forecast: { volatility } });
  });

  it('imputes only what is missing', async () => {
    const update = send(await fitted(), [only(FITTED, (j) => j !== 3), prices[FITTED + 1]], 'impute');
    expect(update).toMatchObject({ applied: 2, warnings: [{ code: 'values-imputed', assets: ['A3'] }] });
  });

  it('is told of "allow", which another model is refused', async () => {
    const [model, other] = [await fitted(), await fitted('ledoit-wolf')];
    expect(() => send(model, [only(FITTED, (j) => j !== 3)])).toThrow(/"allow"/);
    expect(() => send(other, [prices[FITTED]], 'allow')).toThrow(/needs complete rows/);
  });
});
