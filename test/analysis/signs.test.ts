// Each warning about the data, on a planted case and on one with nothing planted.
import { describe, expect, it } from 'vitest';
import { inlineData, simulateDcc, weekdays } from '../../harness/simulate.js';
import { fit } from '../../src/index.js';
import { Random } from '../../src/numerics/random.js';
import { range, sum } from '../../src/numerics/vector.js';

const codes = ({ warnings = [] }) => warnings.map(({ code }) => code);
const fitted = (values, name = 'sample', dates = null) =>
  fit(
    { kind: 'returns', returns: 'log', assets: values[0].map((_, j) => `A${j}`), dates, values },
    { model: { name } },
  );
const random = Random.fromSeed(1);
const noise = (size = 0.01) => size * random.normal();

describe('warnings about the data', () => {
  it('find markets out of step, for answers over several periods that hold both', async () => {
    const news = range(601).map(() => noise());
    const model = await fitted(range(600).map((t) => [news[t] + noise(), news[t + 1] + noise(), noise()]));
    const code = 'markets-out-of-step';
    expect(model.result.warnings).toMatchObject([{ code, assets: ['A0'] }]);
    const weights = { A0: 0.5, A1: 0.5 };
    for (const answer of [
      model.risk({ weights, horizon: 10 }),
      model.portfolio({ horizon: 10 }),
      model.forecast({ horizon: 10, cumulative: true }),
    ])
      expect(codes(answer)).toContain(code);
    for (const answer of [model.risk({ weights }), model.risk({ weights: { A0: 1 }, horizon: 10 }), model.forecast()])
      expect(codes(answer)).not.toContain(code);
  });

  it.each([4, 1])('find overnight bars of %i times the volatility', async (ratio) => {
    const dates = weekdays(40).flatMap((day) =>
      range(13).map((k) => new Date(Date.parse(day) + 18e5 * (29 + k)).toJSON()),
    );
    const model = await fitted(
      dates.map((_, t) => [noise(t % 13 ? 0.001 : 0.001 * ratio), noise(0.001)]),
      'ewma',
      dates,
    );
    for (const answer of [model.result, model.forecast(), model.portfolio()])
      expect(codes(answer)).toEqual(ratio > 1 ? ['overnight-gaps'] : []);
    // Such bars also fatten the model's residuals, but only those of their own asset.
    expect(codes(model.risk({ weights: { A0: 1 } })).sort()).toEqual(ratio > 1 ? ['fat-tails', 'overnight-gaps'] : []);
    expect(codes(model.risk({ weights: { A1: 1 } }))).toEqual([]);
  });

  it('find a mean that has moved, before the fit or after it', async () => {
    const bill = range(1000).map((t) => [noise(), (t < 700 ? 0 : 2e-4) + noise(1e-5)]);
    const [late, early] = [await fitted(bill, 'ewma'), await fitted(bill.slice(0, 700), 'ewma')];
    expect(codes(late.result)).toContain('mean-moved');
    expect(codes(late.risk({ weights: { A0: 1 } }))).toEqual([]);
    expect(codes(early.risk({ weights: { A1: 1 } }))).toEqual([]);
    early.observe({ values: bill.slice(700) });
    // The gap is twenty of the old deviations, so the rows since have also broken the stated risk.
    expect(codes(early.risk({ weights: { A1: 1 } }))).toEqual(['risk-not-holding', 'mean-moved']);
  });

  it('find none of these in heavy-tailed GARCH returns', async () => {
    for (const seed of range(10)) {
      const panel = simulateDcc({ rows: 100 + 50 * seed, assets: 8, seed, degreesOfFreedom: 4 });
      const { result } = await fit(inlineData(panel), { model: { name: 'sample' } });
      expect(codes(result).filter((code) => /step|overnight|mean/.test(code))).toEqual([]);
    }
  });

  it.each([
    ['sample', 80],
    ['ledoit-wolf', 30],
  ])('say by how much %s on %i rows flatters an optimised portfolio', async (name, few) => {
    const draw = (rows) =>
      range(rows)
        .map(() => noise())
        .map((market) => range(40).map(() => market + noise()));
    const [said, truths] = [[], []];
    for (let trial = 0; trial < 20; trial++) {
      const { weights, volatility, warnings } = (await fitted(draw(few), name)).portfolio();
      said.push(Number(/([\d.]+) times/.exec(warnings.find(({ code }) => code === 'optimistic-risk').message)[1]));
      truths.push((0.01 * Math.sqrt(1 + sum(weights.map((weight) => weight ** 2)))) / volatility);
    }
    expect(sum(said) / sum(truths)).toBeCloseTo(1, 0.7);
    expect(codes((await fitted(draw(1000), name)).portfolio())).toEqual([]);
  });
});
