// One chain for one round: the task that a search spreads over the workers.
import type { Task } from '../../../core/context.js';
import type { Random } from '../../../numerics/random.js';
import { allPairs, Graph } from '../graph/graph.js';
import { withScorer, type Scorer } from '../wishart/evidence.js';
import { chooseAmong, drawSubset } from './choose.js';
import { decomposableProbe, unrestrictedProbe, type Probe } from './landscape.js';
import { Neighbourhood } from './neighbourhood.js';
import type { SearchPlan } from './options.js';
import { annealingAt } from './schedule.js';
import { sizeOf, type Target } from './target.js';
import { Trail, type Harvest, type Keeping, type Scored } from './trail.js';

export interface Leg {
  plan: SearchPlan;
  start: Scored;
  /** The iterations done before it, and those at which it notes its scores. It ends at the last of them. */
  from: number;
  marks: number[];
  keeping: Keeping;
}

export interface LegResult {
  end: Scored;
  /** The best graph that it stood on. */
  summit: Scored;
  harvest: Harvest;
  /** At each mark: the chain's score, and the best that it has seen in this leg. */
  scores: number[];
  bests: number[];
  graphsScored: number;
}

/** Makes one iteration at an annealing power, and returns the number of graphs that it scored. */
type Stepper = (annealing: number) => number;

function shotgunStepper(moves: Neighbourhood, trail: Trail, plan: SearchPlan, random: Random): Stepper {
  const { neighbours = Infinity, retain = Infinity } = plan;
  const { codes, changes } = moves;
  return (annealing) => {
    const { count } = moves;
    const { score } = trail;
    let place: number;
    if (Math.min(neighbours, retain) >= count) {
      for (let k = 0, least = trail.floor - score; k < count; k++)
        if (changes[k] >= least) trail.offer(codes[k], score + changes[k]);
      moves.setAnnealing(annealing);
      place = moves.draw(random);
    } else {
      const picks = drawSubset(count, neighbours, random);
      const scores = new Float64Array(picks.length);
      for (let k = 0; k < picks.length; k++) trail.offer(codes[picks[k]], (scores[k] = score + changes[picks[k]]));
      place = picks[chooseAmong(scores, retain, annealing, random)];
    }
    if (place < 0) return 0;
    trail.move(codes[place], score + changes[place]);
    moves.apply(place);
    return Math.min(count, neighbours);
  };
}

/** §3.4. Any pair may be proposed and an illegal move is a rejection, which keeps the proposal symmetric. */
function markovStepper(graph: Graph, trail: Trail, probe: Probe, gibbs: boolean, random: Random): Stepper {
  const pairs = allPairs(graph.size);
  return (annealing) => {
    let scored = 0;
    for (let k = 0; k < pairs.length; k++) {
      const code = pairs[gibbs ? k : random.integer(pairs.length)];
      const score = probe(code);
      if (score === -Infinity) continue;
      scored++;
      trail.offer(code, score);
      const odds = Math.exp(annealing * (score - trail.score));
      if (random.uniform() >= (gibbs ? 1 / (1 + 1 / odds) : odds)) continue;
      graph.toggle(code);
      trail.move(code, score);
    }
    return scored;
  };
}

function stepperFor(
  graph: Graph,
  trail: Trail,
  scorer: Scorer,
  plan: SearchPlan,
  target: Target,
  random: Random,
): Stepper {
  if (plan.search === 'shotgun') return shotgunStepper(new Neighbourhood(graph, scorer, target), trail, plan, random);
  const probe = target.monteCarlo ? unrestrictedProbe(graph, target) : decomposableProbe(graph, trail, scorer, target);
  return markovStepper(graph, trail, probe, plan.search === 'gibbs', random);
}

export const chainTask: Task<Leg, LegResult, Target> = {
  name: 'graphical/chain',
  run: ({ plan, start, from, marks, keeping }, target, { random, progress }) =>
    withScorer(target.evidence, (scorer) => {
      const graph = new Graph(sizeOf(target), start.edges);
      const trail = new Trail(start, keeping);
      const step = stepperFor(graph, trail, scorer, plan, target, random);
      const scores: number[] = [];
      const bests: number[] = [];
      let graphsScored = 0;
      let done = from;
      for (const mark of marks) {
        const annealing = annealingAt(done, plan, target);
        for (; done < mark; done++) graphsScored += step(annealing);
        scores.push(trail.score);
        bests.push(trail.best);
        progress(scores.length / marks.length);
      }
      const end = { edges: graph.edges(), score: trail.score };
      return { end, summit: trail.summit(), harvest: trail.harvest(), scores, bests, graphsScored };
    }),
};
