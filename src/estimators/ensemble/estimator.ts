// What `auto` and `dynamic-factor` share: they are one filter, with and without its dense members.
import { z } from 'zod';
import type { Context } from '../../core/context.js';
import type { Warning } from '../../core/errors.js';
import { spansAt } from '../../core/panel.js';
import type { Factors } from '../../numerics/covariance.js';
import { rowView, type Matrix } from '../../numerics/matrix.js';
import { whileResident } from '../../numerics/resident.js';
import { range, sum } from '../../numerics/vector.js';
import type { Cost, Estimator, Fit, Sample, Prediction } from '../contract/estimator.js';
import { recordWeights, weightPathSchema } from '../ewma/weight-path.js';
import { vectorSchema } from '../contract/schemas.js';
import { shortHistoryWarnings } from '../contract/short-history.js';
import { doubts } from './doubts.js';
import { sizeOf, TARGETS } from './events.js';
import { advance, candidatesAmong } from './filter.js';
import { forecastAt } from './forecast.js';
import { NEXT } from './horizon.js';
import { describeMembers, memberSchema, weightsOf } from './members.js';
import { withMissedTies } from './missed-ties.js';
import { multiplierAt } from './multiplier.js';
import { rowsKept } from './recent.js';
import { SETTINGS, type Settings } from './settings.js';
import { skewOf } from './skew.js';
import { changeUniverse, migrate, startFilter, type FilterState } from './state.js';
import { degreesOfFreedomOf } from './tails.js';
import { tiesInUse } from './ties.js';

const FEW_ROWS = 30;
/** An array that a row replaces leaves the kernels' memory, and is brought back after at most so many. */
const RESIDENT_ROWS = 64;

const eventSizesSchema = z
  .array(
    z.strictObject({
      kind: z.string(),
      raises: z.enum(TARGETS),
      count: z.number(),
      timed: vectorSchema,
      untimed: vectorSchema,
    }),
  )
  .describe(
    'For each kind of event seen: the multiple of a variance that it adds to its row and to the next, if its time is known and if not. `count` is the decayed number of events behind that.',
  );
export type EventSizes = z.output<typeof eventSizesSchema>;

function eventSizes({ events, settings: { events: rules } }: FilterState): EventSizes {
  if (!rules) return [];
  return events.kinds.flatMap(({ name: kind, ...effects }) =>
    TARGETS.filter((raises) => effects[raises].length > 0).map((raises) => {
      const sizes = range(4).map((slot) => sizeOf(events, { kind, slot }, raises, rules));
      const count = effects[raises][0].count + effects[raises][2].count;
      return { kind, raises, count, timed: sizes.slice(0, 2), untimed: sizes.slice(2) };
    }),
  );
}

function current(state: FilterState): Record<string, unknown> {
  const { market, residual, tails } = state.calibration;
  const degreesOfFreedom = degreesOfFreedomOf(tails);
  const { skew } = state.settings;
  return {
    members: describeMembers(state),
    multipliers: { factors: [multiplierAt(market, NEXT)], residual: multiplierAt(residual, NEXT) },
    degreesOfFreedom,
    ...(skew && { skew: skewOf(state.skew, 1, degreesOfFreedom, skew) }),
    ...(state.settings.events && { events: eventSizes(state) }),
  };
}

function cautions({ returns: { rows, cols }, assets, observations }: Sample): Warning[] {
  const message = `With only ${rows} rows the forecast is rough, and its correlations most of all. Add history.`;
  const young = shortHistoryWarnings({ assets, observations }, rows, range(cols));
  return rows < FEW_ROWS ? [{ code: 'few-effective-rows', message }, ...young] : young;
}

