// An update: all that it says is checked, turned into steps, and taken in as one version.
import { z } from 'zod';
import { codedError, listNames, warningsWhere, type Warning } from '../../core/errors.js';
import { pick, range } from '../../numerics/vector.js';
import { calibrationWarnings } from '../calibration/report.js';
import { isLargeAnswer, isSlowForecast, type ChangeOutcome, type Latest, type LiveChange } from '../call.js';
import { withKeys } from '../digests.js';
import { describeForecast, requireForm } from '../form.js';
import { takeIn } from '../intake.js';
import { lastingFor } from '../journal/checkpoints.js';
import type { Lookup } from '../journal/reading.js';
import { Run } from '../journal/run.js';
import { isRow, type Row, type Step } from '../journal/steps.js';
import type { LiveModel } from '../model.js';
import { copyLive, openModel, widthOf } from '../open.js';
import { stoppedWarnings } from '../stopped.js';
import { suspectWarnings } from '../suspects.js';
import { universeStep } from '../universe.js';
import { readActions } from './actions.js';
import {
  cautions,
  gapWarnings,
  joiningWarnings,
  refuseAbsent,
  refuseAbsurd,
  refuseMissing,
  rulesOf,
} from './checks.js';
import { confirmations, confirmedIn, readConfirm } from './confirm.js';
import { countValues, effectsOf, unlessEmpty } from './effects.js';
import { refuseSuspects, toWarnings, type Finding } from './findings.js';
import { findNews, keysOf, noNews, type News, type Update } from './news.js';
import { revise } from './revise.js';
import { compactUpdateSchema, observationsSchema, updateSchema, type Observations } from './schemas.js';
import { alignRows, refuseDisguisedPrices } from './sent-rows.js';

export { compactUpdateSchema, observationsSchema, updateSchema, type Observations };

function checkUpdate(input: Observations, live: LiveModel): Update {
  const rules = rulesOf(input, live);
  const aligned = alignRows(input, live);
  if (!rules.revise) refuseAbsent(aligned.absent, rules);
  const names = [...live.snapshot.assets, ...aligned.extra];
  const [actions, others] = readActions(input, live, names, rules);
  const passedOver = [...new Set([...aligned.passedOver, ...others])];
  return { ...aligned, passedOver, rules, actions, confirm: readConfirm(input, live, names) };
}

/** The steps after the model's last, after every check that could refuse them as they stand. */
function stepsOf(live: LiveModel, { absent, extra, rules, confirm }: Update, news: News, kindSaid: boolean): Step[] {
  const { fresh, edits, corrections, restated, waiting } = news;
  const { kind, missing, adjusted } = rules;
  const { assets } = live.snapshot;
  if (fresh.length > 0) refuseAbsent(absent, rules);
  const joining = range(extra.length).filter((k) =>
    fresh.some(({ values }) => !Number.isNaN(values[assets.length + k])),
  );
  const columns = [...range(assets.length), ...joining.map((k) => assets.length + k)];
  const names = [...assets, ...joining.map((k) => extra[k])];
  const rows = fresh.map((row) => (extra.length > 0 ? { ...row, values: pick(row.values, columns) } : row));
  const corrected = corrections.length > 0 ? edits.filter(isRow) : [];
  if (!kindSaid)
    for (const row of [...corrected.map(({ date, values }) => ({ label: date as string, values })), ...rows])
      refuseDisguisedPrices(row, live);
  if (missing === 'refuse') {
    for (const { date, asset, now } of corrections) if (now === null) refuseMissing(live, date, [asset]);
    for (const { label, values } of rows)
      refuseMissing(
        live,
        label,
        names.filter((_, j) => Number.isNaN(values[j])),
      );
  }
  // Each row has a place of its own, so that a checkpoint can lie between two of them.
  const placeOf = (t: number): number => live.version + (t + 1) / Math.max(1, rows.length);
  const place = placeOf(0);
  return [
    ...(joining.length > 0 ? [{ ...universeStep(live, names), place }] : []),
    ...(rows.length > 0 && !live.scorecard ? [{ type: 'scoring' as const, place }] : []),
    ...(restated.length > 0 ? [{ type: 'restatement' as const, place, prices: restated }] : []),
    ...waiting.filter(({ asset }) => names.includes(asset)).map((own) => ({ type: 'action' as const, place, ...own })),
    ...rows.map(({ date, values, strays }, t): Row => {
      const confirmed = confirm.length > 0 ? confirmedIn(confirm, date, names) : undefined;
      return {
        place: placeOf(t),
        date,
        kind,
        missing,
        values,
        adjusted: adjusted || undefined,
        confirmed,
        ignored: strays || undefined,
      };
    }),
  ];
}

