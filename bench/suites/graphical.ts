import { call, runJob } from '../../harness/http.js';
import { inlineData } from '../../harness/simulate.js';
import type { Panel } from '../../src/core/panel.js';
import type { ModelRequest } from '../../src/estimators/catalogue.js';
import { range } from '../../src/numerics/vector.js';
import type { BenchCase, Measurement } from '../lib/case.js';
import { stocks } from '../lib/data.js';
import { runPeer } from '../lib/peer.js';
import { pinToCore, withService } from '../lib/service.js';
import { doubt, likelihood, timeFit, type Result } from '../lib/fit.js';

type Outcome = Pick<Result, 'parameters' | 'diagnostics'>;

const edgeCount = ({ parameters }: Outcome): string => `${(parameters.edges as unknown[]).length} edges`;

function describeSearch(outcome: Outcome): string {
  const { logPosterior, standardError } = outcome.parameters as { logPosterior: number; standardError?: number };
  const error = standardError ? ` ± ${standardError.toFixed(2)}` : '';
  return `${edgeCount(outcome)}, log posterior ${logPosterior.toFixed(1)}${error}`;
}

const timeSearch = (model: ModelRequest, panel: Panel): Promise<Measurement> =>
  timeFit(1, model, panel, describeSearch);

interface Fleet {
  repeats?: number;
  /** Each worker gets one core, so that a lone one cannot leave its compiler's work to the other. */
  pinned?: boolean;
}

/**
 * A job's own wall time in a fresh service, after the same search on a third of the assets. That leaves some of the code
 * still to be compiled, unless the whole search is also run `repeats` times beforehand.
 */
function timeOnWorkers(
  workers: number,
  model: ModelRequest,
  panel: Panel,
  { repeats = 0, pinned }: Fleet = {},
): Promise<Measurement> {
  return withService({ COVARIA_WORKERS: workers }, async (service) => {
    if (pinned) service.pids('worker').forEach(pinToCore);
    const { id: datasetId } = await call<{ id: string }>(`${service.url}/v1/datasets`, inlineData(panel), {
      'content-type': 'application/json',
    });
    const assets = panel.assets.slice(0, Math.floor(panel.assets.length / 3));
    await runJob(service.url, { type: 'fit', data: { datasetId, assets }, model });
    for (const seed of range(repeats))
      await runJob(service.url, { type: 'fit', data: { datasetId }, model, seed: seed + 2 });
    const result = await runJob<Outcome>(service.url, { type: 'fit', data: { datasetId }, model });
    return { seconds: result.diagnostics.seconds as number, quality: describeSearch(result) + doubt(result) };
  });
}

async function twoAgainstOne(model: ModelRequest, panel: Panel, fleet: Fleet = {}): Promise<Measurement> {
  const one = await timeOnWorkers(1, model, panel, fleet);
  return { ...(await timeOnWorkers(2, model, panel, fleet)), peer: { name: 'one worker', ...one } };
}

/** Joins each asset to the `width` before it, which gives many large cliques. */
function band(assets: readonly string[], width: number): string[][] {
  return assets.flatMap((name, i) => range(Math.min(i, width)).map((k) => [assets[i - 1 - k], name]));
}

async function timeFilter(graph: unknown, panel: Panel): Promise<Measurement> {
  const model = { name: 'graphical-dlm', graph, varianceDiscount: 0.98, stateDiscount: 0.999 };
  return timeFit(1, model, panel, (result) => `${edgeCount(result)}, ${likelihood(result, 1)}`);
}

