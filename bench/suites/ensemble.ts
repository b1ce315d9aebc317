import { backtestLocally } from '../../harness/backtest.js';
import { fitLocally } from '../../harness/fit.js';
import { panelOf } from '../../harness/simulate.js';
import type { Panel } from '../../src/core/panel.js';
import { buildMatrix, rowView } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { range } from '../../src/numerics/vector.js';
import { fastest, type BenchCase } from '../lib/case.js';
import { cut, dow, loadEvents, loadPanel, loadRaggedPanel, stocks, type PanelName } from '../lib/data.js';
import { PROTOCOL } from '../lib/league-run.js';
import { fitPanel, likelihood, timeFit } from '../lib/fit.js';
import { eventsOf } from '../../src/core/calendar/events.js';

/**
 * The best Gaussian log score and the least minimum-variance volatility among sample, ledoit-wolf, qis, ewma, iewma,
 * cm-iewma, composite dcc and dcc-nl, recorded from our own numpy versions of them.
 */
const BEST_BASELINES: [PanelName, string, number, number][] = [
  ['exrates', '23 exchange rates', 97.26, 0.2164],
  ['dji30ret', 'Dow 30', 89.33, 15.06],
  ['ff49_daily', '49 industries', 159.54, 11.56],
  ['ff100_daily', '100 portfolios', 360.94, 10.33],
];

const backtests = BEST_BASELINES.map(([file, title, score, volatility]): BenchCase => ({
  id: `auto/backtest-${file}`,
  title: `auto, 1,000 forecasts, ${title}`,
  async run() {
    const panel = cut(await loadPanel(file), { from: -2000 });
    const { seconds, value } = await fastest(1, () =>
      backtestLocally({ ...PROTOCOL, models: [{ name: 'auto' }] }, panel),
    );
    const [{ gaussianLogScore = NaN, minVariance, valueAtRisk }] = value.result.models;
    const gain = (gaussianLogScore - score) / panel.assets.length;
    const risk = (100 * (minVariance?.volatility ?? NaN)) / volatility;
    const breached = 100 * (valueAtRisk?.rate ?? NaN);
    const against = `log score ${gain >= 0 ? '+' : ''}${gain.toFixed(3)} an asset, volatility × ${risk.toFixed(3)}`;
    return {
      seconds,
      quality: `against the best of eight baselines: ${against}; VaR breached ${breached.toFixed(1)}%`,
    };
  },
}));

const fewSeries: BenchCase = {
  id: 'auto/backtest-ff5_daily',
  title: 'auto and five rivals, 763 forecasts, five factors',
  async run() {
    const panel = await loadPanel('ff5_daily');
    const models = ['auto', 'cm-iewma', 'iewma', 'ewma', 'dcc', 'ccc'].map((name) => ({ name }));
    const { seconds, value } = await fastest(1, () => backtestLocally({ ...PROTOCOL, window: 500, models }, panel));
    const [score, ...scores] = value.result.models.map(({ gaussianLogScore = NaN }) => gaussianLogScore);
    const [risk, ...risks] = value.result.models.map(({ minVariance }) => minVariance?.volatility ?? NaN);
    const [gain, ratio] = [(score - Math.max(...scores)) / panel.assets.length, risk / Math.min(...risks)];
    return {
      seconds,
      quality: `against the best: log score ${gain.toFixed(3)} an asset (target 0.01), volatility × ${ratio.toFixed(3)} (1.02)`,
    };
  },
};

const withCalendar: BenchCase = {
  id: 'auto/events',
  title: 'auto, the S&P members with their earnings reports',
  async run() {
    const [panel, events] = [await loadRaggedPanel('sp500_members'), await loadEvents('earnings')];
    const plain = await timeFit(3, { name: 'auto' }, panel);
    const told = await timeFit(3, { name: 'auto' }, panel, likelihood, { events: eventsOf(events) });
    return { ...told, quality: `${(told.seconds / plain.seconds).toFixed(2)} times as long as without (target 1.2)` };
  },
};

