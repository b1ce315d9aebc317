import { stocks } from '../lib/data.js';
import { AGREEMENT_HEADER, compareSeeds } from '../lib/graph-seeds.js';
import type { Study } from '../lib/study.js';

export const study: Study = {
  id: 'graph-unrestricted',
  title: 'Do two seeds of the unrestricted search agree?',
  method: '`graphical` searches unrestricted graphs on Stocks 18 with its defaults, under two seeds.',
  reading:
    'Both reach a log posterior of −30150, and neither denies any of the other’s 35 to 37 sure edges. Probabilities between 0 and 1 are rough, and the fit warns of that.',
  omit: ['search'],
  async run() {
    const row = await compareSeeds(await stocks(18), 2, 'Stocks 18', { graphs: 'unrestricted' });
    return [{ header: AGREEMENT_HEADER, rows: [row] }];
  },
};
