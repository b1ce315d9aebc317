// The posterior beyond the list of best graphs. A shotgun walk at annealing ½ stands on G in proportion to π(G)·Z(G),
// where Z(G) = Σ √(π(G′)/π(G)) over its neighbours, so a step counted as 1/Z(G) gives posterior frequencies
// (Zanella 2020, Informed proposals for local MCMC in discrete spaces).
import type { Task } from '../../../core/context.js';
import type { Edges } from '../graph/graph.js';
import { GraphHash } from '../graph/hash.js';
import { Neighbourhood, withScoredGraph } from './neighbourhood.js';
import type { Target } from './target.js';

export interface Walk {
  edges: Edges;
  steps: number;
  /** The keys of the listed graphs. */
  listed: Float64Array;
  /** How many unlisted graphs to draw. */
  samples: number;
}

export interface Survey {
  /** The weighted time on listed graphs, and on the others. */
  inside: number;
  outside: number;
  /** The part of `outside` for which each of these edges was present. */
  codes: Int32Array;
  presence: Float64Array;
  samples: Edges[];
}

export const surveyTask: Task<Walk, Survey, Target> = {
  name: 'graphical/survey',
  run: ({ edges, steps, listed, samples: wanted }, target, { random }) =>
    withScoredGraph(edges, target, (graph) => {
      const moves = new Neighbourhood(graph);
      const hash = new GraphHash(edges);
      const keys = new Set(listed);
      // An edge's entry loses the clock's reading when it comes, and gains it when it goes.
      const presence = new Map<number, number>(Array.from(edges, (code) => [code, 0]));
      const note = (code: number, time: number): void => void presence.set(code, (presence.get(code) ?? 0) + time);
      const samples: Edges[] = [];
      // Each sample is a weighted reservoir of one, replaced when the clock passes its own random mark.
      const marks = new Float64Array(wanted);
      let inside = 0;
      let outside = 0;
      for (let step = -Math.ceil(steps / 5); step < steps && moves.count > 0; step++) {
        const total = moves.weigh(0.5);
        const time = step < 0 ? 0 : 1 / Math.max(total, 1e-200);
        if (keys.has(hash.key)) inside += time;
        else outside += time;
        let snapshot: Edges | undefined;
        for (let k = 0; k < wanted; k++) {
          if (outside <= marks[k]) continue;
          samples[k] = snapshot ??= graph.edges();
          marks[k] = outside / random.uniform();
        }
        const place = moves.draw(total, random);
        const code = moves.codes[place];
        note(code, graph.hasPair(code) ? outside : -outside);
        hash.toggle(code);
        moves.apply(place);
      }
      for (const code of graph.edges()) note(code, outside);
      return {
        inside,
        outside,
        codes: Int32Array.from(presence.keys()),
        presence: Float64Array.from(presence.values()),
        samples,
      };
    }),
};
