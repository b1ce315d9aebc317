// One backtest of the league: a model on a panel, kept between runs.
import { backtestLocally, seriesNamed } from '../../harness/backtest.js';
import { backtestCost } from '../../src/analysis/backtest/plan.js';
import { CovariaError } from '../../src/core/errors.js';
import type { Panel } from '../../src/core/panel.js';
import type { ModelRequest } from '../../src/estimators/catalogue.js';
import { estimators } from '../../src/estimators/registry.js';
import { backtestSettingsSchema } from '../../src/jobs/backtest.js';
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

export interface Entrant {
  label: string;
  model: ModelRequest;
}

/** Every model with its defaults, and the variants of `dcc` that have names of their own. */
export const ENTRANTS: Entrant[] = [
  ...estimators.map(({ name }) => ({ label: name, model: { name } })),
  { label: 'dcc-nl', model: { name: 'dcc', target: 'qis', likelihood: 'composite' } },
  { label: 'dcc-nl-factor', model: { name: 'dcc', target: 'qis', factors: 1 } },
];

export interface Scored {
  logScore: number;
  gaussianLogScore: number;
  volatility: number;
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
    return backtestCost(backtestSettingsSchema.parse({ ...PROTOCOL, models: [model] }), { rows: ROWS, assets }).seconds;
  } catch (error) {
    if (error instanceof CovariaError) return 0;
    throw error;
  }
}

export async function play({ label, model }: Entrant, panel: Panel): Promise<Outcome> {
  const before = process.cpuUsage();
  try {
    const backtest = await backtestLocally({ ...PROTOCOL, models: [{ ...model, label }] }, panel);
    const { user, system } = process.cpuUsage(before);
    const [{ logScore, gaussianLogScore, minVariance, valueAtRisk, warnings }] = backtest.result.models;
    return {
      logScore: logScore ?? NaN,
      gaussianLogScore: gaussianLogScore ?? NaN,
      volatility: minVariance?.volatility ?? NaN,
      breachRate: valueAtRisk?.rate ?? NaN,
      seconds: (user + system) / 1e6,
      converged: !warnings.some(({ code }) => code === 'not-converged'),
      scores: Array.from(seriesNamed(backtest, `${label}.gaussianLogScore`)),
      returns: Array.from(seriesNamed(backtest, `${label}.minVariance.return`)),
    };
  } catch (error) {
    if (error instanceof CovariaError) return { error: error.message };
    throw error;
  }
}
