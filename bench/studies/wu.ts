import { backtestLocally } from '../../harness/backtest.js';
import type { Panel } from '../../src/core/panel.js';
import type { ModelRequest } from '../../src/estimators/catalogue.js';
import { currencies, TEN_CURRENCIES } from '../lib/currencies.js';
import type { Study } from '../lib/study.js';

/** The paper's scores for BEKK, BEKK-T, BMDC and BMDC-T on the nearest set: from Table 1, or Table 3 with two blanks. */
const SETS: { assets: string[]; paper: (number | null)[] }[] = [
  { assets: ['JPY'], paper: [null, -1.33, null, -1.32] },
  { assets: ['JPY', 'AUD'], paper: [-2.62, -2.56, -2.57, -2.56] },
  { assets: ['JPY', 'AUD', 'NZD'], paper: [null, -3.66, null, -3.21] },
  { assets: ['JPY', 'AUD', 'USD', 'CHF'], paper: [-4.71, -4.75, -4.21, -4.11] },
  { assets: TEN_CURRENCIES.slice(0, 5), paper: [-8.94, -6.57, -5.31, -5.16] },
  { assets: TEN_CURRENCIES, paper: [null, null, null, -8.93] },
];

async function scoresOf(model: ModelRequest, refitEvery: number, panel: Panel): Promise<number[]> {
  const models = ['normal', 'student'].map((distribution) => ({ ...model, distribution, label: distribution }));
  const settings = { models, window: 50, expanding: true, refitEvery, mean: 'zero' as const, valueAtRisk: null };
  return (await backtestLocally(settings, panel)).result.models.map((scored) => {
    if (scored.logScore === undefined) throw new Error(`${model.name} failed: ${JSON.stringify(scored)}`);
    return scored.logScore;
  });
}

export const study: Study = {
  id: 'wu',
  title: 'BMDC against BEKK on currencies (Wu, Hernández-Lobato and Ghahramani 2013)',
  method:
    'Mean log predictive density from row 51 on, for 780 standardised daily returns from January 2008. Ours are the ECB’s euro rates, with USD where the paper has EUR; its own data are not published. BMDC has the paper’s filter and 4,000 particles, starts on 50 rows and is then only updated. Diagonal BEKK is refitted to all earlier rows every 20 days, where the paper refits daily. The paper’s scores are in brackets; it does not name the currencies of its rows with 1, 3 and 10.',
  reading:
    'As in the paper, BMDC beats BEKK throughout, and BMDC-T is best up to five currencies, though by far less at four and five. With ten, which the paper’s BEKK could not fit, BEKK-T wins: 4,000 particles cover 75 parameters thinly. The levels do not compare, since the paper’s rates appear to be against the dollar.',
  async run() {
    const rows: string[][] = [];
    for (const { assets, paper } of SETS) {
      const panel = await currencies(assets);
      const scores = [
        ...(await scoresOf({ name: 'bekk' }, 20, panel)),
        ...(await scoresOf({ name: 'bmdc', method: 'printed' }, panel.values.rows, panel)),
      ];
      rows.push([
        assets.join(', '),
        ...scores.map((score, k) => score.toFixed(3) + (paper[k] === null ? '' : ` (${paper[k].toFixed(2)})`)),
      ]);
    }
    return [{ header: ['Currencies', 'BEKK', 'BEKK-T', 'BMDC', 'BMDC-T'], rows }];
  },
};
