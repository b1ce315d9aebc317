import { fitLocally } from '../../harness/fit.js';
import { deniedShare } from '../../harness/graphs.js';
import type { Panel } from '../../src/core/panel.js';
import type { FittedModel } from '../../src/estimators/contract/fit.js';
import type { Agreement } from '../../src/estimators/graphical/search/agreement.js';
import type { Matrix } from '../../src/numerics/matrix.js';
import { mean, range } from '../../src/numerics/vector.js';
import { stocks } from '../lib/data.js';
import { span } from '../lib/span.js';
import type { Findings, Study } from '../lib/study.js';

const SEEDS = 4;
const SEARCHES: [label: string, options: object][] = [
  ['defaults', {}],
  ['one chain', { chains: 1 }],
  ['no transfers', { transfers: 0 }],
  ['market taken out', { factors: 1 }],
];

const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

async function compareSeeds(panel: Panel, label: string, options: object): Promise<Findings['rows'][number]> {
  const fits: FittedModel[] = [];
  for (const seed of range(SEEDS))
    fits.push(await fitLocally({ name: 'graphical', draws: 20, ...options }, panel, 'sample', seed + 1));
  const matrices = fits.map(({ parameters }) => parameters.edgeProbabilities as Matrix);
  const denied = matrices.flatMap((own) =>
    matrices.filter((other) => other !== own).map((other) => deniedShare(own, other)),
  );
  const agreements = fits.flatMap(({ diagnostics }) => (diagnostics.agreement as Agreement | null) ?? []);
  const within = (part: 'sharedEdges' | 'deniedEdges'): string =>
    agreements.length > 0 ? percent(mean(agreements.map((agreement) => agreement[part]))) : '';
  return [
    label,
    span(
      fits.map(({ parameters }) => parameters.logPosterior as number),
      (score) => score.toFixed(0),
    ),
    span(
      matrices.map(({ data }) => data.filter((probability) => probability > 0.99).length / 2),
      String,
    ),
    span(denied, percent),
    within('sharedEdges'),
    within('deniedEdges'),
    [...new Set(fits.flatMap(({ warnings }) => warnings.map(({ code }) => `\`${code}\``)))].join(', '),
  ];
}

export const study: Study = {
  id: 'graph-agreement',
  title: 'Do two seeds of the shotgun search agree?',
  method: `\`graphical\` on Stocks 120 under ${SEEDS} seeds. An edge is sure if its probability is above 0.99, and denied if it is below 0.01. The ranges are over seeds, or over ordered pairs of them. The agreement between chains is what each fit reports, averaged over the seeds.`,
  reading:
    'One chain is sure of edges that another denies. Pooled chains are sure of fewer, and other seeds bear those out. The chains still end on different graphs, and the fit says so. With the market taken out, the log posterior is that of the residuals, so it does not compare with the others.',
  async run() {
    const panel = await stocks(120);
    const rows = [];
    for (const [label, options] of SEARCHES) rows.push(await compareSeeds(panel, label, options));
    const header = [
      'search',
      'best log posterior',
      'sure edges',
      'denied by another seed',
      'between chains: edges shared',
      'sure edges denied',
      'warnings',
    ];
    return [{ header, rows }];
  },
};
