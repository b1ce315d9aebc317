import { z } from 'zod';
import { field, naming, say } from '../../core/advice.js';
import { codedError, listNames, warningsWhere, type Warning } from '../../core/errors.js';
import { warningsSchema } from '../../core/problem.js';
import { horizonSchema } from '../../core/schemas.js';
import { takesGaps } from '../../estimators/contract/estimator.js';
import { pick, range } from '../../numerics/vector.js';
import { sentRowsSchema, alignRows, refuseDisguisedPrices, type SentRows, type AlignedRows } from './sent-rows.js';
import { isLargeAnswer, isSlowForecast, answerShape } from '../call.js';
import type { ChangeOutcome, LiveChange, Latest } from '../call.js';
import { refuseSuspects, toWarnings } from './findings.js';
import { compactForecastSchema, describeForecast, forecastSchema, formSchema, requireForm } from '../form.js';
import { takeIn } from '../intake.js';
import { isRow, type Step } from '../journal/entries.js';
import type { Lookup } from '../journal/reading.js';
import { withKeys } from '../digests.js';
import type { LiveModel } from '../model.js';
import { findNews, type News, type Rules } from './news.js';
import { copyLive, openModel, widthOf } from '../open.js';
import { revise, type Revision } from './revise.js';
import { suspectWarnings } from '../suspects.js';
import { universeStep } from '../universe.js';

const CORRECTIONS_TOLD = 100;

export const observationsSchema = sentRowsSchema
  .extend({
    missing: z
      .enum(['refuse', 'skip', 'impute', 'allow'])
      .default('refuse')
      .describe(
        'A null refuses the batch, skips its row, is replaced by its mean given the rest of the row, or is left missing (allow, for a model that takes gaps).',
      ),
    revise: z
      .boolean()
      .optional()
      .describe(
        'Accept other values for a known date, and an earlier date. Assets that are not named keep their values.',
      ),
    onSuspect: z
      .enum(['apply', 'refuse'])
      .optional()
      .describe('A row that looks wrong is applied with a warning (the default), or refuses the batch.'),
    dryRun: z.boolean().optional().describe('Answer as if the rows were applied, and change nothing.'),
    expectedVersion: z.int().min(1).optional().describe('Apply the rows only to this version of the model.'),
    horizon: horizonSchema,
    form: formSchema,
  })
  .meta({ id: 'Observations', description: 'New or corrected rows for a fitted model.' });
export type Observations = Omit<z.output<typeof observationsSchema>, 'values'> & SentRows & Rules;

export const updateSchema = z
  .strictObject({
    ...answerShape,
    forecast: forecastSchema,
    applied: z.int().describe('The new rows that this call applied.'),
    repeated: z.int().describe('The rows that the model already had.'),
    skipped: z.int().describe('The new rows left out, for a reason that the warnings give.'),
    revised: z.int().optional().describe('With revise: the earlier rows that were replaced or inserted.'),
    added: z.array(z.string()).optional().describe('The assets that joined. They come last in the forecast.'),
    dryRun: z.literal(true).optional().describe('Present if nothing was stored. The version is then the model’s own.'),
    warnings: warningsSchema,
  })
  .meta({ id: 'Update', description: 'The model after the rows, and its next forecast.' });

export const compactUpdateSchema = updateSchema
  .extend({ forecast: compactForecastSchema })
  .meta({ id: 'CompactUpdate', description: 'An update whose forecast is in the form volatility or factor.' });

function requireMissingRule({ snapshot }: LiveModel, { missing }: Rules): void {
  if (missing !== 'allow' || takesGaps(openModel(snapshot).estimator)) return;
  const detail = say`This ${snapshot.name} model needs complete rows, so ${field('missing', 'allow')} cannot apply. Set ${field('missing', 'skip', 'impute')}, or fit auto afresh, which takes gaps.`;
  throw codedError('gaps-not-taken', detail);
}

/** A file's empty column is a missing value like any other. */
function refuseAbsent(absent: string[], { missing, file }: Rules): void {
  if (absent.length === 0 || missing === 'allow' || (file && missing !== 'refuse')) return;
  const detail = say`The rows lack ${listNames(absent)}. Give every asset of the model a column, even an empty one, or set ${field('missing', 'allow')}.`;
  throw codedError('missing-asset', detail, { assets: absent });
}

function refuseMissing({ snapshot }: LiveModel, label: string, assets: string[]): void {
  if (assets.length === 0) return;
  const allow = takesGaps(openModel(snapshot).estimator)
    ? say`${field('missing', 'allow')}, which uses the values that are there, or `
    : '';
  const advice = say`Send the value, or set ${allow}${field('missing', 'skip', 'impute')}.`;
  throw codedError('missing-values', say`${listNames(assets)} has no value at ${label}. ${advice}`, { assets });
}

