import { allPairs, toggled, type Edges } from '../graph/graph.js';
import { GraphHash } from '../graph/hash.js';
import { withScoredGraph } from './neighbourhood.js';
import { sizeOf, type Target } from './target.js';
import { capacityFor, edgesOf, FEW_VERTICES, WINDOW, type Found } from './best-graphs.js';

/** On a few vertices, adds every decomposable graph within the window that is linked to the list by such graphs. */
export function closeList(found: Found[], target: Target): Found[] {
  const size = sizeOf(target);
  if (size > FEW_VERTICES) return found;
  const pairs = allPairs(size);
  const graphs = [...found];
  const known = new Set(found.map(({ key }) => key));
  let present: Edges = new Int32Array();
  withScoredGraph(present, target, (graph) => {
    for (let next = 0; next < graphs.length && graphs.length < capacityFor(size); next++) {
      const base = edgesOf(graphs[next]);
      const hash = new GraphHash(base);
      for (const code of toggled(present, base)) graph.toggle(code);
      present = base;
      for (const code of pairs) {
        const key = hash.keyAfter(code);
        const score = known.has(key) ? -Infinity : graphs[next].score + graph.changeOf(code);
        if (score < found[0].score - WINDOW) continue;
        known.add(key);
        graphs.push({ key, score, base, toggles: [code] });
      }
    }
  });
  return graphs.sort((a, b) => b.score - a.score);
}
