import { fitLocally } from '../../harness/fit.js';
import type { Panel } from '../../src/core/panel.js';
import type { ModelRequest } from '../../src/estimators/catalogue.js';
import { fastest, type BenchCase, type Measurement } from '../lib/case.js';
import { dow, loadPanel, stocks } from '../lib/data.js';
import { runPeer } from '../lib/peer.js';

async function timeLikelihood(
  runs: number,
  model: ModelRequest,
  panel: Panel,
  digits: number = 3,
): Promise<Measurement> {
  const { value, ...times } = await fastest(runs, async () => (await fitLocally(model, panel)).logLikelihood());
  return { ...times, quality: `log L ${value.toFixed(digits)}` };
}

export const cases: BenchCase[] = [
  {
    id: 'garch/dem2gbp',
    title: 'GARCH(1,1) with a mean',
    target: { speedUp: 20 },
    async run() {
      const panel = await loadPanel('dem2gbp');
      const ours = await timeLikelihood(100, { name: 'ccc', jointMean: true, varianceStart: 'presample' }, panel, 6);
      return { ...ours, peer: runPeer('fGarch', 'fgarch.R', panel.values) };
    },
  },
  {
    id: 'dcc/dow5',
    title: 'DCC, Dow 5',
    run: async () => ({
      ...(await timeLikelihood(10, { name: 'dcc' }, await dow(5))),
      peer: { name: 'rmgarch', seconds: 1.7, quality: 'log L -17999.593', recorded: true },
    }),
  },
  {
    id: 'dcc/dow30',
    title: 'DCC, Dow 30',
    target: { speedUp: 50 },
    run: async () => ({
      ...(await timeLikelihood(10, { name: 'dcc' }, await dow(30))),
      peer: { name: 'rmgarch', seconds: 7.7, quality: 'log L -100300.610', recorded: true },
    }),
  },
  {
    id: 'dcc/nl452',
    title: 'DCC-NL, Stocks 452',
    target: { seconds: 5, megabytes: 300 },
    run: async () => timeLikelihood(1, { name: 'dcc', target: 'qis' }, await stocks(452)),
  },
  {
    id: 'shrinkage/ledoit-wolf',
    title: 'Ledoit–Wolf, Stocks 452',
    target: { speedUp: 2 },
    async run() {
      const panel = await stocks(452);
      const { value, ...times } = await fastest(10, () => fitLocally({ name: 'ledoit-wolf' }, panel));
      const quality = `intensity ${(value.parameters.intensity as number).toFixed(10)}`;
      return { ...times, quality, peer: runPeer('scikit-learn', 'ledoit_wolf.py', panel.values) };
    },
  },
  {
    id: 'shrinkage/qis',
    title: 'QIS, Stocks 452',
    run: async () => timeLikelihood(3, { name: 'qis' }, await stocks(452)),
  },
  {
    id: 'ewma/ewma',
    title: 'EWMA, Stocks 452',
    run: async () => timeLikelihood(2, { name: 'ewma' }, await stocks(452)),
  },
];
