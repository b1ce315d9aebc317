// A stretch of one chain: the task that a search spreads over the workers. Sections are those of Carvalho (2006),
// Structure and Sparsity in High-Dimensional Multivariate Analysis.
import type { Task } from '../../../core/context.js';
import type { Random } from '../../../numerics/random.js';
import { allPairs, Graph } from '../graph/graph.js';
import { chooseAmong, drawSubset } from './choose.js';
import { unrestrictedProbe, type Probe } from './landscape.js';
import { Neighbourhood, withScoredGraph } from './neighbourhood.js';
import type { RoundPlan, SearchPlan } from './options.js';
import { annealingAt, type Annealing } from './schedule.js';
import { sizeOf, type Target } from './target.js';
import { ChainRecord, type PackedGraphs, type ListLimits, type Scored } from './best-graphs.js';

export interface Leg {
  plan: RoundPlan;
  start: Scored;
  /** The iterations done before it, and those at which it notes its scores. It ends at the last of them. */
  from: number;
  marks: number[];
  limits: ListLimits;
}

export interface LegResult {
  end: Scored;
  graphs: PackedGraphs;
  /** At each mark: the chain's score, and the best that it has seen in this leg. */
  scores: number[];
  bests: number[];
  graphsScored: number;
}

/** Makes one iteration, and returns the number of graphs that it scored. */
type Stepper = (annealing: Annealing) => number;

/** Transfers pause while they have made more one-edge moves than this for each step. On weak data most are accepted. */
const TRANSFER_MOVES = 2;

/** §3.5, with transfers of branches before each step. */
function shotgunStepper(moves: Neighbourhood, record: ChainRecord, plan: SearchPlan, random: Random): Stepper {
  const { neighbours = Infinity, retain = Infinity, transfers = 0 } = plan;
  const { codes, changes } = moves;
  let allowance = 0;
  return (annealing) => {
    if (transfers > 0 && (allowance += TRANSFER_MOVES) > 0) {
      const made = moves.transfer(annealing.transfer, random);
      for (let k = 0; k < made.count; k++) record.move(made.codes[k], record.score + made.changes[k]);
      allowance = Math.min(0, allowance - made.count);
    }
    const { count } = moves;
    const { score } = record;
    let place: number;
    if (Math.min(neighbours, retain) >= count) {
      const total = moves.weigh(annealing.step);
      const least = record.floor - score;
      // No move outweighs the total, so a chain far below the list has nothing to offer it.
      if (annealing.listing && !(total > 0 && Math.log(total) < annealing.step * least))
        for (let k = 0; k < count; k++) if (changes[k] >= least) record.offer(codes[k], score + changes[k]);
      place = moves.draw(total, random);
    } else {
      const picks = drawSubset(count, neighbours, random);
      const scores = new Float64Array(picks.length);
      for (let k = 0; k < picks.length; k++) record.offer(codes[picks[k]], (scores[k] = score + changes[picks[k]]));
      place = picks[chooseAmong(scores, retain, annealing.step, random)];
    }
    if (!(place >= 0)) return 0;
    record.move(codes[place], score + changes[place]);
    moves.apply(place);
    return Math.min(count, neighbours);
  };
}

type MovingGraph = Pick<Graph, 'size' | 'toggle' | 'edges'>;

/** §3.4. Any pair may be proposed and an illegal move is a rejection, which keeps the proposal symmetric. */
function markovStepper(graph: MovingGraph, record: ChainRecord, probe: Probe, gibbs: boolean, random: Random): Stepper {
  const pairs = allPairs(graph.size);
  return (annealing) => {
    let scored = 0;
    for (let k = 0; k < pairs.length; k++) {
      const code = pairs[gibbs ? k : random.integer(pairs.length)];
      const score = probe(code);
      if (score === -Infinity) continue;
      scored++;
      record.offer(code, score);
      const odds = Math.exp(annealing.step * (score - record.score));
      if (random.uniform() >= (gibbs ? 1 / (1 + 1 / odds) : odds)) continue;
      graph.toggle(code);
      record.move(code, score);
    }
    return scored;
  };
}

export const chainTask: Task<Leg, LegResult, Target> = {
  name: 'graphical/chain',
  run({ plan, start, from, marks, limits }, target, { random, progress }) {
    const record = new ChainRecord(start, limits);
    const walk = (graph: MovingGraph, step: Stepper): LegResult => {
      const scores: number[] = [];
      const bests: number[] = [];
      let graphsScored = 0;
      let done = from;
      for (const mark of marks) {
        const annealing = annealingAt(done, plan, target);
        for (; done < mark; done++) graphsScored += step(annealing);
        scores.push(record.score);
        bests.push(record.best);
        progress(scores.length / marks.length);
      }
      const end = { edges: graph.edges(), score: record.score };
      return { end, graphs: record.pack(graph.size), scores, bests, graphsScored };
    };
    const markov = (graph: MovingGraph, probe: Probe): LegResult =>
      walk(graph, markovStepper(graph, record, probe, plan.search === 'gibbs', random));
    if (target.monteCarlo) {
      const graph = new Graph(sizeOf(target), start.edges);
      return markov(graph, unrestrictedProbe(graph, target));
    }
    return withScoredGraph(start.edges, target, (graph) =>
      plan.search === 'shotgun'
        ? walk(graph, shotgunStepper(new Neighbourhood(graph, plan.transfers), record, plan, random))
        : markov(graph, (code) => record.score + graph.changeOf(code)),
    );
  },
};
