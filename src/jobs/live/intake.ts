// Feeds new rows to a model: prices become returns, gaps follow the caller's rule, and what looks wrong is said.
import { conditionOn } from '../../analysis/conditional.js';
import { CovariaError, listNames, type Warning } from '../../core/errors.js';
import type { Model } from '../../estimators/model.js';
import { priceAfter, priceReturn } from '../../ingest/dataset.js';
import { quantile } from '../../numerics/vector.js';
import type { LiveModel } from '../live-model.js';
import type { Batch, BatchRow } from './batch.js';
import type { LedgerRow } from './ledger.js';

export type MissingRule = 'refuse' | 'skip' | 'impute';

/** In standard deviations of the forecast at the start of the update. */
const SPIKE_SIZE = 25;
const UNBELIEVABLE_SIZE = 1000;

const LEADS = {
  spike: 'Extreme returns were applied, which may be bad prices, unadjusted splits or percentages',
  'rows-skipped': 'Rows with a missing return were not applied',
  'values-imputed':
    'Missing returns were replaced by their mean given the other assets, which understates their variance',
};

export interface Intake {
  /** Every row, applied or skipped. */
  entries: LedgerRow[];
  applied: number;
  lastPrices: Float64Array | null;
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
    const shown = own.slice(0, 5).map(({ label, assets }) => `${listNames(assets, 3)} at ${label}`);
    const more = own.length > shown.length ? `; and ${own.length - shown.length} more rows` : '';
    const assets = [...new Set(own.flatMap((finding) => finding.assets))];
    return [{ code, message: `${lead}: ${shown.join('; ')}${more}.`, assets }];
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

function refuseMissing(label: string, assets: string[]): never {
  const advice = 'Send the value, or set "missing" to "skip" or "impute".';
  throw new CovariaError('missing-values', `${listNames(assets)} has no value at ${label}. ${advice}`, { assets });
}

/** Updates `model` in place. */
export function takeIn(
  model: Model,
  live: LiveModel,
  rows: BatchRow[],
  { kind, missing }: Pick<Batch, 'kind'> & { missing: MissingRule },
): Intake {
  const { mean, volatility } = model.forecast();
  const findings: Finding[] = [];
  const entries: LedgerRow[] = [];
  let { lastPrices } = live;
  let applied = 0;
  for (const row of rows) {
    const { date, label, values } = row;
    const before = lastPrices;
    if (!kind) refuseDisguisedPrices(row, volatility, before);
    const given = model.assets.filter((_, j) => Number.isNaN(values[j]));
    if (given.length > 0 && missing === 'refuse') refuseMissing(label, given);
    const returns =
      before && kind === 'prices' ? values.map((v, j) => priceReturn(before[j], v, live.returns)) : values;
    // A price that follows a missing one has no return either.
    const gaps = model.assets.filter((_, j) => Number.isNaN(returns[j]));
    const skipped = gaps.length > 0 && (missing !== 'impute' || gaps.length === values.length);
    const filled = returns.slice();
    if (gaps.length > 0) findings.push({ code: skipped ? 'rows-skipped' : 'values-imputed', label, assets: gaps });
    if (!skipped) {
      const guess = gaps.length > 0 ? conditionOn(model.forecast(), returns) : undefined;
      guess?.columns.forEach((j, k) => (filled[j] = guess.mean[k]));
      const extreme = model.assets.filter((_, j) => Math.abs(filled[j] - mean[j]) > SPIKE_SIZE * volatility[j]);
      if (extreme.length > 0) findings.push({ code: 'spike', label, assets: extreme });
      model.update(filled);
      applied++;
    }
    lastPrices =
      before &&
      before.map((price, j) => {
        if (kind === 'prices' && !Number.isNaN(values[j])) return values[j];
        return priceAfter(price, filled[j], live.returns);
      });
    if (date) entries.push({ time: Date.parse(date), returns, prices: kind === 'prices' ? values : lastPrices });
  }
  return { entries, applied, lastPrices, warnings: toWarnings(findings) };
}
