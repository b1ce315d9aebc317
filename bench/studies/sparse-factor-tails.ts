import { fitLocally } from '../../harness/fit.js';
import { simulateHeavyRows, type Tails } from '../../harness/simulate-factors.js';
import { Random } from '../../src/numerics/random.js';
import { range } from '../../src/numerics/vector.js';
import type { Findings, Study } from '../lib/study.js';

const SAMPLES = 20;
const DESIGNS: [label: string, tails: Tails, rows: number, assets: number, groups: number][] = [
  ['multivariate t(4)', 'common', 1000, 20, 0],
  ['the same', 'common', 60, 80, 0],
  ['independent t(4)', 'own', 1000, 20, 0],
  ['one stochastic volatility', 'clustered', 1000, 20, 0],
  ['multivariate t(4), two factors', 'common', 500, 20, 2],
];

export const study: Study = {
  id: 'sparse-factor-tails',
  title: 'Sparse factors under heavy tails',
  method: `Five designs have ${SAMPLES} samples each, of 20 or 80 assets with t(4) tails or a stochastic volatility. One design has two factors, and the others have none.`,
  reading:
    'The default finds the right number of factors in all 100 samples. The thesis’s search (`robust: false`) errs in 11 to 16 of 20 wherever the assets share their scale, and never where their tails are independent.',
  omit: ['Rows'],
  async run() {
    const table: Findings['rows'] = [];
    for (const [label, tails, rows, assets, groups] of DESIGNS) {
      const wrong = async (robust: boolean): Promise<number> => {
        let count = 0;
        for (const seed of range(SAMPLES)) {
          const panel = simulateHeavyRows({ rows, assets, groups }, tails, Random.fromSeed(100 + seed));
          const { parameters } = await fitLocally({ name: 'sparse-factor', robust }, panel, 'sample', seed);
          count += Number(parameters.factors !== groups);
        }
        return count;
      };
      table.push([label, `${assets} × ${rows.toLocaleString('en')}`, await wrong(true), await wrong(false)]);
    }
    return [{ header: ['Rows', 'Size', 'Default', '`robust: false`'], rows: table }];
  },
};