export const cases: BenchCase[] = [
  {
    id: 'graphical/step150',
    title:
      'One decomposable shotgun step (a fit ÷ its 60,000 steps) beside an unrestricted birth–death step, Stocks 150',
    target: { speedUp: 100 },
    async run() {
      const panel = await stocks(150);
      const { seconds, quality } = await timeSearch(
        { name: 'graphical', chains: 1, iterations: 60_000, transfers: 0 },
        panel,
      );
      return { seconds: seconds / 60_000, quality, peer: runPeer('BDgraph', 'bdgraph.R', panel.values, 200) };
    },
  },
  {
    id: 'graphical/stocks120',
    title: 'One round of the shotgun search, Stocks 120',
    run: async () => timeSearch({ name: 'graphical', rounds: 1 }, await stocks(120)),
  },
  {
    id: 'graphical/workers-rounds',
    title: 'Decomposable search with its defaults on two workers, Stocks 100',
    target: { seconds: 30, speedUp: 1.8 },
    slow: true,
    run: async () => twoAgainstOne({ name: 'graphical' }, await stocks(100)),
  },
  {
    id: 'graphical/plateau452',
    title: 'Shotgun search with its defaults, Stocks 452',
    target: { seconds: 120, megabytes: 1000 },
    slow: true,
    run: async () => timeSearch({ name: 'graphical' }, await stocks(452)),
  },
  {
    id: 'graphical/unrestricted15',
    title: 'Unrestricted search, one chain of 1,000 steps, Stocks 15',
    target: { seconds: 30 },
    run: async () =>
      timeSearch({ name: 'graphical', graphs: 'unrestricted', chains: 1, iterations: 1000 }, await stocks(15)),
  },
  {
    id: 'graphical/workers-short',
    title: 'Decomposable search with its defaults on two workers, Stocks 45, median of 5',
    target: { speedUp: 1.2 },
    async run() {
      const runs: Measurement[] = [];
      while (runs.length < 5) runs.push(await twoAgainstOne({ name: 'graphical' }, await stocks(45)));
      const gain = ({ seconds, peer }: Measurement): number => (peer?.seconds ?? NaN) / seconds;
      const [least, , middle, , most] = runs.sort((a, b) => gain(a) - gain(b));
      const spread = `five pairs of runs gave ${gain(least).toFixed(2)}× to ${gain(most).toFixed(2)}×`;
      return { ...middle, quality: `${spread}; ${middle.quality}` };
    },
  },
  {
    id: 'graphical/workers-decomposable',
    title: 'Decomposable search with its defaults on two workers, Stocks 240',
    target: { speedUp: 1.8 },
    slow: true,
    run: async () => twoAgainstOne({ name: 'graphical' }, await stocks(240)),
  },
  {
    id: 'graphical/workers-warm',
    title: 'Decomposable search with its defaults on two workers that have run it twice before, Stocks 240',
    target: { speedUp: 1.8 },
    slow: true,
    run: async () => twoAgainstOne({ name: 'graphical' }, await stocks(240), { repeats: 2 }),
  },
  {
    id: 'graphical/workers-pinned',
    title: 'Decomposable search with its defaults on two workers, each held to one core, Stocks 240',
    slow: true,
    run: async () => twoAgainstOne({ name: 'graphical' }, await stocks(240), { pinned: true }),
  },
  {
    id: 'graphical/workers-unrestricted',
    title: 'Unrestricted search with its defaults on two workers, Stocks 50',
    target: { speedUp: 1.8 },
    slow: true,
    run: async () => twoAgainstOne({ name: 'graphical', graphs: 'unrestricted' }, await stocks(50)),
  },
  {
    id: 'graphical-lasso/stocks452',
    title: 'Graphical lasso at λ = 0.2, Stocks 452',
    target: { speedUp: 1 },
    async run() {
      const panel = await stocks(452);
      const ours = await timeFit(
        2,
        { name: 'graphical-lasso', lambda: 0.2 },
        panel,
        (result) => `${edgeCount(result)}, objective ${(result.parameters.objective as number).toFixed(6)}`,
      );
      return { ...ours, peer: runPeer('glasso', 'glasso.R', panel.values, 0.2) };
    },
  },
  {
    id: 'graphical-lasso/tuned100',
    title: 'Cross-validated graphical lasso, Stocks 100',
    async run() {
      const panel = await stocks(100);
      const ours = await timeFit(
        2,
        { name: 'graphical-lasso' },
        panel,
        (result) => `${edgeCount(result)}, λ ${(result.parameters.lambda as number).toFixed(3)}`,
      );
      return { ...ours, peer: runPeer('scikit-learn', 'graphical_lasso_cv.py', panel.values) };
    },
  },
  {
    id: 'graphical-dlm/full346',
    title: 'Graphical DLM filter on the full graph, Stocks 346',
    target: { seconds: 10 },
    run: async () => timeFilter('full', await stocks(346)),
  },
  {
    id: 'graphical-dlm/band346',
    title: 'Graphical DLM filter on 246 cliques of 101, Stocks 346',
    target: { seconds: 10 },
    async run() {
      const panel = await stocks(346);
      return timeFilter(band(panel.assets, 100), panel);
    },
  },
  {
    id: 'graphical-dlm/search346',
    title: 'Graphical DLM with its search and tuning on two workers, Stocks 346',
    target: { seconds: 300 },
    slow: true,
    run: async () => timeOnWorkers(2, { name: 'graphical-dlm' }, await stocks(346)),
  },
];
