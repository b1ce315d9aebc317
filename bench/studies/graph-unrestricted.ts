import { stocks } from '../lib/data.js';
import { AGREEMENT_HEADER, compareSeeds } from '../lib/graph-seeds.js';
import type { Study } from '../lib/study.js';

export const study: Study = {
  id: 'graph-unrestricted',
  title: 'Do two seeds of the unrestricted search agree?',
  method:
    '`graphical` over unrestricted graphs with its defaults, under two seeds. The columns are those of the decomposable search’s study.',
  reading:
    'Both seeds reach about the same score and confirm each other’s sure edges. Probabilities between 0 and 1 are rough, since each chain weighs only the graphs near its best.',
  async run() {
    const row = await compareSeeds(await stocks(18), 2, 'Stocks 18', { graphs: 'unrestricted' });
    return [{ header: AGREEMENT_HEADER, rows: [row] }];
  },
};
