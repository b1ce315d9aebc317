import { stocks } from '../lib/data.js';
import { alignWithSectors, fitFactors } from '../lib/sparse-factors.js';
import type { Findings, Study } from '../lib/study.js';

const LISTED = 10;

async function run(): Promise<Findings[]> {
  const panel = await stocks(452);
  const { parameters, fitted } = await fitFactors(panel);
  const rows = alignWithSectors(panel.assets, parameters).map(
    ({ founder, stocks, varianceShare, sector, purity }, j) => [
      j + 1,
      founder,
      stocks,
      `${(100 * varianceShare).toFixed(2)}%`,
      sector,
      `${Math.round(100 * purity)}%`,
    ],
  );
  const { maxRHat, minEffectiveSampleSize } = fitted.diagnostics as unknown as Record<string, number>;
  const unsettled = fitted.warnings.find(({ code }) => code === 'not-converged')?.assets?.length ?? 0;
  const codes = fitted.warnings.map(({ code }) => `\`${code}\``).join(', ');
  return [
    {
      header: ['Factor', 'Founder', 'Stocks', 'Share of variance', 'Leading sector', 'Its part'],
      rows: rows.slice(0, LISTED),
    },
    {
      header: [
        'Factors',
        'Stocks left out',
        'Largest R-hat',
        'Fewest effective draws',
        'Stocks not converged',
        'Warnings',
      ],
      rows: [
        [
          rows.length,
          parameters.leftOut.length,
          maxRHat.toFixed(2),
          Math.floor(minEffectiveSampleSize),
          unsettled,
          codes,
        ],
      ],
    },
  ];
}

export const study: Study = {
  id: 'sparse-factor-sectors',
  title: 'Carvalho 2006, chapter 6: sparse factors against stock sectors',
  method:
    'The default `sparse-factor` is fitted to 1,257 daily returns of 452 stocks, and never sees their ten sectors. The thesis has no figure to compare with.',
  reading:
    'The first factor is the market, with 20% of the average stock’s variance. Each of the next nine has 0.4–2.4%. For eight of them, one sector holds 78–98% of that share, and for the other 42%. The search stops at `maxFactors`, and the fit warns `search-limit`, `loadings-not-converged` and `missed-correlations`.',
  omit: ['Factor', 'Factors'],
  run,
};