function fit(sample: Sample, dense: boolean, settings: Settings, context: Context): Fit<object, FilterState> {
  const { returns, spans, centre, scales, assets, observations, news } = sample;
  const state = startFilter(
    centre.map((mean, i) => -mean / scales[i]),
    dense,
    settings,
  );
  const [weightPath, record] = recordWeights(sample);
  let logLikelihood = 0;
  const scored = new Float64Array(returns.cols);
  for (let first = 0; first < returns.rows; first += RESIDENT_ROWS)
    whileResident(state, () => {
      for (let t = first; t < Math.min(first + RESIDENT_ROWS, returns.rows); t++) {
        logLikelihood += advance(state, rowView(returns, t), spansAt({ values: returns, spans }, t), news?.[t], scored);
        record(t, weightsOf(state));
        context.progress((t + 1) / returns.rows);
      }
    });
  const ties = tiesInUse(state).map(({ replica, sources, weights }) => ({
    asset: assets[replica],
    sources: sources.map((j) => assets[j]),
    weights: weights.map((weight, k) => (weight * scales[replica]) / scales[sources[k]]),
  }));
  return {
    state,
    // The change of unit is charged for every return, so those without a density get theirs back.
    logLikelihood: logLikelihood + sum(scales.map((scale, i) => (observations[i] - scored[i]) * Math.log(scale))),
    parameters: { ...current(state), weightPath, ties },
    diagnostics: { converged: true },
    warnings: cautions(sample),
  };
}

function* forecast(state: FilterState): Iterable<Prediction<Matrix | Factors>> {
  for (let step = 1; ; step++) yield forecastAt(state, step, false);
}

function cost(rows: number, assets: number, dense: boolean): Cost {
  const factors = sum(SETTINGS.factors.sets.map(({ most }) => Math.min(most, assets / 2)));
  const pairs = dense ? 1.5e-8 * assets ** 2 + 1e-10 * assets ** 3 : 0;
  const [window, searched] = [Math.min(rows, rowsKept(assets)), candidatesAmong(assets)];
  const search = searched * (1e-8 * window + 1e-10 * searched * (window + searched));
  const row = 5e-5 + 2e-6 * factors + assets * (2e-7 + 1.5e-8 * factors) + pairs + search / SETTINGS.ties.seekEvery;
  return {
    seconds: 2e-3 + rows * row,
    bytes: 8 * assets * (3 * rows + 1500 + (dense ? 30 * assets : 0)),
  };
}

/** The filter as an estimator that is dense up to so many assets. */
export function filterEstimator(
  denseUpTo: number,
  settings: Settings = SETTINGS,
): Omit<Estimator<object, FilterState>, 'name' | 'summary' | 'stateVersion'> {
  return {
    options: z.strictObject({}),
    parameters: z.strictObject({
      members: z.array(memberSchema),
      weightPath: weightPathSchema,
      multipliers: z
        .strictObject({ factors: vectorSchema, residual: z.number() })
        .describe(
          'The factors on the blend’s variance along its leading principal components, the market’s first, and across them.',
        ),
      degreesOfFreedom: z.number(),
      skew: z
        .number()
        .optional()
        .describe('θ of the market’s next return, from −0.8 to 0.8. Below zero, its wild days are falls.'),
      events: eventSizesSchema.optional(),
      ties: z
        .array(z.strictObject({ asset: z.string(), sources: z.array(z.string()), weights: vectorSchema }))
        .optional()
        .describe(
          'At the end of the fit: each asset that is forecast as a weighted sum of others, plus a tracking error.',
        ),
    }),
    scaling: 'decades',
    dynamic: true,
    orderEquivariant: () => true,
    holdsFactors: (assets) => assets > denseUpTo,
    selfCalibrating: true,
    parameterFree: true,
    needs: () => ({ rows: 2, fullRank: false }),
    cost: ({ rows, assets }) => cost(rows, assets, assets <= denseUpTo),
    fit: (sample, _, context) => fit(sample, sample.assets.length <= denseUpTo, settings, context),
    current,
    doubts,
    update: (state, row, spans, news) => void advance(state, row, spans, news),
    migrate,
    takesEvents: true,
    changeUniverse,
    rewind: (state) => startFilter(state.attendance.unchanged, state.dense !== null, state.settings),
    forecast,
    forecastAt,
    closerLook: withMissedTies,
  };
}
