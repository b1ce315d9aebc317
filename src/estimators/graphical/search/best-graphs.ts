// The distinct best graphs that a search has scored, whether or not it moved to them.
import { Graph, toggled, toggleIn, type Edges } from '../graph/graph.js';
import { GraphHash } from '../graph/hash.js';

/** A graph with its log posterior. */
export interface Scored {
  edges: Edges;
  score: number;
}

/** A graph kept as the few edges in which it differs from a graph that many share. */
export interface Found {
  key: number;
  score: number;
  base: Edges;
  toggles: number[];
  /** Of a Monte Carlo score, once it has been rescored. */
  standardError?: number;
}

/** What one chain found, in a form that is cheap to send. */
export interface PackedGraphs {
  base: Edges;
  keys: Float64Array;
  scores: Float64Array;
  toggles: number[][];
}

export interface ListLimits {
  capacity: number;
  /** Graphs below this score are known not to be among the best. */
  floor: number;
}

/** A graph this far below the best has a ten-millionth of its probability. */
export const WINDOW = 16;

export const FEW_VERTICES = 8;

/**
 * Enough to hold all 18,154 decomposable graphs on six vertices. On many vertices no list could cover the posterior.
 * Each of many chains keeps a shorter list, since theirs are merged.
 */
export function capacityFor(size: number, chains: number = 1): number {
  const whole = size <= FEW_VERTICES ? 20_000 : size <= 30 ? 2000 : 200;
  return Math.max(200, Math.min(whole, Math.ceil((2 * whole) / chains)));
}

export function edgesOf({ base, toggles }: Found): Edges {
  return toggled(base, toggles);
}

interface Evaluation {
  score: number;
  /** The graph is that after `step` moves, with `code` toggled unless that is negative. */
  step: number;
  code: number;
}

/** Follows one chain. */
export class ChainRecord {
  readonly hash: GraphHash;
  score: number;
  best: number;
  floor: number;
  private readonly moves: number[] = [];
  private readonly seen = new Map<number, Evaluation>();
  private peak: { score: number; step: number };

  constructor(
    private readonly start: Scored,
    private readonly limits: ListLimits,
  ) {
    this.hash = new GraphHash(start.edges);
    this.score = this.best = start.score;
    this.floor = Math.max(limits.floor, start.score - WINDOW);
    this.peak = { score: start.score, step: 0 };
    this.seen.set(this.hash.key, { score: start.score, step: 0, code: -1 });
  }

  /** Notes the score of the present graph with one edge toggled. */
  offer(code: number, score: number): void {
    if (score > this.best) this.floor = Math.max(this.floor, (this.best = score) - WINDOW);
    if (!(score >= this.floor)) return;
    const key = this.hash.keyAfter(code);
    if (this.seen.has(key)) return;
    this.seen.set(key, { score, step: this.moves.length, code });
    if (this.seen.size > 2 * this.limits.capacity) this.prune();
  }

  move(code: number, score: number): void {
    this.offer(code, score);
    this.hash.toggle(code);
    this.moves.push(code);
    this.score = score;
    // The margin keeps rounding from choosing among returns to one graph.
    if (score > this.peak.score + 1e-6) this.peak = { score, step: this.moves.length };
  }

  pack(size: number): PackedGraphs {
    this.prune();
    const evaluations = [...this.seen].sort(([, a], [, b]) => a.step - b.step);
    // The listed graphs lie close to the best one that the chain stood on.
    const graph = new Graph(size, this.start.edges);
    for (let k = 0; k < this.peak.step; k++) graph.toggle(this.moves[k]);
    const base = graph.edges();
    let step = Math.min(this.peak.step, evaluations[0]?.[1].step ?? 0);
    const difference = new Set(toggled([], this.moves.slice(step, this.peak.step)));
    const toggles = evaluations.map(([, evaluation]) => {
      while (step < evaluation.step) toggleIn(difference, this.moves[step++]);
      if (evaluation.code < 0) return [...difference];
      if (difference.has(evaluation.code)) return [...difference].filter((code) => code !== evaluation.code);
      return [...difference, evaluation.code];
    });
    const keys = Float64Array.from(evaluations, ([key]) => key);
    return { base, keys, scores: Float64Array.from(evaluations, ([, { score }]) => score), toggles };
  }

  private prune(): void {
    const { seen, limits } = this;
    const scores = new Float64Array(seen.size);
    let count = 0;
    for (const { score } of seen.values()) scores[count++] = score;
    scores.sort();
    this.floor = Math.max(this.floor, scores[scores.length - limits.capacity] ?? -Infinity);
    seen.forEach(({ score }, key) => score < this.floor && seen.delete(key));
  }
}

/** The distinct graphs within the window of the best, best first. */
export function mergeLists(lists: readonly Found[][], capacity: number): Found[] {
  const distinct = new Map<number, Found>();
  for (const graph of lists.flat()) if (!distinct.has(graph.key)) distinct.set(graph.key, graph);
  const graphs = [...distinct.values()].sort((a, b) => b.score - a.score).slice(0, capacity);
  return graphs.filter(({ score }) => score >= graphs[0].score - WINDOW);
}

/** One chain's best graphs, gathered over its legs. */
export class GraphList {
  /** Best first. */
  graphs: Found[] = [];

  constructor(private readonly capacity: number) {}

  get limits(): ListLimits {
    const { graphs, capacity } = this;
    const floor = Math.max((graphs[0]?.score ?? -Infinity) - WINDOW, graphs[capacity - 1]?.score ?? -Infinity);
    return { capacity, floor };
  }

  add({ base, keys, scores, toggles }: PackedGraphs): void {
    const fresh = Array.from(keys, (key, k) => ({ key, score: scores[k], base, toggles: toggles[k] }));
    this.graphs = mergeLists([this.graphs, fresh], this.capacity);
  }
}
