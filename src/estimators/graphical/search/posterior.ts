// From the graphs that a search found to a posterior over graphs.
import { zeros, type Matrix } from '../../../numerics/matrix.js';
import { clamp, logSumExp, mean, sum } from '../../../numerics/vector.js';
import type { Edges } from '../graph/graph.js';
import { edgesOf, type Found } from './best-graphs.js';
import type { Survey } from './survey.js';

export interface WeightedGraph {
  edges: Edges;
  weight: number;
}

/** By pair code. */
export type EdgeWeights = Map<number, number>;

export interface GraphPosterior {
  /** Of each listed graph, among those listed. */
  shares: number[];
  /** The share of the whole posterior that the listed graphs hold, if it was surveyed. */
  coverage: number | null;
  edgeProbabilities: Matrix;
  /** Each chain's own edge probabilities. */
  byChain: EdgeWeights[];
  /** At most `count` graphs that stand for the posterior in an average. */
  representatives(count: number): WeightedGraph[];
}

interface Candidate {
  edges(): Edges;
  weight: number;
}

/**
 * The heaviest candidates with their own weights, then an evenly spaced sample of the rest
 * (Fearnhead and Clifford 2003, On-line inference for hidden Markov models via particle filters).
 */
function thin(candidates: Candidate[], count: number): WeightedGraph[] {
  const ranked = candidates.filter(({ weight }) => weight > 1e-9).sort((a, b) => b.weight - a.weight);
  const total = sum(ranked.map(({ weight }) => weight));
  const chosen: WeightedGraph[] = [];
  let rest = total;
  let next = 0;
  for (; next < ranked.length && (ranked.length <= count || ranked[next].weight * (count - next) > rest); next++) {
    chosen.push({ edges: ranked[next].edges(), weight: ranked[next].weight / total });
    rest -= ranked[next].weight;
  }
  const spacing = rest / (count - next);
  for (let due = spacing / 2; next < ranked.length; next++) {
    if ((due -= ranked[next].weight) >= 0) continue;
    chosen.push({ edges: ranked[next].edges(), weight: spacing / total });
    due += spacing;
  }
  return chosen;
}

function addWeight(weights: EdgeWeights, code: number, weight: number): void {
  weights.set(code, (weights.get(code) ?? 0) + weight);
}

/** Listed graphs count by their posterior mass, never by visits. */
function sharesOf(graphs: readonly Found[]): number[] {
  const logTotal = logSumExp(graphs.map(({ score }) => score));
  return graphs.map(({ score }) => Math.exp(score - logTotal));
}

function edgesOfList(graphs: readonly Found[]): EdgeWeights {
  const shares = sharesOf(graphs);
  const weights: EdgeWeights = new Map();
  const families = new Map<Edges, { members: Set<number>; weight: number }>();
  graphs.forEach(({ base, toggles }, k) => {
    const family = families.get(base) ?? { members: new Set(base), weight: 0 };
    families.set(base, family);
    family.weight += shares[k];
    for (const code of toggles) addWeight(weights, code, family.members.has(code) ? -shares[k] : shares[k]);
  });
  for (const [base, { weight }] of families) for (const code of base) addWeight(weights, code, weight);
  return weights;
}

/**
 * Chains count equally. Weighted by their best scores, one would take all the weight, though it has seen no more of the
 * posterior than the others.
 */
function poolEdges(size: number, byChain: readonly EdgeWeights[]): Matrix {
  const pooled = zeros(size);
  const { data } = pooled;
  for (const own of byChain) for (const [code, weight] of own) data[code] += weight / byChain.length;
  for (let i = 0; i < size; i++)
    for (let j = 0; j < i; j++) data[i * size + j] = data[j * size + i] = clamp(data[j * size + i], 0, 1);
  return pooled;
}

/** The weights of one chain's surveys sum to 1. */
export interface WeightedSurvey extends Survey {
  weight: number;
}

/** The share of a chain's posterior for which a survey's unlisted graphs stand. A walk with no legal move has none. */
const unlistedBy = ({ inside, outside, weight }: WeightedSurvey): number =>
  outside > 0 ? (weight * outside) / (inside + outside) : 0;

/** Each chain's surveys measure the share of the listed graphs, and speak for all the others. */
export function poolSurveys(
  size: number,
  graphs: readonly Found[],
  chains: readonly WeightedSurvey[][],
): GraphPosterior {
  const shares = sharesOf(graphs);
  const listed = edgesOfList(graphs);
  const unlisted = chains.map((surveys) => Math.min(1, sum(surveys.map(unlistedBy))));
  const coverage = 1 - mean(unlisted);
  const byChain = chains.map((surveys, k) => {
    const own: EdgeWeights = new Map();
    for (const [code, weight] of listed) own.set(code, (1 - unlisted[k]) * weight);
    for (const survey of surveys) {
      const { outside, codes, presence } = survey;
      const share = unlistedBy(survey);
      if (share > 0) codes.forEach((code, m) => addWeight(own, code, (share * presence[m]) / outside));
    }
    return own;
  });
  const candidates: Candidate[] = [
    ...graphs.map((graph, k) => ({ edges: () => edgesOf(graph), weight: coverage * shares[k] })),
    ...chains.flat().flatMap((survey) =>
      survey.samples.map((edges) => ({
        edges: () => edges,
        weight: unlistedBy(survey) / (chains.length * survey.samples.length),
      })),
    ),
  ];
  const edgeProbabilities = poolEdges(size, byChain);
  return { shares, coverage, edgeProbabilities, byChain, representatives: (count) => thin(candidates, count) };
}

/** Without surveys, each chain's own list must stand for the posterior. `graphs` is the list of all chains together. */
export function poolLists(
  size: number,
  graphs: readonly Found[],
  lists: readonly (readonly Found[])[],
): GraphPosterior {
  const candidates = new Map<number, Candidate>();
  for (const list of lists)
    sharesOf(list).forEach((share, k) => {
      const weight = (candidates.get(list[k].key)?.weight ?? 0) + share / lists.length;
      candidates.set(list[k].key, { edges: () => edgesOf(list[k]), weight });
    });
  const byChain = lists.map(edgesOfList);
  return {
    shares: sharesOf(graphs),
    coverage: null,
    edgeProbabilities: poolEdges(size, byChain),
    byChain,
    representatives: (count) => thin([...candidates.values()], count),
  };
}
