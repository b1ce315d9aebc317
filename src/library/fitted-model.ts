import { z } from 'zod';
import { periodsPerYearSchema } from '../analysis/backtest/options.js';
import { decode, encode } from '../core/encoding.js';
import { toPlain } from '../core/plain.js';
import type { Warning } from '../core/errors.js';
import { validate } from '../core/validate.js';
import type { forecastSchema } from '../jobs/fit.js';
import { horizonSchema } from '../jobs/job-type.js';
import type { LiveModel, ModelSummary } from '../jobs/live-model.js';
import { cumulativeSchema, type LiveCall } from '../jobs/live/call.js';
import { forecastCall, MATRICES, type modelForecastSchema } from '../jobs/live/forecast.js';
import { observationsSchema, observeCall, type updateSchema } from '../jobs/live/observe.js';
import { portfolioCall, portfolioRequestSchema, type portfolioSchema } from '../jobs/live/portfolio.js';
import { riskCall, riskRequestSchema, type riskSchema } from '../jobs/live/risk.js';

/** The result of the API's fit job, without its `modelId`. */
export interface FitResult extends ModelSummary {
  rows: number;
  asOf: string | null;
  forecast: z.output<typeof forecastSchema>;
  logLikelihood: number;
  diagnostics: { converged: boolean; seconds: number; conditionNumber: number; [name: string]: unknown };
  warnings: Warning[];
}

const forecastOptionsSchema = z.strictObject({
  horizon: horizonSchema,
  cumulative: cumulativeSchema,
  matrix: z.enum(MATRICES).default('covariance'),
  periodsPerYear: periodsPerYearSchema.optional(),
});

/** A fitted model in this process. Its methods take and give what the routes under /v1/models/{id} do. */
export class FittedModel {
  /** `fit` and `FittedModel.load` make one. */
  constructor(
    /** As it stood after the fit. */
    readonly result: FitResult,
    private live: LiveModel,
  ) {}

  static load(bytes: Uint8Array): FittedModel {
    const { result, live } = decode<{ result: FitResult; live: LiveModel }>(bytes);
    return new FittedModel(result, live);
  }

  /** The model with all that it has observed, in a versioned form. */
  save(): Uint8Array {
    return encode({ result: this.result, live: this.live });
  }

  /** Takes in new rows: all of them or, if it throws, none. */
  observe(rows: z.input<typeof observationsSchema>): z.output<typeof updateSchema> {
    const { reply, updated } = observeCall.run(structuredClone(this.live), validate(observationsSchema, rows), {});
    this.live = updated ?? this.live;
    return toPlain(reply) as z.output<typeof updateSchema>;
  }

  forecast(options: z.input<typeof forecastOptionsSchema> = {}): z.output<typeof modelForecastSchema> {
    return this.ask(forecastCall, { ...validate(forecastOptionsSchema, options), csv: false });
  }

  portfolio(request: z.input<typeof portfolioRequestSchema> = {}): z.output<typeof portfolioSchema> {
    return this.ask(portfolioCall, validate(portfolioRequestSchema, request));
  }

  risk(
    request: Omit<z.input<typeof riskRequestSchema>, 'weights'> & { weights: Record<string, number> },
  ): z.output<typeof riskSchema> {
    return this.ask(riskCall, validate(riskRequestSchema, request));
  }

  private ask<Input, Reply>(call: LiveCall<Input>, input: Input): Reply {
    return toPlain(call.run(structuredClone(this.live), input, {}).reply) as Reply;
  }
}
