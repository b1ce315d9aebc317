import { z } from 'zod';
import { warningsWhere } from '../analysis/warnings.js';
import { CovariaError, type Warning } from '../core/errors.js';
import { warningsSchema } from '../core/problem.js';
import type { Model } from '../estimators/contract/model.js';
import { compactForecastSchema, describeForecast, forecastSchema, formSchema, requireForm } from './form.js';
import { horizonSchema } from '../core/schemas.js';
import type { LiveModel } from './model.js';
import { batchSchema, newRows, readBatch, type BatchRow } from './batch.js';
import { isLargeAnswer, isSlowForecast, stampShape, widthOf, type LiveCall, type LiveOutcome } from './call.js';
import { requireMissingRule, takeIn } from './intake.js';
import { digestRow, digestText, withKeys, withRows } from './ledger.js';
import { openModel } from './open.js';

/** A gap between dates is suspect if it is over twice the longest between this many earlier rows. */
const SPACINGS_NEEDED = 20;

export const observationsSchema = batchSchema
  .extend({
    missing: z
      .enum(['refuse', 'skip', 'impute', 'allow'])
      .default('refuse')
      .describe(
        'A null refuses the batch, skips its row, is replaced by its mean given the rest of the row, or is left missing (allow, for a model that takes gaps).',
      ),
    expectedVersion: z.int().min(1).optional().describe('Apply the rows only to this version of the model.'),
    horizon: horizonSchema,
    form: formSchema,
  })
  .meta({ id: 'Observations', description: 'New rows for a fitted model.' });
type Input = z.output<typeof observationsSchema> & { idempotencyKey?: string };

export const updateSchema = z
  .strictObject({
    ...stampShape,
    forecast: forecastSchema,
    applied: z.int().describe('The rows that this call applied.'),
    repeated: z.int().describe('The rows that the model already had.'),
    skipped: z.int().describe('The rows left out for a missing value.'),
    warnings: warningsSchema,
  })
  .meta({ id: 'Update', description: 'The model after the rows, and its next forecast.' });

export const compactUpdateSchema = updateSchema
  .extend({ forecast: compactForecastSchema })
  .meta({ id: 'CompactUpdate', description: 'An update whose forecast is in the form volatility or factor.' });

/** The rows still to apply, and the keys to remember them by. */
function pending(
  live: LiveModel,
  input: Input,
  rows: BatchRow[],
): { fresh: BatchRow[]; keys: number[]; batch: number } {
  const { idempotencyKey, expectedVersion, kind = 'returns' } = input;
  const batch = digestText(JSON.stringify([kind, rows.map(({ date, values }) => [date, digestRow(values)])]));
  const key = idempotencyKey === undefined ? undefined : digestText(`key:${idempotencyKey}`);
  const version = expectedVersion === undefined ? undefined : digestText(`version:${expectedVersion}`);
  const keys = [key, version].filter((digest) => digest !== undefined);
  const known = keys.length > 0 ? live.ledger.keys.lastIndexOf(keys[0]) : -1;
  if (known >= 0 && live.ledger.batches[known] === batch) return { fresh: [], keys, batch };
  if (known >= 0 && key !== undefined)
    throw new CovariaError('idempotency-conflict', 'This Idempotency-Key was used with other rows. Use a new key.', {
      status: 409,
    });
  const fresh = newRows(rows, kind, live);
  if (fresh.length > 0 && expectedVersion !== undefined && expectedVersion !== live.version) {
    const detail = `The model is at version ${live.version}, not ${expectedVersion}, so nothing was changed.`;
    throw new CovariaError('version-conflict', `${detail} Read it again before you send more.`, { status: 409 });
  }
  return { fresh, keys, batch };
}

/** The first new row that comes unusually long after the one before it. */
function afterGap({ ledger: { times }, asOf }: LiveModel, fresh: BatchRow[]): BatchRow | undefined {
  if (asOf === null || times.length <= SPACINGS_NEEDED) return undefined;
  let longest = 0;
  for (let t = 1; t < times.length; t++) longest = Math.max(longest, times[t] - times[t - 1]);
  return fresh.find(({ date }, k) => date && Date.parse(date) - Date.parse(fresh[k - 1]?.date ?? asOf) > 2 * longest);
}

function cautions(live: LiveModel, next: LiveModel, model: Model, fresh: BatchRow[], keyed: boolean): Warning[] {
  const { name, dynamic } = model.estimator;
  const late = afterGap(live, fresh);
  const since = next.rows - next.fittedRows;
  return warningsWhere([
    [
      !dynamic,
      'no-dynamics',
      `${name} has no dynamics, so new rows leave its forecast as it is. Fit it again to use them.`,
    ],
    [
      dynamic && since > next.fittedRows,
      'refit-advised',
      `The parameters were tuned on ${next.fittedRows} rows, and ${since} have come since. Fit the model again.`,
    ],
    [
      late !== undefined,
      'date-gap',
      `${late?.label} comes long after the row before it, and was taken as the very next period. Rows may be missing.`,
    ],
    [
      fresh[0].date === null && !keyed,
      'unsafe-to-retry',
      'Undated rows would be applied again if sent again. Send dates, an Idempotency-Key header or expectedVersion.',
    ],
  ]);
}

function run(live: LiveModel, input: Input): LiveOutcome {
  const model = openModel(live.snapshot);
  requireForm(input.form, live.snapshot.name, widthOf(model));
  requireMissingRule(model, input.missing);
  const rows = readBatch(input, live);
  const { fresh, keys, batch } = pending(live, input, rows);
  const answer = ({ version, asOf }: LiveModel, applied: number, warnings: Warning[]): unknown => ({
    version,
    asOf,
    forecast: describeForecast(model.forecast(input.horizon), input.form),
    applied,
    repeated: rows.length - fresh.length,
    skipped: fresh.length - applied,
    warnings,
  });
  if (fresh.length === 0) return { reply: answer(live, 0, []) };

  const { entries, applied, warnings, ...carried } = takeIn(model, live, fresh, input);
  // A state whose next forecast fails the exit gate is never stored.
  model.forecast();
  const updated: LiveModel = {
    ...live,
    snapshot: model.snapshot,
    version: live.version + 1,
    rows: live.rows + applied,
    asOf: fresh[fresh.length - 1].date,
    ...carried,
    ledger: withKeys(withRows(live.ledger, entries), keys, batch),
  };
  warnings.push(...cautions(live, updated, model, fresh, keys.length > 0));
  return { reply: answer(updated, applied, warnings), updated };
}

export const observeCall: LiveCall<Input> = {
  name: 'observe',
  check: ({ form }, name, width) => requireForm(form, name, width),
  isSlow: ({ values, horizon, form }, width) =>
    isSlowForecast({ horizon: horizon + values.length - 1 }, width) || isLargeAnswer(form, width.assets),
  run,
};
