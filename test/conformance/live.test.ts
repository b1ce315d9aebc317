// Every model can be stored, updated, replayed, invested on and drawn from.
import { describe, expect, it } from 'vitest';
import { inlineData, simulateDcc } from '../../harness/simulate.js';
import { decode, encode } from '../../src/core/encoding.js';
import { toPlain } from '../../src/core/plain.js';
import type { LiveModel } from '../../src/jobs/live-model.js';
import type { LiveCall } from '../../src/jobs/live/call.js';
import { observationsSchema, observeCall, updateSchema } from '../../src/jobs/live/observe.js';
import { pathCall, pathSchema } from '../../src/jobs/live/path.js';
import { portfolioCall, portfolioRequestSchema, portfolioSchema } from '../../src/jobs/live/portfolio.js';
import { riskCall, riskRequestSchema, riskSchema } from '../../src/jobs/live/risk.js';
import { runJobForOutput } from '../support/jobs.js';
import { expectClose } from '../support/matrices.js';
import { mainVariants, titled } from './variants.js';

const data = inlineData(simulateDcc({ rows: 203, assets: 3, seed: 4 }));

describe.each(titled(mainVariants))('%s', (_, { model }) => {
  it('serves every call on a fitted model', async () => {
    const fit = await runJobForOutput({ type: 'fit', model, data: { ...data, to: data.dates![199] } });
    const { live: fitted, history } = fit.model!;
    const run = <Input>(call: LiveCall<Input>, live: LiveModel, input: Input) => {
      const { reply, updated } = decode(encode(call.run(decode(encode(live)), input, { history })));
      return { reply: toPlain(reply), live: updated ?? live };
    };
    const rows = observationsSchema.parse({ dates: data.dates!.slice(198), values: data.values.slice(198) });
    const { reply, live } = run(observeCall, fitted, rows);
    expect(updateSchema.parse(reply)).toMatchObject({ version: 2, applied: 3, repeated: 2 });

    const page = { kind: 'volatility', offset: 0, limit: 3, every: 1, csv: false } as const;
    expect(pathSchema.parse(run(pathCall, live, page).reply)).toEqual(run(pathCall, fitted, page).reply);

    const objective = portfolioRequestSchema.parse({ objective: 'risk-parity' });
    const portfolio = portfolioSchema.parse(run(portfolioCall, live, objective).reply);
    const weights = Object.fromEntries(data.assets.map((asset, j) => [asset, portfolio.weights[j]]));
    const risk = riskSchema.parse(run(riskCall, live, riskRequestSchema.parse({ weights })).reply);
    expectClose(risk.contributions, new Array(3).fill(portfolio.volatility / 3), 1e-9);
    // The 99% quantile of a unit-variance normal is 2.33, and that of a t lies from 1.4 (ν = 2.1) to 2.66.
    const quantile = (risk.valueAtRisk + risk.expectedReturn) / risk.volatility;
    expect(quantile).toBeGreaterThan(1.4);
    expect(quantile).toBeLessThan(3);
    expect(risk.expectedShortfall).toBeGreaterThan(risk.valueAtRisk);

    const { dataset } = await runJobForOutput(
      { type: 'simulate', modelId: 'model', rows: 3, paths: 2 },
      { model: live },
    );
    expect(new Set(dataset!.table.values.data.filter(Number.isFinite)).size).toBe(18);
    expect(dataset!.generator!.snapshot).toEqual(live.snapshot);
  });
});
