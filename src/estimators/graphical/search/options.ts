// The options of a search over graphs, which the static and the dynamic model share.
import { z } from 'zod';
import type { Matrix } from '../../../numerics/matrix.js';
import { edgesOption, fixedGraphOption } from '../graph/names.js';

export const searchOptions = z.strictObject({
  graph: fixedGraphOption
    .optional()
    .describe('A fixed graph, as pairs of asset names or by name. With it there is no search.'),
  search: z
    .enum(['shotgun', 'metropolis', 'gibbs'])
    .default('shotgun')
    .describe('The shotgun stochastic search, or a Markov chain to compare it with.'),
  iterations: z
    .int()
    .min(1)
    .max(100_000_000)
    .optional()
    .describe(
      'For each chain: shotgun steps, or Metropolis or Gibbs sweeps of as many proposals as there are pairs of assets. The default depends on the number of assets.',
    ),
  rounds: z
    .int()
    .min(1)
    .max(1000)
    .optional()
    .describe(
      'For decomposable graphs: the most times that each chain is heated and cooled. It stops once the chains agree. Default: up to 40, within about 50 s of one thread; or 1 for Metropolis and Gibbs, and if iterations, neighbours, retain or annealing is given.',
    ),
  chains: z
    .int()
    .min(1)
    .max(256)
    .optional()
    .describe(
      'Independent chains, which run on any workers. Their results are pooled, and their agreement is reported. Default 16 for the decomposable shotgun, and 4 for the other searches.',
    ),
  neighbours: z
    .int()
    .min(1)
    .max(10_000_000)
    .optional()
    .describe(
      'F1: how many neighbours, drawn at random, a shotgun step scores. Default all, or at most 500 unrestricted ones.',
    ),
  retain: z
    .int()
    .min(1)
    .max(10_000_000)
    .optional()
    .describe('F2: among how many of the best scored neighbours a shotgun step chooses. Default all.'),
  annealing: z
    .number()
    .min(0.001)
    .max(1000)
    .optional()
    .describe(
      'The power to which a step raises posterior probabilities. By default the decomposable shotgun cools on a schedule, and the other searches use 1.',
    ),
  transfers: z
    .int()
    .min(0)
    .max(10_000)
    .optional()
    .describe(
      'How many times, before each step of the decomposable shotgun, to propose moving a branch of the graph from one asset to another. Default 16, or 0 if neighbours, retain or annealing is given.',
    ),
  start: z
    .union([z.enum(['empty', 'full', 'decomposable']), edgesOption])
    .optional()
    .describe(
      'The first graph. Default "empty", or for unrestricted graphs "decomposable": the best that a decomposable search finds.',
    ),
  maxCliqueSize: z
    .int()
    .min(2)
    .max(10_000)
    .optional()
    .describe('The most assets that a search may join all to each other. Default rows − 1.'),
  topGraphs: z.int().min(1).max(1000).default(10).describe('How many of the best graphs to list.'),
});
export type SearchOptions = z.output<typeof searchOptions>;

/** Further rounds settle the edge probabilities, and hardly move the forecast. */
export const searchBacktestDefaults = ({ graph }: Readonly<Record<string, unknown>>): { rounds?: number } =>
  graph ? {} : { rounds: 1 };

export const edgeProbabilityOption = z
  .number()
  .gt(0)
  .lt(1)
  .optional()
  .describe('The prior probability of each edge. Default 2/(assets − 1), at most 0.5.');

export const priorScaleOption = z
  .number()
  .min(1e-6)
  .max(1e6)
  .default(1)
  .describe('τ in the prior HIW(b, τI) of the standardised returns.');

export function defaultEdgeProbability(assets: number): number {
  return 2 / Math.max(4, assets - 1);
}

/** A larger clique than this would be singular in the sample. */
export function defaultMaxCliqueSize({ rows, cols }: Matrix): number {
  return Math.max(2, Math.min(cols, rows - 1));
}

/** A search with every default filled in. */
export interface SearchPlan {
  search: SearchOptions['search'];
  iterations: number;
  chains: number;
  neighbours?: number;
  retain?: number;
  annealing?: number;
  transfers?: number;
  rounds?: number;
}

/** What the chains of one round follow. */
export interface RoundPlan extends SearchPlan {
  /** The factor on the schedule's temperatures (default 1). */
  heat?: number;
}
