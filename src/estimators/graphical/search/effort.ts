// How long a search takes, and how long it runs by default. The constants were fitted to runs on daily stock returns.
import { clamp } from '../../../numerics/vector.js';
import { pairCount } from '../graph/graph.js';
import type { SearchOptions, SearchPlan } from './options.js';

/** What decides the price of scoring a graph. */
export interface Work {
  assets: number;
  /** The rows of a discounted likelihood, which each edge's score must pass over. */
  pathRows?: number;
  /** The Monte Carlo draws for each constant, if graphs are unrestricted. */
  draws?: number;
}

const MOST_UNRESTRICTED_NEIGHBOURS = 500;
const TRANSFERS = 16;
/** The default budget, by the estimate and never by a clock. Too few rounds would cost time and settle nothing. */
const ROUNDS = { seconds: 50, fewest: 4, most: 40 };

/** A survey's length, as a share of a shotgun chain's, and the graphs that all surveys of a round together draw. */
export const SURVEY = { share: 1 / 12, leastSteps: 1000, samples: 64 } as const;

/** For one unrestricted graph that has not been scored before. */
export function graphSeconds({ assets, draws = 0 }: Work): number {
  return 2e-5 + 1e-7 * assets ** 2 + 1.2e-7 * draws * assets;
}

export function iterationSeconds(work: Work, { search, neighbours = Infinity, transfers = 0 }: SearchPlan): number {
  const { assets, pathRows = 0, draws } = work;
  const pairs = pairCount(assets);
  if (draws)
    return (search === 'shotgun' ? Math.min(pairs, neighbours) : pairs) * graphSeconds(work) * Math.min(1, assets / 30);
  if (search !== 'shotgun') return pairs * (1.5e-7 + 5e-9 * assets + (5e-9 * pathRows) / Math.sqrt(assets));
  // Among few assets, most edges' scores are remembered.
  return (1 + transfers / 16) * (2e-6 + 2e-8 * assets + 1e-8 * pathRows * Math.sqrt(assets) * Math.min(1, assets / 40));
}

function defaultIterations({ assets, pathRows, draws }: Work, search: SearchPlan['search']): number {
  if (draws) return Math.round(clamp((search === 'shotgun' ? 1500 : 750) / assets, 5, 200));
  if (search !== 'shotgun') return Math.round(clamp(2e7 / assets ** 2, 100, 2000) / (pathRows ? 4 : 1));
  return Math.max(500, assets * (pathRows ? 35 : clamp(6 * assets, 100, 275)));
}

export function planSearch(options: Pick<SearchOptions, keyof SearchPlan>, work: Work): SearchPlan {
  const { search, retain, annealing } = options;
  const spreadsNeighbours = search === 'shotgun' && work.draws !== undefined;
  const decomposableShotgun = search === 'shotgun' && !spreadsNeighbours;
  // Whoever sets one of the three numbers of Carvalho (2006, §3.5) gets his one-edge steps alone.
  const printed = (options.neighbours ?? retain ?? annealing) !== undefined;
  const plan = {
    search,
    iterations: options.iterations ?? defaultIterations(work, search),
    chains: options.chains ?? (decomposableShotgun ? 16 : 4),
    neighbours: options.neighbours ?? (spreadsNeighbours ? MOST_UNRESTRICTED_NEIGHBOURS : undefined),
    retain,
    annealing,
    transfers: decomposableShotgun ? (options.transfers ?? (printed ? 0 : TRANSFERS)) : undefined,
  };
  if (!decomposableShotgun) return { ...plan, rounds: options.rounds };
  const affordable = Math.min(ROUNDS.most, Math.floor(ROUNDS.seconds / roundSeconds(work, plan)));
  const once = printed || options.iterations !== undefined || affordable < ROUNDS.fewest;
  return { ...plan, rounds: options.rounds ?? (once ? 1 : affordable) };
}

/** The mean degree of a given graph. */
export function degreeOf(graph: SearchOptions['start'], assets: number): number {
  return graph === 'full' ? assets - 1 : Array.isArray(graph) ? Math.min(assets, (2 * graph.length) / assets) : 0;
}

/** What a dense first graph adds: each edge goes in a step that factors a large clique for each neighbour. */
export function thinningSeconds(
  { assets, pathRows = 0 }: Work,
  plan: SearchPlan,
  start: SearchOptions['start'],
): number {
  const degree = degreeOf(start, assets);
  const steps = plan.search === 'shotgun' ? Math.min(plan.iterations, (assets * degree) / 2) : (assets * degree) / 2;
  return plan.chains * steps * degree ** 3 * (2e-11 * degree + 1e-10 * pathRows);
}

export function searchSeconds(work: Work, plan: SearchPlan): number {
  return plan.chains * plan.iterations * iterationSeconds(work, plan);
}

const roundSeconds = (work: Work, plan: SearchPlan): number => (1 + SURVEY.share) * searchSeconds(work, plan);

/** Of a whole search. Rounds that were not asked for count as far as stocks need them: none up to 20 assets. */
export function expectedSeconds(work: Work, plan: SearchPlan, askedRounds?: number): number {
  const { rounds = 1 } = plan;
  return (askedRounds ? rounds : clamp((work.assets - 15) / 5, 1, rounds)) * roundSeconds(work, plan);
}
