// A decomposable graph in the kernels' memory, with the scores of its moves. It lives as long as its workspace.
import type { Random } from '../../../numerics/random.js';
import { clamp } from '../../../numerics/vector.js';
import { kernels, withWorkspace, type Workspace } from '../../../numerics/workspace.js';
import { pairCount, type Edges } from '../graph/graph.js';
import { loadPath } from '../wishart/evidence.js';
import { edgeLogOdds, sizeOf, type Target } from './target.js';

/** Scores one move at a time. */
export class ScoredGraph {
  private readonly listed: Int32Array;

  constructor(
    readonly address: number,
    readonly size: number,
    readonly space: Workspace,
  ) {
    this.listed = space.integers(pairCount(size));
  }

  hasPair(code: number): boolean {
    return Boolean(kernels.hasEdge(this.address, code));
  }

  /** What toggling the pair adds to the log posterior, or −∞ if that is not allowed. */
  changeOf(code: number): number {
    return kernels.scoreToggle(this.address, code);
  }

  toggle(code: number): void {
    kernels.toggleEdge(this.address, code);
  }

  edges(): Edges {
    return this.listed.slice(0, kernels.listEdges(this.address, this.listed.byteOffset));
  }
}

/** The gains on a discounted path are dear, so a thread keeps their table for its next task. */
const keptTables = new WeakMap<Target, Int32Array>();

/** Lends the graph to synchronous work. */
export function withScoredGraph<Result>(edges: Edges, target: Target, work: (graph: ScoredGraph) => Result): Result {
  const { scatter, degreesOfFreedom, constants, path } = target.evidence;
  const size = sizeOf(target);
  const slots = 2 ** clamp(Math.ceil(Math.log2(size * (path ? 4096 : 256))), 8, 20);
  return withWorkspace((space) => {
    const address = space.integers(kernels.graphBytes(size) / 4).byteOffset;
    const table = space.integers(kernels.gainTableBytes(slots) / 4);
    table.set(keptTables.get(target) ?? []);
    const [scatterAt, constantsAt] = [scatter.data, constants].map((values) => space.copy(values).byteOffset);
    const { maxCliqueSize } = target;
    const logOdds = edgeLogOdds(target);
    kernels.openGraph(
      address,
      size,
      maxCliqueSize,
      scatterAt,
      degreesOfFreedom,
      constantsAt,
      logOdds,
      table.byteOffset,
      slots,
    );
    if (path) {
      const { errors, weights, starts, length, discount, work: spare } = loadPath(path, size, space);
      kernels.setGraphPath(address, errors, weights, starts, length, discount, spare);
    }
    const graph = new ScoredGraph(address, size, space);
    for (const code of edges) graph.toggle(code);
    const result = work(graph);
    if (path) keptTables.set(target, table.slice());
    return result;
  });
}

/** One-edge moves: the first `count` codes, and what each adds to the log posterior. */
export interface Moves {
  readonly codes: Int32Array;
  readonly changes: Float64Array;
  readonly count: number;
}

/** Every legal move, kept up to date. From here on, only this may change the graph. */
export class Neighbourhood implements Moves {
  readonly codes: Int32Array;
  readonly changes: Float64Array;
  private readonly address: number;
  private readonly made: { codes: Int32Array; changes: Float64Array; count: number };

  /** `transfers` is the number that each call of `transfer` proposes. */
  constructor(
    { address, size, space }: ScoredGraph,
    private readonly transfers: number = 0,
  ) {
    const most = transfers * kernels.transferLength();
    this.address = address;
    this.codes = space.integers(pairCount(size));
    this.changes = space.zeros(pairCount(size));
    this.made = { codes: space.integers(most), changes: space.zeros(most), count: 0 };
    kernels.listMoves(address, this.codes.byteOffset, this.changes.byteOffset);
  }

  get count(): number {
    return kernels.countMoves(this.address);
  }

  /** Σ exp(annealing × change), which may overflow or vanish. */
  weigh(annealing: number): number {
    return kernels.weighMoves(this.address, annealing);
  }

  /** The place of a move drawn in proportion to its weight, or −1 if there is none. `total` is the latest `weigh`. */
  draw(total: number, random: Random): number {
    return kernels.drawMove(this.address, total, random.uniform());
  }

  apply(place: number): void {
    kernels.applyMove(this.address, place);
  }

  /** Proposes moving branches from one vertex to another. Returns the moves that it made, until the next call. */
  transfer(annealing: number, random: Random): Moves {
    const { address, transfers, made } = this;
    const [codes, changes] = [made.codes.byteOffset, made.changes.byteOffset];
    made.count = kernels.transferBranches(address, transfers, annealing, random.bits(), random.bits(), codes, changes);
    return made;
  }
}
