import { backtestLocally } from '../../harness/backtest.js';
import { simulateDcc } from '../../harness/simulate.js';
import { localContext } from '../../src/core/context.js';
import { chooseModel, type ModelRequest } from '../../src/estimators/catalogue.js';
import { fitModel } from '../../src/estimators/contract/fit.js';
import { range } from '../../src/numerics/vector.js';
import { cut, loadPanel } from '../lib/data.js';
import type { Findings, Study } from '../lib/study.js';

const SAMPLES = 100;
const NAMES = ['penalized-cholesky', 'ewma', 'cholesky-garch', 'sparse-msv', 'graphical-dlm', 'dcc'];

async function breaches(): Promise<Findings> {
  const panel = cut(await loadPanel('ff49_daily'), { to: 1000, assets: 10 });
  const rows: Findings['rows'] = [];
  for (const distribution of ['normal', 'student']) {
    const models = NAMES.map((name): ModelRequest => ({ name, distribution }));
    const settings = {
      models,
      window: 250,
      expanding: true,
      refitEvery: 125,
      valueAtRisk: { level: 0.99, portfolio: 'equal-weights' as const },
    };
    const { result } = await backtestLocally(settings, panel);
    rows.push([distribution, ...result.models.map(({ valueAtRisk }) => valueAtRisk?.breaches ?? 'failed')]);
  }
  return { header: ['Breaches', ...NAMES.map((name) => `\`${name}\``)], rows };
}

async function warned(degreesOfFreedom?: number): Promise<number> {
  let count = 0;
  for (const seed of range(SAMPLES)) {
    const panel = simulateDcc({ rows: 1000, assets: 5, seed, degreesOfFreedom });
    const { model } = await fitModel(chooseModel({ name: 'ccc' }), panel, 'sample', localContext());
    count += Number(model.snapshot.fatTails !== undefined);
  }
  return count;
}

export const study: Study = {
  id: 'tails',
  title: 'Student-t tails',
  method: `Ten industries in equal weights, over 750 days from May 2019, refitted every 125: the 99% value at risk should be breached 7.5 times. The second table counts the warnings of \`ccc\` on ${SAMPLES} simulated panels of 5 assets × 1,000 rows.`,
  reading: 'A Student-t removes 2 to 5 breaches, and every model stays well above 7.5 through the crash of 2020.',
  async run() {
    const rows = [['`fat-tails`', await warned(), await warned(10), await warned(5)]];
    return [await breaches(), { header: ['Shocks', 'normal', 't(10)', 't(5)'], rows }];
  },
};
