import { allPairs, Graph } from '../graph/graph.js';
import { GraphHash } from '../graph/hash.js';
import { withScorer } from '../wishart/evidence.js';
import { decomposableProbe } from './landscape.js';
import { sizeOf, type Target } from './target.js';
import { capacityFor, edgesOf, FEW_VERTICES, WINDOW, type Found } from './trail.js';

/** On a few vertices, adds every decomposable graph within the window that is linked to the list by such graphs. */
export function closeList(found: Found[], target: Target): Found[] {
  const size = sizeOf(target);
  if (size > FEW_VERTICES) return found;
  const pairs = allPairs(size);
  const graphs = [...found];
  const known = new Set(found.map(({ key }) => key));
  withScorer(target.evidence, (scorer) => {
    for (let next = 0; next < graphs.length && graphs.length < capacityFor(size); next++) {
      const base = edgesOf(graphs[next]);
      const hash = new GraphHash(base);
      const probe = decomposableProbe(new Graph(size, base), graphs[next], scorer, target);
      for (const code of pairs) {
        const key = hash.keyAfter(code);
        const score = known.has(key) ? -Infinity : probe(code);
        if (score < found[0].score - WINDOW) continue;
        known.add(key);
        graphs.push({ key, score, base, toggles: [code] });
      }
    }
  });
  return graphs.sort((a, b) => b.score - a.score);
}
