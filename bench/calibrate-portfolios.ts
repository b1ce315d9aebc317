// Stated against realised risk of portfolios under limits, by backtests of `auto`. It runs the panels
// that are named, or all, and writes its table to the manual once it has every row.
import { backtestLocally, type BacktestSettings } from '../harness/backtest.js';
import { Random } from '../src/numerics/random.js';
import { mean, range, sum } from '../src/numerics/vector.js';
import { loadRaggedPanel } from './lib/data.js';
import { WARM_UPS } from './lib/league-calibration.js';
import { keep, markdownTable, recall, writeSection } from './lib/report.js';

const PANELS = ['dji30ret', 'ff49_daily', 'ff100_daily', 'ftse_members', 'sp500_members', 'russell_half'] as const;
const GROUPS = 5;

/** The benchmark, the groups and the score are drawn once, and know nothing of the returns. */
function mandates(assets: string[]): BacktestSettings['portfolio'][] {
  const random = Random.fromSeed(1);
  const byName = <Value>(values: ArrayLike<Value>): Record<string, Value> =>
    Object.fromEntries(assets.map((asset, j) => [asset, values[j]]));
  const [sizes, draws] = [random.normals(assets.length).map(Math.exp), random.normals(assets.length)];
  const score = byName(draws.map((draw) => draw - mean(draws)));
  const groups = byName(assets.map((_, j) => `G${j % GROUPS}`));
  const within = (most: number, active: boolean): { group: string; min: number; max: number; active: boolean }[] =>
    range(GROUPS).map((g) => ({ group: `G${g}`, min: -most, max: most, active }));
  const fund = { longOnly: true, benchmark: byName(sizes.map((size) => size / sum(sizes))), groups };
  return [
    {
      ...fund,
      limits: [...within(0.02, true), { weights: score, min: 0.5, active: true }],
      maxTurnover: 0.1,
      costs: 0.001,
      riskAversion: 1000,
    },
    { ...fund, limits: within(0.02, true), assets: assets.filter((_, j) => j % 3 === 0) },
    { budget: 0, maxGross: 2, groups, limits: [...within(0.02, false), { weights: score, min: 2 }] },
  ];
}

const cell = (bias: number, rate: number): string => {
  const mark = (text: string, met: boolean): string => (met ? text : `**${text}**`);
  return `${mark(bias.toFixed(2), bias >= 0.9 && bias <= 1.1)} (${mark((100 * rate).toFixed(1), rate >= 0.005 && rate <= 0.016)})`;
};

const named = process.argv.slice(2);
for (const name of PANELS.filter((panel) => named.length === 0 || named.includes(panel))) {
  const panel = await loadRaggedPanel(name);
  const cells: string[] = [];
  for (const portfolio of mandates(panel.assets)) {
    const settings = {
      models: [{ name: 'auto' }],
      window: WARM_UPS[name],
      refitEvery: 1e6,
      mean: 'zero' as const,
      portfolio,
    };
    const [{ minVariance, warnings }] = (await backtestLocally(settings, panel, { returns: 'log' })).result.models;
    const judged = minVariance?.active ?? minVariance;
    cells.push(cell(judged?.bias ?? NaN, judged?.valueAtRisk?.rate ?? NaN));
    for (const { code, message } of warnings) if (code === 'bounds-missed') console.error(`${name}: ${message}`);
  }
  keep(`limited/${name}`, [name, ...cells]);
  console.log(name, ...cells);
}
const rows = PANELS.map((name) => recall<string[]>(`limited/${name}`) ?? []);
if (rows.every(({ length }) => length > 0))
  writeSection('league.md', 'limited', markdownTable(['panel', 'tilted fund', 'tracker', 'neutral'], rows));