function* change(latest: Latest, input: Observations): Lookup<ChangeOutcome> {
  const { head, index, live: before } = latest;
  const { horizon, form, dryRun, onSuspect, expectedVersion } = input;
  requireForm(form, before.snapshot.name, widthOf(openModel(before.snapshot)));
  const update = checkUpdate(input, before);
  const { keys, batch, had } = keysOf(input, update.rows, before);
  const news = had ? noNews() : yield* findNews(latest, update, input);
  const steps = stepsOf(before, update, news, input.kind !== undefined);
  const ignoredAssets = update.passedOver;
  const unasked = input.extraAssets ? [] : ignoredAssets.filter((name) => !before.retired.includes(name));
  const answer = (live: LiveModel, version: number, warnings: Warning[]): object => ({
    ...{ version, asOf: live.asOf },
    forecast: describeForecast(live.snapshot.assets, openModel(live.snapshot).forecast(horizon), form),
    ...effectsOf(news, steps, before),
    repeated: update.rows.length - news.fresh.length - news.revised,
    revised: input.revise ? news.revised : undefined,
    values: countValues(update, news, steps.filter(isRow)),
    ignoredAssets: unlessEmpty(ignoredAssets),
    dryRun: dryRun || undefined,
    warnings: [
      ...(input.file?.warnings ?? []),
      ...news.warnings,
      ...warningsWhere([
        [
          input.revise === true && unasked.length > 0,
          'history-not-used',
          `The model has no ${listNames(unasked)}, whose values were passed over.`,
        ],
      ]),
      ...warnings,
      ...calibrationWarnings(live),
    ],
  });
  const [confirming, idle] = confirmations(had ? [] : update.confirm, before, head.version + 1);
  if (steps.length + news.edits.length + confirming.length === 0)
    return { reply: answer(before, head.version, [...idle, ...suspectWarnings(before), ...stoppedWarnings(before)]) };
  if (expectedVersion !== undefined && expectedVersion !== head.version) {
    const detail = `The model is at version ${head.version}, not ${expectedVersion}, so nothing was changed.`;
    throw codedError('version-conflict', `${detail} Read it again before you send more.`);
  }

  const revision = news.edits.length > 0 ? yield* revise(latest, news.edits) : undefined;
  const own = (): LiveModel => (dryRun || onSuspect === 'refuse' ? copyLive(before) : latest.own());
  const run = revision?.run ?? new Run(own(), index, lastingFor(index, head.version).rowsSeen);
  const { live } = run;
  const open = { ...live, suspects: live.suspects.map((suspect) => ({ ...suspect })) };
  const findings = [...(revision?.findings ?? [])];
  for (const step of steps) {
    findings.push(...run.take(step));
    if (isRow(step)) refuseAbsurd(step, live);
  }
  const [confirmed, unmatched] = confirmations(update.confirm, live, head.version + 1);
  for (const step of confirmed) for (const some of [live, open]) takeIn(some, step);
  steps.push(...confirmed);
  const isReal = ({ suspect, label, assets }: Finding): boolean =>
    suspect === true && confirmed.some(({ date, asset }) => label.startsWith(date) && asset === assets[0]);
  const doubted = findings.filter((finding) => !isReal(finding));
  if (onSuspect === 'refuse') refuseSuspects(doubted);
  // A state whose next forecast fails the exit gate is never stored.
  openModel(live.snapshot).forecast();
  if (keys.length > 0) live.digests = withKeys(live.digests, keys, batch);

  const { added } = effectsOf(news, steps, before);
  const found = [...(revision?.warnings ?? []), ...toWarnings(doubted), ...joiningWarnings(added, live)];
  const last = steps.findLast((step): step is Row => isRow(step) && step.returns !== undefined);
  const reply = answer(live, head.version + Number(!dryRun), [
    ...[
      ...found,
      ...unmatched,
      ...suspectWarnings(open),
      ...stoppedWarnings(live).filter(() => !found.some(({ code }) => code === 'stale-prices')),
    ],
    ...(input.missing === 'auto' ? gapWarnings(last, live) : []),
    ...cautions(live, news, keys.length > 0),
  ]);
  if (dryRun) return { reply };
  const type = revision || news.fresh.length === 0 ? 'revision' : 'rows';
  const told = {
    from: news.fresh[0]?.date ?? undefined,
    revised: revision && news.revised,
    warnings: unlessEmpty(found),
  };
  const entry = { revised: revision?.revised ?? [], steps, keys, batch };
  const change = { type, ...effectsOf(news, steps, before), ...told } as const;
  return { reply, changed: { live, entry, change, fit: revision?.fit, checkpoints: run.checkpoints } };
}

/** Whether it may have to read the journal, or replay it. */
const looksBack = ({ revise: revising, remove, confirm, adjusted, file, values = [] }: Observations): boolean =>
  Boolean(revising || remove || confirm || ((adjusted ?? file?.adjusted) && values.length > 10));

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
  isInstant: ({ values = [], horizon, extraAssets }) => values.length + horizon <= 3 && extraAssets !== 'add',
  isSlow: (input, width) =>
    looksBack(input) ||
    isSlowForecast({ horizon: input.horizon + (input.values?.length ?? 1) - 1 }, width) ||
    isLargeAnswer(input.form, width.assets),
  change,
};
