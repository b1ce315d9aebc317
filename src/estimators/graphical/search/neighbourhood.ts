// Every legal move of a decomposable graph with its change of score, kept up to date as the graph moves.
import type { Random } from '../../../numerics/random.js';
import { listBits, pairCode, pairCount, type Graph } from '../graph/graph.js';
import { MoveChecker } from '../graph/moves.js';
import type { Scorer } from '../wishart/evidence.js';
import { chooseAmong } from './choose.js';
import { edgeLogOdds, type Target } from './target.js';

export class Neighbourhood {
  /** The first `count` entries are the legal moves and what each adds to the log posterior. */
  readonly codes: Int32Array;
  readonly changes: Float64Array;
  count: number = 0;
  /** exp(annealing × change) */
  private readonly weights: Float64Array;
  private annealing: number = 1;
  /** By pair code: a move's place in those lists plus one, or zero. */
  private readonly places: Int32Array;
  private readonly checker: MoveChecker;
  private readonly listed: Int32Array;
  private readonly floods = new Map<number, Int32Array>();
  private readonly logOdds: number;

  /** It takes over the graph, which `apply` changes. */
  constructor(
    readonly graph: Graph,
    private readonly scorer: Scorer,
    target: Target,
  ) {
    const { size } = graph;
    this.codes = new Int32Array(pairCount(size));
    this.changes = new Float64Array(pairCount(size));
    this.weights = new Float64Array(pairCount(size));
    this.places = new Int32Array(size * size);
    this.listed = new Int32Array(size);
    this.checker = new MoveChecker(graph, target.maxCliqueSize);
    this.logOdds = edgeLogOdds(target);
    const islands = new Int32Array(size).fill(-1);
    for (let i = 0; i < size; i++) if (islands[i] < 0) for (const vertex of this.checker.side(i)) islands[vertex] = i;
    for (let i = 0; i < size; i++)
      for (let j = i + 1; j < size; j++) {
        if (this.checker.findCommon(i, j) > 0 || graph.has(i, j)) this.refresh(i, j);
        else if (islands[i] !== islands[j]) this.admit(i, j);
      }
  }

  setAnnealing(annealing: number): void {
    if (annealing === this.annealing) return;
    this.annealing = annealing;
    for (let k = 0; k < this.count; k++) this.weights[k] = Math.exp(annealing * this.changes[k]);
  }

  /** Σ exp(annealing × change), which may overflow or vanish. */
  totalWeight(): number {
    const { weights, count } = this;
    let even = 0;
    let odd = count & 1 ? weights[count - 1] : 0;
    for (let k = 0; k + 1 < count; k += 2) {
      even += weights[k];
      odd += weights[k + 1];
    }
    return even + odd;
  }

  /** The place of a move drawn in proportion to its weight, or −1 if there is none. */
  draw(random: Random, total: number = this.totalWeight()): number {
    const { weights, count } = this;
    if (!(total > 1e-200 && total < Infinity))
      return chooseAmong(this.changes.subarray(0, count), count, this.annealing, random);
    let rest = random.uniform() * total;
    for (let k = 0; k < count - 1; k++) if ((rest -= weights[k]) < 0) return k;
    return count - 1;
  }

  /**
   * Toggles the edge {u, v}, whose common neighbours are S. Three kinds of pair can change, and no others: those that
   * S separates as it does u from v, those between one end and the other's neighbours, and those within S.
   */
  apply(place: number): void {
    const { graph, checker } = this;
    const code = this.codes[place];
    const change = this.changes[place];
    const u = (code / graph.size) | 0;
    const v = code % graph.size;
    const adding = !graph.has(u, v);
    const common = checker.common.slice(0, checker.findCommon(u, v));
    if (adding) this.across(u, v, false);
    graph.toggle(code);
    this.around(u, v, common, adding);
    this.around(v, u, common, adding);
    for (let a = 1; a < common.length; a++)
      for (let b = 0; b < a; b++) {
        if (adding) this.refresh(common[b], common[a]);
        else this.drop(common[b], common[a]);
      }
    if (!adding) this.across(u, v, true);
    this.set(code, -change);
  }

  /** The pairs between the sides of u and v, which are legal exactly while {u, v} is absent. */
  private across(u: number, v: number, legal: boolean): void {
    this.checker.findCommon(u, v);
    const far = this.checker.side(v);
    for (const i of this.checker.side(u))
      for (let k = 0; k < far.length; k++) {
        if (legal) this.admit(i, far[k]);
        else this.drop(i, far[k]);
      }
  }

  /** The pairs of `end` with the neighbours of `other`. After a deletion, those that may be added are all `across`. */
  private around(end: number, other: number, common: Int32Array, adding: boolean): void {
    const { graph, listed, checker, floods } = this;
    const count = listBits(graph.bits, other * graph.words, graph.words, listed);
    floods.clear();
    for (let k = 0; k < count; k++) {
      const vertex = listed[k];
      if (vertex === end) continue;
      if (graph.has(end, vertex) || (adding && common.length > 30)) this.refresh(end, vertex);
      else if (!adding) this.drop(end, vertex);
      else {
        // This pair's common neighbours are `other` and a part of S. Pairs with the same part share one flood.
        let part = 0;
        for (let m = 0; m < common.length; m++) if (graph.has(vertex, common[m])) part |= 1 << m;
        checker.findCommon(end, vertex);
        let separated = floods.get(part);
        if (!separated) floods.set(part, (separated = checker.separatedFrom(end)));
        if (checker.mayJoin(vertex, separated)) this.admit(end, vertex);
        else this.drop(end, vertex);
      }
    }
  }

  private refresh(i: number, j: number): void {
    if (this.checker.isLegal(i, j)) this.admit(i, j);
    else this.drop(i, j);
  }

  /** Scores a legal move whose common neighbours the checker holds. */
  private admit(i: number, j: number): void {
    const gain = this.scorer.gain(i, j, this.checker.common, this.checker.commonCount) + this.logOdds;
    if (gain === -Infinity) this.drop(i, j);
    else this.set(pairCode(this.graph.size, i, j), this.graph.has(i, j) ? -gain : gain);
  }

  private set(code: number, change: number): void {
    if (this.places[code] === 0) this.places[code] = ++this.count;
    const place = this.places[code] - 1;
    this.codes[place] = code;
    this.changes[place] = change;
    this.weights[place] = Math.exp(this.annealing * change);
  }

  private drop(i: number, j: number): void {
    const code = pairCode(this.graph.size, i, j);
    const place = this.places[code] - 1;
    if (place < 0) return;
    const last = --this.count;
    this.codes[place] = this.codes[last];
    this.changes[place] = this.changes[last];
    this.weights[place] = this.weights[last];
    this.places[this.codes[place]] = place + 1;
    this.places[code] = 0;
  }
}
