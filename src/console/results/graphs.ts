// Graphical models: the graph, and the search that found it.
import { COLOURS } from '../charts/chart.js';
import { heatMap } from '../charts/heat-map.js';
import { lineChart } from '../charts/lines.js';
import { networkChart, type Link } from '../charts/network.js';
import { reorder } from '../cluster.js';
import type { Child } from '../dom.js';
import { csvButton, type Cells } from '../download.js';
import { count, fixed } from '../format.js';
import type { FitResult, Rows } from '../types.js';
import { card, choiceCard, hint } from '../widgets.js';

/** An edge outside the best graph is drawn if it is at least this probable. */
const PLAUSIBLE = 0.25;

interface Graphical {
  edges?: [string, string][];
  edgeProbabilities?: Rows;
  partialCorrelations?: Rows;
  trace?: { iterations: number[]; best: number[]; chains: Rows };
}

interface Agreement {
  sharedEdges: number;
  logPosteriors: number[];
}

function agreementNote(agreement: Agreement | null | undefined): string {
  if (!agreement) return '';
  return ` The best graphs of the ${agreement.logPosteriors.length} chains share ${Math.round(100 * agreement.sharedEdges)}% of their edges.`;
}

export function graphCard({ assets, parameters, diagnostics }: FitResult<Graphical>, order: number[]): Child {
  const { edges, edgeProbabilities, partialCorrelations } = parameters;
  const values = edgeProbabilities ?? partialCorrelations;
  if (!edges || !values) return null;
  const position = new Map(assets.map((name, j) => [name, j]));
  const neighbours = assets.map(() => new Set<number>());
  for (const edge of edges) {
    const [i, j] = edge.map((name) => position.get(name) as number);
    neighbours[Math.min(i, j)].add(Math.max(i, j));
  }
  const links = values.flatMap((row, from) =>
    row.flatMap((value, to): Link[] => {
      if (neighbours[from].has(to)) return [{ from, to, value }];
      return edgeProbabilities && from < to && value >= PLAUSIBLE ? [{ from, to, value, doubtful: true }] : [];
    }),
  );
  const quantity = edgeProbabilities ? 'Probability' : 'Partial correlation';
  const cells: Cells = [
    ['first', 'second', edgeProbabilities ? 'probability' : 'partialCorrelation', 'inGraph'],
    ...links.map(({ from, to, value, doubtful }) => [assets[from], assets[to], value, doubtful ? 0 : 1]),
  ];
  const caption = edgeProbabilities
    ? `The best graph has ${count(edges.length, 'edge')}, heavier if more probable. Dashed ones are outside it, with a probability of ${PLAUSIBLE} or more.${agreementNote(diagnostics.agreement as Agreement | null | undefined)}`
    : `${count(edges.length, 'edge')}, heavier for a stronger partial correlation. Orange is negative.`;
  return card(
    { title: 'Graph', caption, tools: [csvButton('edges', () => cells)] },
    networkChart({ quantity, assets, order, links }),
  );
}

export function edgeMatrixCard({ assets, parameters }: FitResult<Graphical>, order: number[]): Child {
  const matrices = [
    { title: 'Edge probabilities', quantity: 'Probability', values: parameters.edgeProbabilities },
    { title: 'Partial correlations', quantity: 'Partial correlation', values: parameters.partialCorrelations },
  ].filter(({ values }) => values);
  if (matrices.length === 0) return null;
  const names = order.map((i) => assets[i]);
  const titles = matrices.map(({ title }) => title);
  return choiceCard({ title: titles.length > 1 ? 'Edges' : titles[0] }, 'Matrix shown', titles, (index) => {
    const { quantity, values = [] } = matrices[index];
    const offDiagonal = values.map((row, i) => Math.max(0, ...row.slice(0, i).map(Math.abs)));
    const limit = Math.ceil(10 * Math.max(...offDiagonal) - 1e-9) / 10 || 1;
    return [
      hint('Assets without an edge are uncorrelated given all the others.'),
      heatMap({ quantity, rows: names, columns: names, values: reorder(values, order), limit, format: fixed }),
    ];
  });
}

export function searchTraceCard({ parameters: { trace } }: FitResult<Graphical>): Child {
  if (!trace || trace.iterations.length < 2) return null;
  const caption = 'The log posterior of each chain. Chains that end far apart have found different graphs.';
  // On the scale of the first climb, the later steps cannot be seen.
  return choiceCard({ title: 'Search trace', caption }, 'Part shown', ['Second half', 'Whole search'], (choice) => {
    const from = choice === 0 ? Math.floor((trace.iterations.length - 1) / 2) : 0;
    // Beyond a few chains, colours no longer tell them apart.
    const colour = trace.chains.length > 6 ? COLOURS.faint : undefined;
    const lines = [
      ...trace.chains.map((values, chain) => ({ name: `Chain ${chain + 1}`, values: values.slice(from), colour })),
      { name: 'Best so far', values: trace.best.slice(from), colour: COLOURS.ink },
    ];
    return [lineChart({ quantity: 'Log posterior', x: trace.iterations.slice(from), xName: 'Iteration', lines })];
  });
}
