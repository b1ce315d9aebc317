// The distinct best graphs that a search has scored, whether or not it moved to them.
import { toggled, toggleIn, type Edges } from '../graph/graph.js';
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
export interface Harvest {
  base: Edges;
  keys: Float64Array;
  scores: Float64Array;
  toggles: number[][];
}

export interface Keeping {
  capacity: number;
  /** Graphs below this score are known not to be among the best. */
  floor: number;
}

/** A graph this far below the best has a ten-millionth of its probability. */
export const WINDOW = 16;

export const FEW_VERTICES = 8;

/** Enough to hold all 18,154 decomposable graphs on six vertices. On many vertices no list could cover the posterior. */
export function capacityFor(size: number): number {
  return size <= FEW_VERTICES ? 20_000 : size <= 30 ? 2000 : 200;
}

export function edgesOf({ base, toggles }: Found): Edges {
  return toggled(base, toggles);
}

interface Sighting {
  score: number;
  /** The graph is that after `step` moves, with `code` toggled unless that is negative. */
  step: number;
  code: number;
}

/** Follows one chain. */
export class Trail {
  readonly hash: GraphHash;
  score: number;
  best: number;
  floor: number;
  private readonly moves: number[] = [];
  private readonly seen = new Map<number, Sighting>();
  private peak: { score: number; step: number };

  constructor(
    private readonly start: Scored,
    private readonly keeping: Keeping,
  ) {
    this.hash = new GraphHash(start.edges);
    this.score = this.best = start.score;
    this.floor = Math.max(keeping.floor, start.score - WINDOW);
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
    if (this.seen.size > 2 * this.keeping.capacity) this.prune();
  }

  move(code: number, score: number): void {
    this.hash.toggle(code);
    this.moves.push(code);
    this.score = score;
    // The margin keeps rounding from choosing among returns to one graph.
    if (score > this.peak.score + 1e-6) this.peak = { score, step: this.moves.length };
  }

  /** The best graph that the chain stood on. */
  summit(): Scored {
    return { edges: toggled(this.start.edges, this.moves.slice(0, this.peak.step)), score: this.peak.score };
  }

  harvest(): Harvest {
    this.prune();
    const sightings = [...this.seen].sort(([, a], [, b]) => a.step - b.step);
    const base = this.summit().edges;
    const difference = new Set(toggled(base, this.start.edges));
    let step = 0;
    const toggles = sightings.map(([, sighting]) => {
      while (step < sighting.step) toggleIn(difference, this.moves[step++]);
      if (sighting.code < 0) return [...difference];
      if (difference.has(sighting.code)) return [...difference].filter((code) => code !== sighting.code);
      return [...difference, sighting.code];
    });
    const keys = Float64Array.from(sightings, ([key]) => key);
    return { base, keys, scores: Float64Array.from(sightings, ([, { score }]) => score), toggles };
  }

  private prune(): void {
    const { seen, keeping } = this;
    const scores = Float64Array.from(seen.values(), ({ score }) => score).sort();
    this.floor = Math.max(this.floor, scores[scores.length - keeping.capacity] ?? -Infinity);
    for (const [key, { score }] of seen) if (score < this.floor) seen.delete(key);
  }
}

/** Gathers the harvests of all chains. */
export class Archive {
  /** Best first. */
  graphs: Found[] = [];

  constructor(private readonly capacity: number) {}

  get keeping(): Keeping {
    const { graphs, capacity } = this;
    const floor = Math.max((graphs[0]?.score ?? -Infinity) - WINDOW, graphs[capacity - 1]?.score ?? -Infinity);
    return { capacity, floor };
  }

  add(harvests: readonly Harvest[]): void {
    const known = new Set(this.graphs.map(({ key }) => key));
    for (const { base, keys, scores, toggles } of harvests)
      keys.forEach((key, k) => {
        if (!known.has(key)) this.graphs.push({ key, score: scores[k], base, toggles: toggles[k] });
        known.add(key);
      });
    this.graphs.sort((a, b) => b.score - a.score);
    const { floor } = this.keeping;
    this.graphs = this.graphs.slice(0, this.capacity).filter(({ score }) => score >= floor);
  }
}
