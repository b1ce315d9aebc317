// How far searches under different seeds bear each other out.
import { fitLocally } from '../../harness/fit.js';
import { deniedShare } from '../../harness/graphs.js';
import type { Panel } from '../../src/core/panel.js';
import type { Fitted } from '../../src/estimators/contract/fit.js';
import type { Agreement } from '../../src/estimators/graphical/search/agreement.js';
import type { Matrix } from '../../src/numerics/matrix.js';
import { mean, range } from '../../src/numerics/vector.js';
import { span } from './span.js';
import type { Findings } from './study.js';

export const AGREEMENT_HEADER = [
  'search',
  'best log posterior',
  'sure edges',
  'denied by another seed',
  'between chains: edges shared',
  'sure edges denied',
  'warnings',
];

const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

/** One row under `AGREEMENT_HEADER`. */
export async function compareSeeds(
  panel: Panel,
  seeds: number,
  label: string,
  options: object,
): Promise<Findings['rows'][number]> {
  const fits: Fitted[] = [];
  for (const seed of range(seeds))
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
