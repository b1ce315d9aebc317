import { fitLocally } from '../../harness/fit.js';
import { namePairs, PLANTED, simulateGraph } from '../../harness/graphs.js';
import type { Panel } from '../../src/core/panel.js';
import type { Trace } from '../../src/estimators/graphical/search/exploration.js';
import { fastest, formatSeconds } from '../lib/case.js';
import { cut, stocks } from '../lib/data.js';
import type { Findings, Study } from '../lib/study.js';

/** A search, with the thesis's run time and how far its best graph fell below the best of that table. */
type Entry = [label: string, options: object, theirTime: string, theirGap: string];

const markov = { search: 'metropolis' };
const unrestricted = { graphs: 'unrestricted', start: 'empty', iterations: 300 };

async function compare(title: string, panel: Panel, shared: object, entries: Entry[]): Promise<Findings> {
  const runs = [];
  for (const [, options] of entries)
    runs.push(
      await fastest(1, () => fitLocally({ name: 'graphical', chains: 1, draws: 20, ...shared, ...options }, panel)),
    );
  const best = Math.max(...runs.map(({ value }) => value.parameters.logPosterior as number));
  const rows = runs.map(({ seconds, value: { parameters } }, k) => {
    const [label, , theirTime, theirGap] = entries[k];
    const { best: scores, iterations } = parameters.trace as Trace;
    const reached = iterations[scores.findIndex((score) => score > scores[scores.length - 1] - 1e-6)];
    const gap = ((parameters.logPosterior as number) - best).toFixed(2).replace('-0.00', '0.00');
    return [label, theirGap, gap, (parameters.edges as unknown[]).length, reached, theirTime, formatSeconds(seconds)];
  });
  return {
    header: [title, 'gap, thesis', 'gap, ours', 'edges', 'best by iteration', 'time, thesis', 'time, ours'],
    rows,
  };
}

function planted(title: string, kind: keyof typeof PLANTED, theirs: [string, string][]): Promise<Findings> {
  const { size, pairs } = PLANTED[kind];
  return compare(title, simulateGraph(size, pairs, 250, 1), { annealing: 1, iterations: 10_000 }, [
    ['Metropolis, decomposable', markov, ...theirs[0]],
    ['shotgun, decomposable', {}, ...theirs[1]],
    ['Metropolis, unrestricted', { ...markov, ...unrestricted }, ...theirs[2]],
    ['shotgun, unrestricted', unrestricted, ...theirs[3]],
    ['the planted graph', { graph: namePairs(pairs) }, '', 'below 0'],
  ]);
}

export const study: Study = {
  id: 'graph-search',
  title: 'Shotgun and Metropolis searches over graphs (Carvalho 2006, Tables 3.1–3.3)',
  method:
    'The thesis’s data are not public. The small cases are 250 rows from our own planted graphs, and 49 rows of Stocks 150 stand in for its gene expressions, with its prior. Each search has one chain. The gap is the distance of a search’s best log posterior from the best in its table.',
  reading:
    'As in the thesis, every search matches or outscores the planted graph where it can reach it, the two methods tie on the small cases, and on 150 variables the shotgun ends far above Metropolis in a fraction of the time. Decomposable graphs lose more on our 12-node case, a grid whose four-cycles each need a chord. The data differ, so only the order of the gaps compares.',
  omit: ['edges', 'best by iteration', 'time, thesis'],
  run: async () => [
    await planted('12 nodes, not decomposable', 'unrestricted', [
      ['36 s', '-0.24'],
      ['183 s', '-0.24'],
      ['15,220 s', '0.00'],
      ['2,773 s', '0.00'],
    ]),
    await planted('15 nodes, decomposable', 'decomposable', [
      ['93 s', '-2.62'],
      ['234 s', '-2.62'],
      ['513,077 s', '-2.55'],
      ['5,930 s', '0.00'],
    ]),
    await compare('150 variables, 49 rows', cut(await stocks(150), { to: 49 }), { prior: { scale: 4 } }, [
      ['Metropolis, decomposable', { ...markov, iterations: 1000 }, '18 h', '-190.29'],
      ['shotgun, decomposable, annealing 50', { annealing: 50, iterations: 1000 }, '108 s', '-33.16'],
      ['shotgun, decomposable, our default schedule', {}, '', ''],
      [
        'shotgun, unrestricted, from the best decomposable',
        { graphs: 'unrestricted', annealing: 50, iterations: 10, neighbours: 1000 },
        '6.3 h',
        '0.00',
      ],
    ]),
  ],
};
