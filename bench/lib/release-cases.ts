// Calls that every release's library takes, so that two releases can be timed on the same work.
import { inlineData } from '../../harness/simulate.js';
import type { Panel } from '../../src/core/panel.js';
import type * as Covaria from '../../src/index.js';
import { writePanel } from '../../src/ingest/write.js';
import { dow, stocks } from './data.js';

export type Library = typeof Covaria;

/** Does what is not timed, and gives the call that is. */
type Prepare = (library: Library) => Promise<() => unknown>;

async function datasetOf(library: Library, panel: Panel): Promise<Covaria.Dataset> {
  return library.readDataset(writePanel(panel, 'csv'), { kind: 'returns' });
}

const fitting =
  (model: Covaria.ModelRequest, load: () => Promise<Panel>): Prepare =>
  async (library) => {
    const dataset = await datasetOf(library, await load());
    return () => library.fit(dataset, { model });
  };

const asking =
  (ask: (model: Covaria.FittedModel, weights: Record<string, number>) => unknown): Prepare =>
  async (library) => {
    const panel = await stocks(100);
    const model = await library.fit(await datasetOf(library, panel));
    const weights = Object.fromEntries(panel.assets.map((asset) => [asset, 0.01]));
    return () => {
      for (let k = 0; k < 200; k++) ask(model, weights);
    };
  };

export const RELEASE_CASES: Record<string, Prepare> = {
  'ledoit-wolf/stocks452': fitting({ name: 'ledoit-wolf' }, () => stocks(452)),
  'ledoit-wolf/stocks452-inline': async (library) => {
    const data = inlineData(await stocks(452));
    return () => library.fit(data, { model: { name: 'ledoit-wolf' } });
  },
  'ewma/stocks100': fitting({ name: 'ewma' }, () => stocks(100)),
  'dcc/dow30': fitting({ name: 'dcc' }, () => dow(30)),
  'bekk/diagonal10': fitting({ name: 'bekk', form: 'diagonal' }, () => dow(10)),
  'auto/dow30': fitting({ name: 'auto' }, () => dow(30)),
  'auto/stocks300': fitting({ name: 'auto' }, () => stocks(300)),
  'auto/stocks452': fitting({ name: 'auto' }, () => stocks(452)),
  'graphical-lasso/stocks100': fitting({ name: 'graphical-lasso' }, () => stocks(100)),
  'backtest/dow10': async (library) => {
    const dataset = await datasetOf(library, await dow(10));
    return () => library.backtest(dataset, { models: [{ name: 'auto' }, { name: 'dcc' }], window: 1000 });
  },
  'risk/stocks100': asking((model, weights) => model.risk({ weights })),
  'portfolio/stocks100': asking((model) => model.portfolio({ longOnly: true, maxWeight: 0.05 })),
  'update/stocks100': asking((model, weights) =>
    model.observe({ values: [Object.values(weights).map((weight, j) => weight * Math.sin(j * model.status.version))] }),
  ),
};
