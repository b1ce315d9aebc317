// Every model can be stored, updated, revised, replayed, invested on and drawn from.
import { describe, expect, it } from 'vitest';
import { inlineData, simulateDcc } from '../../harness/simulate.js';
import { decode, encode } from '../../src/core/encoding.js';
import { toPlain } from '../../src/core/plain.js';
import { restoreModel } from '../../src/estimators/catalogue.js';
import type { LiveModel } from '../../src/live/model.js';
import type { AnyCall } from '../../src/live/call.js';
import { LocalRecord } from '../../src/calls/local-record.js';
import { observationsSchema, observeCall, updateSchema } from '../../src/live/update/observe.js';
import { pathCall, pathSchema } from '../../src/questions/path.js';
import { portfolioCall } from '../../src/questions/portfolio/call.js';
import { portfolioRequestSchema, portfolioSchema } from '../../src/questions/portfolio/schemas.js';
import { riskCall } from '../../src/questions/risk.js';
import { riskSchema } from '../../src/book/answer.js';
import { riskRequestSchema } from '../../src/book/request.js';
import { Random } from '../../src/numerics/random.js';
import { runJobForOutput } from '../support/jobs.js';
import { expectClose } from '../support/matrices.js';
import { mainVariants, titled } from './variants.js';

// Fat tails and a drift, so that a risk which forgets either is far from the draws.
const driftless = inlineData(simulateDcc({ rows: 203, assets: 3, seed: 4, degreesOfFreedom: 5 }));
const data = { ...driftless, values: driftless.values.map((row) => row.map((value) => value + 0.005)) };
const DRAWS = 40_000;

/** Each stated figure is the mean of something over the model's own draws, to within four standard errors. */
function expectRiskOfDraws(risk, live: LiveModel, weights: number[]) {
  const [next, random] = [restoreModel(live.snapshot).predictive(), Random.fromSeed(1)];
  const losses = Array.from(
    { length: DRAWS },
    () => -next.sample(random).reduce((sum, r, j) => sum + r * weights[j], 0),
  );
  const expectMean = (name: string, stated: number, term: (loss: number) => number) => {
    const terms = losses.map(term);
    const mean = terms.reduce((sum, value) => sum + value, 0) / DRAWS;
    const error = Math.sqrt(terms.reduce((sum, value) => sum + (value - mean) ** 2, 0)) / DRAWS;
    expect(Math.abs(stated - mean) / error, `${name} is ${stated}, and the draws give ${mean}`).toBeLessThan(4);
  };
  const { expectedReturn, volatility, valueAtRisk, expectedShortfall } = risk;
  expectMean('the expected return', expectedReturn, (loss) => -loss);
  expectMean('the variance', volatility ** 2, (loss) => (loss + expectedReturn) ** 2);
  expectMean('the rate of breaches', 0.01, (loss) => Number(loss > valueAtRisk));
  expectMean('the shortfall', expectedShortfall, (loss) => valueAtRisk + Math.max(loss - valueAtRisk, 0) / 0.01);
}

describe.each(titled(mainVariants))('%s', (_, { model }) => {
  it('serves every call on a fitted model', async () => {
    const fit = await runJobForOutput({ type: 'fit', model, data: { ...data, to: data.dates![199] } });
    const record = LocalRecord.ofFit(fit.model!);
    /** From the stored form alone, as in another process. */
    const afresh = () => new LocalRecord(decode(encode(record.data)));
    const ask = <Input>(call: AnyCall<Input>, input: Input, of = afresh()) => ({
      ...toPlain(of.run(call, input)),
      modelId: 'local',
    });
    const observe = (body: object) => updateSchema.parse(ask(observeCall, observationsSchema.parse(body), record));
    const page = { kind: 'volatility', offset: 0, limit: 3, every: 1, csv: false } as const;
    const fittedPath = pathSchema.parse(ask(pathCall, page));
    const rows = { dates: data.dates!.slice(198), values: data.values.slice(198) };
    const unharmed = ask(observeCall, observationsSchema.parse(rows));
    const harmed = observe({ ...rows, values: rows.values.with(3, [0.03, -0.02, 0.01]) });
    expect(harmed).toMatchObject({ version: 2, applied: 3, repeated: 2 });
    expect(ask(observeCall, observationsSchema.parse({ ...rows, revise: true }))).toMatchObject({ revised: 1 });
    expect(observe({ ...rows, revise: true }).forecast).toEqual(updateSchema.parse(unharmed).forecast);
    const { live } = afresh();
    expect(live.snapshot).toEqual(decode(encode(record.live.snapshot)));
    expect(ask(pathCall, page)).toEqual({ ...fittedPath, total: 203 });

    const objective = portfolioRequestSchema.parse({ objective: 'risk-parity' });
    const portfolio = portfolioSchema.parse(ask(portfolioCall, objective));
    const weights = Object.fromEntries(data.assets.map((asset, j) => [asset, portfolio.weights[j]]));
    const risk = riskSchema.parse(ask(riskCall, riskRequestSchema.parse({ weights })));
    expectClose(risk.contributions, new Array(3).fill(portfolio.volatility / 3), 1e-9);
    expectRiskOfDraws(risk, live, portfolio.weights);

    const { dataset } = await runJobForOutput(
      { type: 'simulate', modelId: 'model', rows: 3, paths: 2 },
      { model: live },
    );
    expect(new Set(dataset!.table.values.data.filter(Number.isFinite)).size).toBe(18);
    expect(dataset!.generator!.snapshot).toEqual(live.snapshot);
  });
});
