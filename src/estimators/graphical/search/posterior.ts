// From the graphs that a search found to a posterior over graphs.
import { zeros, type Matrix } from '../../../numerics/matrix.js';
import { clamp, logSumExp, mean, sum } from '../../../numerics/vector.js';
import type { Edges } from '../graph/graph.js';
import type { Survey } from './survey.js';
import { edgesOf, type Found } from './trail.js';

export interface WeightedGraph {
  edges: Edges;
  weight: number;
}

export interface GraphPosterior {
  /** Of each listed graph, among those listed. */
  shares: number[];
  /** The share of the whole posterior that the listed graphs hold, if it was surveyed. */
  coverage: number | null;
  edgeProbabilities: Matrix;
  /** At most `count` graphs that stand for the posterior in an average. */
  representatives(count: number): WeightedGraph[];
}

interface Candidate {
  edges(): Edges;
  weight: number;
}

/** The heaviest candidates with their own weights, then an evenly spaced sample of the rest (Fearnhead and Clifford 2003). */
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

/** Listed graphs count by their posterior mass, never by visits. The surveys speak for all the others. */
export function weighGraphs(size: number, graphs: readonly Found[], surveys: readonly Survey[]): GraphPosterior {
  const logTotal = logSumExp(graphs.map(({ score }) => score));
  const shares = graphs.map(({ score }) => Math.exp(score - logTotal));
  const walks = surveys.filter(({ inside, outside }) => inside + outside > 0);
  const perTime = walks.map(({ inside, outside }) => 1 / ((inside + outside) * walks.length));
  const coverage = walks.length > 0 ? mean(walks.map(({ inside, outside }) => inside / (inside + outside))) : 1;
  const edgeProbabilities = zeros(size);
  const { data } = edgeProbabilities;
  const families = new Map<Edges, { members: Set<number>; weight: number }>();
  graphs.forEach(({ base, toggles }, k) => {
    const family = families.get(base) ?? { members: new Set(base), weight: 0 };
    families.set(base, family);
    family.weight += coverage * shares[k];
    for (const code of toggles) data[code] += (family.members.has(code) ? -1 : 1) * coverage * shares[k];
  });
  for (const [base, { weight }] of families) for (const code of base) data[code] += weight;
  walks.forEach(({ codes, presence }, k) => codes.forEach((code, m) => (data[code] += presence[m] * perTime[k])));
  for (let i = 0; i < size; i++)
    for (let j = 0; j < i; j++) data[i * size + j] = data[j * size + i] = clamp(data[j * size + i], 0, 1);
  const candidates: Candidate[] = [
    ...graphs.map((graph, k) => ({ edges: () => edgesOf(graph), weight: coverage * shares[k] })),
    ...walks.flatMap(({ samples, outside }, k) =>
      samples.map((edges) => ({ edges: () => edges, weight: (outside * perTime[k]) / samples.length })),
    ),
  ];
  return {
    shares,
    coverage: walks.length > 0 ? coverage : null,
    edgeProbabilities,
    representatives: (count) => thin(candidates, count),
  };
}
