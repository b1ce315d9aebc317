// What the intake found in some rows, as an update's warnings or its refusal.
import { field, joinTexts, say } from '../../core/advice.js';
import { codedError, listNames, warning, type Warning } from '../../core/errors.js';
import { relistedWarnings } from '../../ingest/last-prices.js';

const LEADS = {
  spike: 'Extreme returns, which may be bad prices, unadjusted splits or percentages',
  'likely-split': say`Moves that look like bad prices, or like splits, which belong in ${field('actions')} unless the prices are ${field('adjusted')}`,
  'stale-prices': 'Prices that stand still or between two ticks, and may be stale',
  'identical-assets': 'Assets that have come to repeat one another',
  'wrong-unit': 'Values that seem to be in another unit than the model’s, such as decimals for percent',
  'wrong-frequency':
    'Rows that fall in the same period as the row before are too frequent for this model, and are not applied',
  'recurring-jumps': 'Jumps that recur about monthly, as where a future’s contracts are spliced without adjustment',
  'thin-row': 'Rows with unusually many values lacking or ignored, as from a file that is incomplete',
  'date-gap': say`Rows may be missing before these, unless the date is wrong, and ${field('remove')} should take the row out`,
  'rows-skipped': 'Rows with a missing return were not applied',
  'no-trading-day': 'Rows on which few assets traded were taken for no trading day, and not applied',
  'values-imputed':
    'Missing returns were replaced by their mean given the other assets, which understates their variance',
};
const SHOWN = 5;

export interface Finding {
  code: keyof typeof LEADS | 'relisted';
  /** The row, as a message names it. */
  label: string;
  assets: string[];
  detail?: string;
  /** Whether it is a doubt about the row, which can refuse it. */
  suspect?: boolean;
}

const assetsOf = (findings: Finding[]): string[] => [...new Set(findings.flatMap(({ assets }) => assets))];

export function toWarnings(findings: Finding[]): Warning[] {
  if (findings.length === 0) return [];
  const warnings = (Object.keys(LEADS) as (keyof typeof LEADS)[]).flatMap((code) => {
    const own = findings.filter((finding) => finding.code === code);
    if (own.length === 0) return [];
    const shown = own.slice(0, SHOWN).map(({ label, assets, detail }) => {
      const place = assets.length > 0 ? `${listNames(assets, 3)} at ${label}` : label;
      return detail ? `${place} (${detail})` : place;
    });
    const more = own.length > SHOWN ? `; and ${own.length - SHOWN} more` : '';
    const assets = assetsOf(own);
    return [warning(code, say`${LEADS[code]}: ${shown.join('; ')}${more}.`, assets.length > 0 ? assets : undefined)];
  });
  return [...warnings, ...relistedWarnings(assetsOf(findings.filter(({ code }) => code === 'relisted')))];
}

export function refuseSuspects(findings: Finding[]): void {
  const suspects = findings.filter(({ suspect }) => suspect);
  if (suspects.length === 0) return;
  const assets = assetsOf(suspects);
  const detail = say`${joinTexts(toWarnings(suspects))} Nothing was changed. Correct the values, or if they are right, send them with ${field('onSuspect', 'apply')}, or name them in ${field('confirm')}.`;
  throw codedError('suspect-row', detail, assets.length > 0 ? { assets } : {});
}
