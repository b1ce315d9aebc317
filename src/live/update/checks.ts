// What refuses an update's new rows, and what its answer says of them.
import { field, say } from '../../core/advice.js';
import { codedError, listNames, warning, warningsWhere, type Warning } from '../../core/errors.js';
import { takesGaps } from '../../estimators/contract/estimator.js';
import { badOption } from '../../ingest/report.js';
import { maxAbs } from '../../numerics/vector.js';
import type { Row } from '../journal/steps.js';
import { typesOf, type LiveModel } from '../model.js';
import { openModel } from '../open.js';
import { refuseDividend } from './actions.js';
import type { News } from './news.js';
import type { Observations, UpdateRules } from './schemas.js';

/** No market gives a return beyond both this size and so many of its asset's deviations, or so large a log return. */
const ABSURD = { size: 20, deviations: 1e5, logReturn: 50 };

export function rulesOf(input: Observations, { snapshot }: LiveModel): UpdateRules {
  const { kind = 'returns', revise, file } = input;
  const gaps = takesGaps(openModel(snapshot).estimator);
  if (input.missing === 'allow' && !gaps) {
    const detail = say`This ${snapshot.name} model needs complete rows, so ${field('missing', 'allow')} cannot apply. Set ${field('missing', 'skip', 'impute')}, or fit auto afresh, which takes gaps.`;
    throw codedError('gaps-not-taken', detail);
  }
  if (input.adjusted && (kind !== 'prices' || !input.dates))
    badOption(say`${field('adjusted', 'true')} needs dated rows, with ${field('kind', 'prices')}.`);
  const adjusted = input.adjusted ?? ((kind === 'prices' && input.dates && file?.adjusted) || undefined);
  const missing = input.missing !== 'auto' ? input.missing : gaps ? 'allow' : 'refuse';
  return { kind, missing, revise, adjusted, file };
}

/** A file's empty column is a missing value like any other. */
export function refuseAbsent(absent: string[], { missing, file }: UpdateRules): void {
  if (absent.length === 0 || missing === 'allow' || (file && missing !== 'refuse')) return;
  const detail = say`The rows lack ${listNames(absent)}. Give every asset of the model a column, even an empty one, or set ${field('missing', 'allow')}.`;
  throw codedError('missing-asset', detail, { assets: absent });
}

export function refuseMissing({ snapshot }: LiveModel, label: string, assets: string[]): void {
  if (assets.length === 0) return;
  const gaps = takesGaps(openModel(snapshot).estimator);
  const allow = gaps ? say`${field('missing', 'allow')}, which uses the values that are there, or ` : '';
  const advice = say`Send the value, or set ${allow}${field('missing', 'skip', 'impute')}.`;
  throw codedError('missing-values', say`${listNames(assets)} has no value at ${label}. ${advice}`, { assets });
}

/** For the row that `live` has just taken in. */
export function refuseAbsurd({ date, returns, actions }: Row, live: LiveModel): void {
  const ruinous = actions?.find(({ factor }) => !(factor > 0));
  if (ruinous) refuseDividend(ruinous);
  if (!returns?.some((change) => Math.abs(change) > ABSURD.size)) return;
  const [{ assets: names, scales }, types] = [live.snapshot, typesOf(live)];
  // While fitted rows are revised, the scales may be those of other assets.
  const scaleOf = (j: number): number => (scales.length === names.length ? scales[j] : maxAbs(scales));
  const most = (j: number): number =>
    types[j] === 'log' ? ABSURD.logReturn : Math.max(ABSURD.size, ABSURD.deviations * scaleOf(j));
  const j = returns.findIndex((change, k) => Math.abs(change) > most(k));
  if (j < 0) return;
  const assets = [names[j]];
  const detail = `${listNames(assets)} would have a return of ${returns[j].toPrecision(3)}${date ? ` at ${date}` : ''}, which cannot be real. Nothing was changed.`;
  throw codedError('impossible-value', detail, { assets });
}

/** An update cannot say which of the columns that it adds are yields. */
export function joiningWarnings(added: string[] = [], { differences }: LiveModel): Warning[] {
  const text = say`${listNames(added)} joined as a price. Add a yield or a spread beforehand, with ${field('differences')} in a change of assets.`;
  return differences && added.length > 0 ? [warning('taken-for-price', text, added)] : [];
}

/** Gaps that are allowed unasked must not pass unseen. */
export function gapWarnings(last: Row | undefined, { snapshot }: LiveModel): Warning[] {
  const assets = last ? snapshot.assets.filter((_, j) => Number.isNaN(last.values[j])) : [];
  const text = say`${listNames(assets)} had no value ${last?.date ? `at ${last.date}` : 'in the last row'}. Take out what no longer trades with ${field('retire')}. ${field('missing', 'allow')} accepts gaps without this warning.`;
  return assets.length > 0 ? [warning('missing-values', text, assets)] : [];
}

export function cautions({ snapshot, rows, fittedRows }: LiveModel, { fresh }: News, keyed: boolean): Warning[] {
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
      fresh[0]?.date === null && !keyed,
      'unsafe-to-retry',
      say`Undated rows would be applied again if sent again. Send dates, an ${field('Idempotency-Key')} or ${field('expectedVersion')}.`,
    ],
  ]);
}