const rivals = ['iewma', 'cm-iewma', 'o-garch', 'go-garch', 'hyperspherical-garch'].map((name): BenchCase => ({
  id: `${name.endsWith('ewma') ? 'ewma' : 'garch'}/${name}`,
  title: `${name}, Dow 30`,
  run: async () => timeFit(3, { name }, await dow(30)),
}));

/** A market and twenty sectors. If `ragged`, a fifth of the assets list late, and 1% of the returns are missing. */
function widePanel(assets: number, ragged: boolean): Panel {
  const [rows, random] = [2520, Random.fromSeed(1)];
  const common = range(rows).map(() => random.normals(21));
  const betas = random.normals(assets).map((z) => 1 + 0.3 * z);
  return panelOf(
    buildMatrix(rows, assets, (t, j) => {
      if (ragged && (random.uniform() < 0.01 || (j % 5 === 0 && t < (7 * j) % (rows - 20)))) return NaN;
      return 0.01 * (betas[j] * common[t][20] + 0.5 * common[t][j % 20] + 1.5 * random.normal());
    }),
  );
}

function wideCase(name: string, assets: number, target: BenchCase['target'], ragged: boolean = false): BenchCase {
  return {
    id: `${name}/${ragged ? 'ragged' : 'wide'}${assets}`,
    title: `${name}, 2,520 rows × ${assets.toLocaleString('en')} simulated assets${ragged ? ' with gaps' : ''}`,
    target,
    async run() {
      const panel = widePanel(assets, ragged);
      const { seconds, value } = await fastest(1, () => fitPanel({ name }, panel, { form: 'volatility' }));
      return { seconds, quality: `${(value.save().length / 1e6).toFixed(1)} MB when saved` };
    },
  };
}

function updateCase(id: string, assets: number): BenchCase {
  return {
    id,
    title: `auto, one new row and its forecast, Stocks ${assets}`,
    async run() {
      const panel = await stocks(assets);
      const { model } = await fitLocally({ name: 'auto' }, cut(panel, { to: 1000 }));
      let t = 1000;
      const { seconds } = await fastest(200, () => (model.update(rowView(panel.values, t++)), model.forecast()));
      return { seconds, quality: `ν ${model.forecast().degreesOfFreedom?.toFixed(1)}` };
    },
  };
}

export const cases: BenchCase[] = [
  {
    id: 'auto/dow30',
    title: 'auto, Dow 30',
    target: { seconds: 0.4 },
    run: async () => timeFit(3, { name: 'auto' }, await dow(30)),
  },
  {
    id: 'auto/stocks300',
    title: 'auto, Stocks 300',
    target: { seconds: 2 },
    run: async () => timeFit(1, { name: 'auto' }, await stocks(300)),
  },
  {
    id: 'auto/stocks452',
    title: 'auto, Stocks 452',
    target: { seconds: 30, megabytes: 1000 },
    run: async () => timeFit(1, { name: 'auto' }, await stocks(452)),
  },
  updateCase('auto/update-30', 30),
  updateCase('auto/update', 100),
  wideCase('auto', 300, { seconds: 30 }),
  wideCase('auto', 1000, { seconds: 30 }),
  wideCase('auto', 5000, { seconds: 30 }),
  wideCase('dynamic-factor', 3000, { seconds: 10, megabytes: 600 }),
  wideCase('dynamic-factor', 3000, { seconds: 10, megabytes: 600 }, true),
  wideCase('dynamic-factor', 10_000, { seconds: 33, megabytes: 2000 }),
  withCalendar,
  ...backtests,
  fewSeries,
  ...rivals,
  {
    id: 'dcc/factor452',
    title: 'DCC-NL with one factor, Stocks 452',
    run: async () => timeFit(1, { name: 'dcc', target: 'qis', factors: 1 }, await stocks(452)),
  },
];
