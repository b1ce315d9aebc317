import { stocks } from '../lib/data.js';
import { AGREEMENT_HEADER, compareSeeds } from '../lib/graph-seeds.js';
import type { Study } from '../lib/study.js';

const SEEDS = 4;
const SEARCHES: [label: string, options: object][] = [
  ['16 chains', {}],
  ['one chain', { chains: 1 }],
  ['no transfers', { transfers: 0 }],
  ['market taken out', { factors: 1 }],
];

export const study: Study = {
  id: 'graph-agreement',
  title: 'Do two seeds of the shotgun search agree?',
  method: `One round of \`graphical\` on Stocks 120 under ${SEEDS} seeds. An edge is sure if its probability is above 0.99, and denied if it is below 0.01.`,
  reading:
    'One chain is sure of edges that another seed denies. Pooled chains are sure of fewer, and other seeds confirm those. With the market taken out, the log posterior is that of the residuals, and does not compare with the others.',
  omit: ['between chains: edges shared', 'sure edges denied'],
  async run() {
    const panel = await stocks(120);
    const rows = [];
    for (const [label, options] of SEARCHES)
      rows.push(await compareSeeds(panel, SEEDS, label, { rounds: 1, ...options }));
    return [{ header: AGREEMENT_HEADER, rows }];
  },
};
