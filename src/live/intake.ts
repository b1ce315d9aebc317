// Feeds new rows to a model: prices become returns, gaps follow the caller's rule, and what looks wrong is said.
import { withConditionalMeans } from '../analysis/conditional.js';
import { addToMeans, noRecentMeans, type RecentMeans } from '../analysis/signs/recent-means.js';
import { CovariaError, listNames, type Warning } from '../core/errors.js';
import { takesGaps } from '../estimators/contract/estimator.js';
import type { Model } from '../estimators/contract/model.js';
import { quantile } from '../numerics/vector.js';
import type { LiveModel } from './model.js';
import type { Batch, BatchRow } from './batch.js';
import type { LedgerRow } from './ledger.js';
import { PriceBook } from './prices.js';

export type MissingRule = 'refuse' | 'skip' | 'impute' | 'allow';

/** In standard deviations of the forecast at the start of the update. */
const SPIKE_SIZE = 25;
const UNBELIEVABLE_SIZE = 1000;

const LEADS = {
  spike: 'Extreme returns were applied, which may be bad prices, unadjusted splits or percentages',
  'rows-skipped': 'Rows with a missing return were not applied',
  'no-trading-day': 'Rows with hardly any values were taken for no trading day, and not applied',
  'values-imputed':
    'Missing returns were replaced by their mean given the other assets, which understates their variance',
};

export interface Intake {
  /** Every row, applied or skipped. */
  entries: LedgerRow[];
  applied: number;
  lastPrices: Float64Array | null;
  priceAges?: Uint16Array;
  recentMeans: RecentMeans;
  warnings: Warning[];
}

interface Finding {
  code: keyof typeof LEADS;
  label: string;
  assets: string[];
}

function toWarnings(findings: Finding[]): Warning[] {
  return Object.entries(LEADS).flatMap(([code, lead]) => {
    const own = findings.filter((finding) => finding.code === code);
    if (own.length === 0) return [];
    const shown = own
      .slice(0, 5)
      .map(({ label, assets }) => (assets.length > 0 ? `${listNames(assets, 3)} at ${label}` : label));
    const more = own.length > shown.length ? `; and ${own.length - shown.length} more rows` : '';
    const assets = [...new Set(own.flatMap((finding) => finding.assets))];
    return [{ code, message: `${lead}: ${shown.join('; ')}${more}.`, ...(assets.length > 0 && { assets }) }];
  });
}

/** An update cannot be undone, so prices that would pass for returns are refused unless `kind` insists. */
function refuseDisguisedPrices({ label, values }: BatchRow, volatility: Float64Array, last: Float64Array | null): void {
  const sizes = values.map((value, j) => value / volatility[j]).filter((size) => !Number.isNaN(size));
  if (sizes.length === 0 || sizes.some((size) => size <= 0)) return;
  const nearLast = last && values.every((value, j) => Number.isNaN(value) || Math.abs(value / last[j] - 1) < 0.02);
  if (!(nearLast && sizes.length > 1) && quantile(sizes, 0.5) < (last ? SPIKE_SIZE : UNBELIEVABLE_SIZE)) return;
  const advice = `${last ? 'Send "kind": "prices" if they are, or' : 'This model takes only returns. Send'} "kind": "returns" if they are not.`;
  throw new CovariaError('looks-like-prices', `The values at ${label} look like prices. ${advice}`);
}

function refuseMissing(label: string, assets: string[], gaps: boolean): never {
  const advice = `Send the value, or set "missing" to ${gaps ? '"allow", which uses the values that are there, or to ' : ''}"skip" or "impute".`;
  throw new CovariaError('missing-values', `${listNames(assets)} has no value at ${label}. ${advice}`, { assets });
}

export function requireMissingRule({ estimator }: Model, missing: MissingRule): void {
  if (missing !== 'allow' || takesGaps(estimator)) return;
  const detail = `This ${estimator.name} model needs complete rows, so "missing" cannot be "allow". Use "skip" or "impute", or fit auto afresh, which takes gaps.`;
  throw new CovariaError('gaps-not-taken', detail);
}

/** Returns that span several periods say nothing of this one, and stay as they are. */
function imputed(model: Model, returns: Float64Array, spans?: Uint16Array): Float64Array {
  const guess = withConditionalMeans(
    model.forecast(),
    returns.map((value, j) => (spans && spans[j] > 1 ? NaN : value)),
  );
  return returns.map((value, j) => (Number.isNaN(value) ? guess[j] : value));
}

/** Updates `model` in place. */
export function takeIn(
  model: Model,
  live: LiveModel,
  rows: BatchRow[],
  { kind, missing }: Pick<Batch, 'kind'> & { missing: MissingRule },
): Intake {
  const { mean, volatility } = model.forecast();
  const gaps = takesGaps(model.estimator);
  const findings: Finding[] = [];
  const entries: LedgerRow[] = [];
  const book = live.lastPrices && new PriceBook(live.lastPrices, live.priceAges, live.returns, gaps);
  const recentMeans = structuredClone(live.recentMeans) ?? noRecentMeans(mean.length);
  const lacking = (values: Float64Array): string[] => model.assets.filter((_, j) => Number.isNaN(values[j]));
  let applied = 0;
  for (const row of rows) {
    const { date, label, values } = row;
    if (!kind) refuseDisguisedPrices(row, volatility, book && book.prices);
    const absent = lacking(values);
    if (absent.length > 0 && missing === 'refuse') refuseMissing(label, absent, gaps);
    const quoted = kind === 'prices' ? book : null;
    const { returns, spans } = quoted ? quoted.returnsTo(values) : { returns: values, spans: undefined };
    // A price that follows an unknown one has no return either, which only a model that takes gaps can pass over.
    const holes = gaps && missing !== 'impute' ? absent : lacking(returns);
    const empty = holes.length === values.length;
    if (gaps && (absent.length === values.length || (missing === 'allow' && quoted?.isThin(values)))) {
      findings.push({ code: 'no-trading-day', label, assets: [] });
    } else if (empty || (holes.length > 0 && missing !== 'impute' && missing !== 'allow')) {
      findings.push({ code: 'rows-skipped', label, assets: holes });
      book?.skip(returns, quoted && values);
    } else {
      const imputing = holes.length > 0 && missing === 'impute';
      if (imputing) findings.push({ code: 'values-imputed', label, assets: holes });
      const filled = imputing ? imputed(model, returns, spans) : returns;
      const extreme = model.assets.filter((_, j) => {
        const span = spans?.[j] ?? 1;
        return Math.abs(filled[j] - span * mean[j]) > SPIKE_SIZE * Math.sqrt(span) * volatility[j];
      });
      if (extreme.length > 0) findings.push({ code: 'spike', label, assets: extreme });
      model.update(filled, spans);
      addToMeans(recentMeans, returns, spans);
      book?.advance(filled, quoted && values);
      applied++;
    }
    if (date) entries.push({ time: Date.parse(date), returns, prices: quoted ? values : book && book.prices });
  }
  const lastPrices = book && book.prices;
  return { entries, applied, lastPrices, priceAges: book?.ages, recentMeans, warnings: toWarnings(findings) };
}
