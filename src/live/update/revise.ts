// Steps in a model's past. It goes back to a checkpoint before them, and replays the journal.
import { warning, type Warning } from '../../core/errors.js';
import { takesGaps } from '../../estimators/contract/estimator.js';
import type { Latest } from '../call.js';
import { takeIn } from '../intake.js';
import { checkpointBefore, type Checkpoint } from '../journal/checkpoints.js';
import { readTimeline } from '../journal/entries.js';
import { readSteps } from '../journal/history.js';
import type { Lookup } from '../journal/reading.js';
import { checkpointOf, fitField, type Changed } from '../journal/record.js';
import { Run } from '../journal/run.js';
import { readState } from '../journal/states.js';
import { dateOf, isRow, putStep, type Row, type Step } from '../journal/steps.js';
import { openModel } from '../open.js';
import { fitAgain } from '../refit.js';
import { refuseAbsurd } from './checks.js';
import type { Finding } from './findings.js';

export interface Revision extends Pick<Changed, 'fit'> {
  /** It has brought its model up to date. */
  run: Run;
  /** The steps sent, and the rows whose returns changed with them. */
  revised: Step[];
  findings: Finding[];
  warnings: Warning[];
}

type Values = Float64Array | Uint16Array | undefined;
const alike = (a: Values, b: Values): boolean =>
  a && b ? a.every((value: number, j: number) => Object.is(value, b[j])) : a === b;

const gaveAlike = (a: Row, b: Row): boolean =>
  alike(a.returns, b.returns) && alike(a.spans, b.spans) && JSON.stringify(a.actions) === JSON.stringify(b.actions);

/** The model as it would be had it always had these steps. The latest stays as it is. */
export function* revise({ head, index, live: latest }: Latest, edits: Step[]): Lookup<Revision> {
  const earliest = edits.map(dateOf).reduce((a, b) => (Date.parse(b) < Date.parse(a) ? b : a));
  const start = checkpointBefore(index, Date.parse(earliest));
  const live = yield* readState(start.field);
  live.digests = { ...live.digests, keys: latest.digests.keys, batches: latest.digests.batches };
  live.version = head.version;
  const steps = yield* readTimeline(start.since, head.version);
  for (const step of edits) putStep(steps, step);
  const sent = new Set(edits);
  const revision: Omit<Revision, 'run'> = { revised: [...edits], findings: [], warnings: [] };
  const replay = (some: Step[], take: (step: Step) => Finding[]): void => {
    for (const step of some) {
      const before = { ...step };
      const findings = take(step);
      const changed = isRow(step) && !sent.has(step) && !gaveAlike(before as Row, step);
      if (changed) revision.revised.push(step);
      if (!changed && !sent.has(step)) continue;
      if (isRow(step)) refuseAbsurd(step, live);
      revision.findings.push(...findings);
    }
  };

  const { estimator } = openModel(latest.snapshot);
  let fittedTo = start.since;
  if (start.until !== undefined && estimator.parameterFree && takesGaps(estimator)) {
    fittedTo = (index.checkpoints.findLast(({ first }) => first) as Checkpoint).since;
    const fitted = steps.filter(({ place }) => place <= fittedTo);
    const { steps: all, whole } = yield* readSteps(head, head.version);
    const earlier = all.filter(({ place }) => place <= start.since);
    const fitTo = (end: number): void =>
      fitAgain(live, { steps: [...earlier, ...fitted.slice(0, end)], whole }, 'Revising a fitted row');
    // Rows that were scored before a refit used them are scored again, which takes a state.
    const hasState = live.snapshot.state !== null && takesGaps(openModel(live.snapshot).estimator);
    const first = hasState ? 0 : fitted.findIndex(({ type }) => type === 'scoring');
    const unscored = first < 0 ? fitted.length : first;
    replay(fitted.slice(0, unscored), (step) => takeIn(live, step, { withoutState: true }));
    if (!hasState && first >= 0) fitTo(first);
    replay(fitted.slice(unscored), (step) => takeIn(live, step));
    const { window, keepRows } = latest.recipe;
    live.recipe = { ...live.recipe, window, keepRows };
    fitTo(fitted.length);
    revision.fit = checkpointOf(live, fitField(head.version + 1), fittedTo);
  } else if (start.until !== undefined) {
    live.recipe = { ...live.recipe, keepRows: latest.recipe.keepRows };
    revision.fit = checkpointOf(live, fitField(head.version + 1), fittedTo);
    const text = `The last refit had used the row of ${earliest}, so the model went back to the parameters before it. Refit it again.`;
    revision.warnings.push(warning('refit-undone', text));
  }
  const sound = index.checkpoints.filter(
    ({ passing, outdated, since }) => !passing && !outdated && since <= start.since,
  );
  const run = new Run(live, index, revision.fit ? live.rowsSeen : Math.max(...sound.map(({ rowsSeen }) => rowsSeen)));
  replay(
    steps.filter(({ place }) => place > fittedTo),
    (step) => run.take(step),
  );
  return { ...revision, run };
}