/** The steps that the new rows make, after every check that could refuse them as they stand. */
function stepsOf(live: LiveModel, { absent, extra }: AlignedRows, news: News, input: Observations): Step[] {
  const { fresh, revised, corrections } = news;
  const { kind, missing } = input;
  const { assets } = live.snapshot;
  if (fresh.length > 0) refuseAbsent(absent, input);
  const joining = range(extra.length).filter((k) =>
    fresh.some(({ values }) => !Number.isNaN(values[assets.length + k])),
  );
  const columns = [...range(assets.length), ...joining.map((k) => assets.length + k)];
  const names = [...assets, ...joining.map((k) => extra[k])];
  const rows = fresh.map((row) => (extra.length > 0 ? { ...row, values: pick(row.values, columns) } : row));
  const sent = [...revised.map(({ date, values }) => ({ label: date as string, values })), ...rows];
  if (!kind)
    for (const row of sent) refuseDisguisedPrices(row, openModel(live.snapshot).forecast().volatility, live.lastPrices);
  if (missing === 'refuse') {
    for (const { date, asset, now } of corrections) if (now === null) refuseMissing(live, date, [asset]);
    for (const { label, values } of rows)
      refuseMissing(
        live,
        label,
        names.filter((_, j) => Number.isNaN(values[j])),
      );
  }
  const place = live.version + 1;
  return [
    ...(joining.length > 0 ? [universeStep(live, names)] : []),
    ...rows.map(({ date, values }) => ({ place, date, kind: kind ?? 'returns', missing, values })),
  ];
}

function cautions({ snapshot, rows, fittedRows }: LiveModel, { fresh, keys }: News): Warning[] {
  const { name, dynamic, parameterFree } = openModel(snapshot).estimator;
  const since = rows - fittedRows;
  return warningsWhere([
    [
      !dynamic,
      'no-dynamics',
      `${name} has no dynamics, so new rows leave its forecast as it is. Refit it to use them.`,
    ],
    [
      dynamic && !parameterFree && since > fittedRows,
      'refit-advised',
      `The parameters were tuned on ${fittedRows} rows, and ${since} have come since. Refit the model.`,
    ],
    [
      fresh[0]?.date === null && keys.length === 0,
      'unsafe-to-retry',
      say`Undated rows would be applied again if sent again. Send dates, ${naming('key', [], 'an Idempotency-Key header')} or ${field('expectedVersion')}.`,
    ],
  ]);
}

function* change(stage: Latest, input: Observations): Lookup<ChangeOutcome> {
  const { head, index, live: latest } = stage;
  const { horizon, form, dryRun, onSuspect } = input;
  requireForm(form, latest.snapshot.name, widthOf(openModel(latest.snapshot)));
  requireMissingRule(latest, input);
  const batch = alignRows(input, latest);
  if (!input.revise) refuseAbsent(batch.absent, input);
  const news = yield* findNews(stage, batch, input);
  const steps = stepsOf(latest, batch, news, input);
  const counts = {
    repeated: batch.rows.length - news.fresh.length - news.revised.length,
    revised: input.revise ? news.revised.length : undefined,
    dryRun: dryRun || undefined,
  };
  const said = [...(input.file?.warnings ?? []), ...news.warnings];
  const forecastOf = ({ snapshot }: LiveModel): object =>
    describeForecast(snapshot.assets, openModel(snapshot).forecast(horizon), form);
  if (steps.length + news.revised.length === 0) {
    const { version, asOf } = latest;
    const warnings = [...said, ...suspectWarnings(latest)];
    return { reply: { version, asOf, forecast: forecastOf(latest), applied: 0, skipped: 0, ...counts, warnings } };
  }

  const revision: Partial<Revision> = news.revised.length > 0 ? yield* revise(head, index, latest, news.revised) : {};
  const live = revision.live ?? (dryRun || onSuspect === 'refuse' ? copyLive(latest) : stage.own());
  const earlier = suspectWarnings(live);
  const findings = [...(revision.findings ?? []), ...steps.flatMap((step) => takeIn(live, step))];
  if (onSuspect === 'refuse') refuseSuspects(findings);
  // A state whose next forecast fails the exit gate is never stored.
  openModel(live.snapshot).forecast();
  const { keys, fresh } = news;
  if (keys.length > 0) live.ledger = withKeys(live.ledger, keys, news.batch);

  const applied = steps.filter((step) => isRow(step) && step.returns).length;
  const [first] = steps;
  const added = first && !isRow(first) ? first.after.slice(first.before.length) : undefined;
  const done = { applied, skipped: fresh.length - applied, added };
  const found = [...(revision.warnings ?? []), ...toWarnings(findings)];
  const warnings = [...said, ...found, ...earlier, ...cautions(live, news)];
  const version = head.version + Number(!dryRun);
  const reply = { version, asOf: live.asOf, forecast: forecastOf(live), ...done, ...counts, warnings };
  if (dryRun) return { reply };
  const told = { ...done, from: fresh[0]?.date ?? undefined, warnings: found.length > 0 ? found : undefined };
  const corrected = { revised: news.revised.length, corrections: news.corrections.slice(0, CORRECTIONS_TOLD) };
  return {
    reply,
    changed: {
      live,
      fit: revision.fit,
      entry: { revised: revision.revised ?? [], steps, keys, batch: news.batch },
      change: revision.live ? { type: 'revision', ...told, ...corrected } : { type: 'rows', ...told },
    },
  };
}

export const observeCall: LiveChange<Observations> = {
  name: 'observe',
  route: {
    method: 'POST',
    path: 'observations',
    operationId: 'addObservations',
    summary: 'Update a model with new or corrected rows',
    description:
      'Takes JSON, or a file as an upload does. A file’s options stand in the query, and kind must be among them.',
  },
  request: observationsSchema,
  reply: z.union([updateSchema, compactUpdateSchema]).describe('The model after the rows, and its next forecast.'),
  check: ({ form }, name, width) => requireForm(form, name, width),
  isInstant: ({ values, horizon, extraAssets }) => values.length + horizon <= 3 && extraAssets !== 'add',
  isSlow: ({ values, horizon, form, revise: revising }, width) =>
    revising || isSlowForecast({ horizon: horizon + values.length - 1 }, width) || isLargeAnswer(form, width.assets),
  change,
};
