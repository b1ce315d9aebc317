import { listNames, type Warning } from '../core/errors.js';
import { rowLabel, type Panel } from '../core/panel.js';
import { column } from '../numerics/matrix.js';

/** In robust standard deviations. */
const SPIKE_SIZE = 25;
const STALE_RUN = 20;

/** What is odd about one asset's returns, or null. */
type Check = (series: Float64Array, dates: Panel['dates']) => string | null;

const spike: Check = (series, dates) => {
  const sizes = series.map(Math.abs);
  const moves = sizes.filter((size) => size > 0).sort();
  if (moves.length < 20) return null;
  const largest = moves[moves.length - 1];
  if (largest < (SPIKE_SIZE * moves[moves.length >> 1]) / 0.6745) return null;
  const row = sizes.indexOf(largest);
  return `${series[row].toPrecision(3)} at ${rowLabel(dates, row)}`;
};

const stale: Check = (series, dates) => {
  for (let t = 0, run = 0; t < series.length; t++) {
    run = series[t] === 0 ? run + 1 : 0;
    if (run === STALE_RUN) return `from ${rowLabel(dates, t + 1 - run)}`;
  }
  return null;
};

const checks: { code: string; lead: string; check: Check }[] = [
  { code: 'spike', lead: 'Extreme returns, which may be bad prices or unadjusted splits', check: spike },
  { code: 'stale-prices', lead: `${STALE_RUN} or more zero returns in a row, so prices may be stale`, check: stale },
];

/** Warnings about returns that are possible, but more likely a fault in the data. */
export function screenReturns({ assets, dates, values }: Panel): Warning[] {
  return checks.flatMap(({ code, lead, check }) => {
    const findings = assets
      .map((asset, j) => ({ asset, text: check(column(values, j), dates) }))
      .filter(({ text }) => text);
    if (findings.length === 0) return [];
    const shown = findings.slice(0, 8).map(({ asset, text }) => `${listNames([asset])} ${text}`);
    const more = findings.length > shown.length ? ` and ${findings.length - shown.length} more` : '';
    return [{ code, message: `${lead}: ${shown.join(', ')}${more}.`, assets: findings.map(({ asset }) => asset) }];
  });
}
