// A search's result as `parameters` show it.
import { z } from 'zod';
import { matrixSchema, vectorSchema } from '../../contract/schemas.js';
import { primeComponents } from '../graph/decompose.js';
import { Graph } from '../graph/graph.js';
import { assetName, edgesSchema, nameEdges, nameVertices } from '../graph/names.js';
import type { SearchResult } from './search.js';
import { edgesOf } from './best-graphs.js';

const groups = z.array(z.array(assetName));

export const graphParameters = z.strictObject({
  edges: edgesSchema.describe('The best graph, as pairs of asset names.'),
  logPosterior: z
    .number()
    .describe('Its log marginal likelihood on the standardised returns plus its log prior, with all constants.'),
  standardError: z.number().optional().describe('The Monte Carlo error of logPosterior, for unrestricted graphs.'),
  cliques: groups.describe('Its complete prime components: all of its cliques if it is decomposable.'),
  primeComponents: groups.describe('Its prime components that are not complete.'),
  edgeProbabilities: matrixSchema.describe(
    'The posterior probability of each edge, pooled over the chains. The diagonal is zero.',
  ),
  topGraphs: z
    .array(
      z.strictObject({
        edges: edgesSchema,
        logPosterior: z.number(),
        standardError: z.number().optional().describe('Present if a Monte Carlo score was rescored.'),
        probability: z.number().describe('Its share of the posterior mass of the graphs that the search kept.'),
      }),
    )
    .describe('Best first.'),
  trace: z
    .strictObject({
      iterations: vectorSchema,
      best: vectorSchema.describe('The best log posterior so far.'),
      chains: matrixSchema.describe('The log posterior of each chain (a row) at those iterations.'),
    })
    .describe('The course of the search, thinned.'),
});

export function describeGraphs(
  result: SearchResult,
  assets: readonly string[],
  listed: number,
): Record<string, unknown> {
  const { graphs, shares, edgeProbabilities, trace } = result;
  const topGraphs = graphs.slice(0, listed).map((graph, k) => ({
    edges: nameEdges(edgesOf(graph), assets),
    logPosterior: graph.score,
    standardError: graph.standardError,
    probability: shares[k],
  }));
  const { edges, logPosterior, standardError } = topGraphs[0];
  const blocks = primeComponents(new Graph(assets.length, edgesOf(graphs[0])));
  const named = (complete: boolean): string[][] =>
    blocks.filter((block) => block.complete === complete).map(({ vertices }) => nameVertices(vertices, assets));
  return {
    edges,
    logPosterior,
    standardError,
    cliques: named(true),
    primeComponents: named(false),
    edgeProbabilities,
    topGraphs,
    trace,
  };
}

export const graphDiagnostics = {
  graphsScored: z.int().describe('How many graphs the search scored.'),
  rounds: z.int().describe('How many rounds the search ran.'),
  graphsKept: z.int().describe('How many distinct graphs it kept.'),
  coverage: z.number().nullable().describe('The estimated share of the posterior that the kept graphs hold.'),
  agreement: z
    .strictObject({
      sharedEdges: z.number().describe('Of the edges in one chain’s best graph, the share that is in another’s.'),
      deniedEdges: z.number().describe('Of the edges that are sure in one chain, the share that another denies.'),
      logPosteriors: vectorSchema.describe('Of each chain’s best graph.'),
    })
    .nullable()
    .describe('Between the chains; null for a single one.'),
};

export function searchDiagnostics({ converged, graphsScored, rounds, graphs, coverage, agreement }: SearchResult): {
  converged: boolean;
  [name: string]: unknown;
} {
  return { converged, graphsScored, rounds, graphsKept: graphs.length, coverage, agreement };
}
