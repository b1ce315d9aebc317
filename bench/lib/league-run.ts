// One backtest of the league: a model on a panel, kept between runs.
import { backtestLocally, seriesNamed } from '../../harness/backtest.js';
import { settleOptions } from '../../src/analysis/backtest/options.js';
import { backtestCost } from '../../src/analysis/backtest/plan.js';
import { CovariaError } from '../../src/core/errors.js';
import type { Panel } from '../../src/core/panel.js';
import type { ModelRequest } from '../../src/estimators/catalogue.js';
import { estimators } from '../../src/estimators/registry.js';
import { backtestSettingsSchema } from '../../src/jobs/backtest.js';
import { mean } from '../../src/numerics/vector.js';
import { cut, loadPanel, type PanelName } from './data.js';

export const PROTOCOL = { window: 1000, refitEvery: 125, mean: 'zero', periodsPerYear: 252 } as const;
const ROWS = 2000;

export interface Ground {
  id: string;
  title: string;
  file: PanelName;
  assets: number;
}

export const GROUNDS: Ground[] = [
  { id: 'dow5', title: 'Five Dow stocks', file: 'dji30ret', assets: 5 },
  { id: 'rates23', title: '23 euro exchange rates', file: 'exrates', assets: 23 },
  { id: 'dow30', title: '30 Dow stocks', file: 'dji30ret', assets: 30 },
  { id: 'industries49', title: '49 industry portfolios', file: 'ff49_daily', assets: 49 },
  { id: 'portfolios100', title: '100 size and value portfolios', file: 'ff100_daily', assets: 100 },
];

export interface RaggedGround {
  id: 'ftse_members' | 'sp500_members' | 'russell_half';
  /** Recorded for the numpy baseline that docs/league.md describes. */
  baseline: [score: string, volatility: string, bias: string];
}

export const RAGGED_GROUNDS: RaggedGround[] = [
  { id: 'ftse_members', baseline: ['2.8273', '12.62', '1.03'] },
  { id: 'sp500_members', baseline: ['3.0969', '8.53', '1.00'] },
  { id: 'russell_half', baseline: ['2.4285', '5.69', '1.00'] },
];

export interface Entrant {
  label: string;
  model: ModelRequest;
}

/** Every model with its defaults, and the variants that have names of their own. */
export const ENTRANTS: Entrant[] = [
  ...estimators.map(({ name }) => ({ label: name, model: { name } })),
  { label: 'graphical-dlm-full', model: { name: 'graphical-dlm', graph: 'full' } },
  { label: 'dcc-nl', model: { name: 'dcc', target: 'qis', likelihood: 'composite' } },
  { label: 'dcc-nl-factor', model: { name: 'dcc', target: 'qis', factors: 1 } },
];

export interface Scored {
  logScore: number;
  gaussianLogScore: number;
  volatility: number;
  bias: number;
  breachRate: number;
  seconds: number;
  converged: boolean;
  /** Each day's Gaussian log score and minimum-variance return. */
  scores: number[];
  returns: number[];
}

export type Outcome = Scored | { error: string };

export async function loadGround({ file, assets }: Ground): Promise<Panel> {
  return cut(await loadPanel(file), { from: -ROWS, assets });
}

/** The service's own estimate of the backtest's CPU seconds, or zero if it would refuse the panel's shape. */
export function estimateSeconds({ model }: Entrant, { assets }: Ground): number {
  try {
    const options = settleOptions(backtestSettingsSchema.parse({ ...PROTOCOL, models: [model] }), ROWS);
    return backtestCost(options, { rows: ROWS, assets, books: 0 }).seconds;
  } catch (error) {
    if (error instanceof CovariaError) return 0;
    throw error;
  }
}

/** On a ragged panel a model is fitted once, to the warm-up, and a day's log scores are divided by its assets. */
export async function play({ label, model }: Entrant, panel: Panel, warmUp?: number): Promise<Outcome> {
  const protocol = warmUp ? { ...PROTOCOL, window: warmUp, refitEvery: panel.values.rows } : PROTOCOL;
  const before = process.cpuUsage();
  try {
    const backtest = await backtestLocally({ ...protocol, models: [{ ...model, label }] }, panel);
    const { user, system } = process.cpuUsage(before);
    const [{ minVariance, valueAtRisk, warnings }] = backtest.result.models;
    const assets = seriesNamed(backtest, 'assetsScored');
    const daily = (name: string): number[] =>
      Array.from(seriesNamed(backtest, `${label}.${name}`), (score, t) => score / (warmUp ? assets[t] : 1)).filter(
        Number.isFinite,
      );
    const scores = daily('gaussianLogScore');
    return {
      logScore: mean(daily('logScore')),
      gaussianLogScore: mean(scores),
      volatility: minVariance?.volatility ?? NaN,
      bias: minVariance?.bias ?? NaN,
      breachRate: valueAtRisk?.rate ?? NaN,
      seconds: (user + system) / 1e6,
      converged: !warnings.some(({ code }) => code === 'not-converged'),
      scores,
      returns: Array.from(seriesNamed(backtest, `${label}.minVariance.return`)),
    };
  } catch (error) {
    if (error instanceof CovariaError) return { error: error.message };
    throw error;
  }
}
