import type { BenchCase } from '../lib/case.js';
import { dow, loadPanel, stocks } from '../lib/data.js';
import { runPeer } from '../lib/peer.js';
import { likelihood, timeFit } from '../lib/fit.js';

export const cases: BenchCase[] = [
  {
    id: 'garch/dem2gbp',
    title: 'GARCH(1,1) with a mean',
    target: { speedUp: 20 },
    async run() {
      const panel = await loadPanel('dem2gbp');
      const model = { name: 'ccc', jointMean: true, varianceStart: 'presample' };
      const ours = await timeFit(100, model, panel, (result) => likelihood(result, 6));
      return { ...ours, peer: runPeer('fGarch', 'fgarch.R', panel.values) };
    },
  },
  {
    id: 'dcc/dow5',
    title: 'DCC, Dow 5',
    run: async () => ({
      ...(await timeFit(10, { name: 'dcc' }, await dow(5))),
      peer: { name: 'rmgarch', seconds: 1.7, quality: 'log L -17999.593', recorded: true },
    }),
  },
  {
    id: 'dcc/dow30',
    title: 'DCC, Dow 30',
    target: { speedUp: 100 },
    run: async () => ({
      ...(await timeFit(10, { name: 'dcc' }, await dow(30))),
      peer: { name: 'rmgarch', seconds: 7.7, quality: 'log L -100300.610', recorded: true },
    }),
  },
  {
    id: 'dcc/nl452',
    title: 'DCC-NL, Stocks 452',
    target: { seconds: 5, megabytes: 300 },
    run: async () => timeFit(1, { name: 'dcc', target: 'qis' }, await stocks(452)),
  },
  {
    id: 'shrinkage/ledoit-wolf',
    title: 'Ledoit–Wolf, Stocks 452',
    target: { speedUp: 1 },
    async run() {
      const panel = await stocks(452);
      const ours = await timeFit(
        10,
        { name: 'ledoit-wolf' },
        panel,
        ({ parameters }) => `intensity ${(parameters.intensity as number).toFixed(10)}`,
      );
      return { ...ours, peer: runPeer('scikit-learn', 'ledoit_wolf.py', panel.values) };
    },
  },
  {
    id: 'shrinkage/qis',
    title: 'QIS, Stocks 452',
    run: async () => timeFit(3, { name: 'qis' }, await stocks(452)),
  },
  {
    id: 'ewma/ewma',
    title: 'EWMA, Stocks 452',
    run: async () => timeFit(2, { name: 'ewma' }, await stocks(452)),
  },
];
