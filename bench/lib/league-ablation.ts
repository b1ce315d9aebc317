// What each part of `auto` earns: its daily Gaussian log score against that of the same filter with the part off.
import { dieboldMariano } from '../../src/analysis/comparison/diebold-mariano.js';
import { localContext } from '../../src/core/context.js';
import { spansAt, type Panel } from '../../src/core/panel.js';
import { fitUnjudged } from '../../src/estimators/contract/fit.js';
import type { Estimator } from '../../src/estimators/contract/estimator.js';
import { auto, DENSE_UP_TO } from '../../src/estimators/ensemble/auto.js';
import { filterEstimator } from '../../src/estimators/ensemble/estimator.js';
import { SETTINGS, type Settings } from '../../src/estimators/ensemble/settings.js';
import { ellipticalLogDensity } from '../../src/numerics/distributions.js';
import { rowView } from '../../src/numerics/matrix.js';
import { dot, mean, pick, presentIn, range, sum } from '../../src/numerics/vector.js';
import { cutRagged, loadEvents, loadRaggedPanel, type PanelName } from './data.js';
import { markdownTable } from './report.js';

/** The last so many rows of every `every`-th asset. The first `warmUp` are not scored. */
export const ABLATED: Partial<Record<PanelName, { rows: number; every: number; warmUp: number }>> = {
  ff5_daily: { rows: 1263, every: 1, warmUp: 500 },
  exrates: { rows: 2000, every: 1, warmUp: 1000 },
  dji30ret: { rows: 2000, every: 1, warmUp: 1000 },
  ff49_daily: { rows: 2000, every: 1, warmUp: 1000 },
  ftse_members: { rows: 2000, every: 2, warmUp: 500 },
  sp500_members: { rows: 1259, every: 6, warmUp: 500 },
  russell_half: { rows: 252, every: 2, warmUp: 125 },
};

const { outliers, young, volatility, specific, multipliers } = SETTINGS;

/** Each is a change of settings that switches a part off, or on again if it is off for new fits. */
export const ABLATIONS: Record<string, Partial<Settings>> = {
  all: {},
  'events': { events: null },
  'multipliers m and r': { multipliers: null },
  'their learned power': { multipliers: { ...multipliers, powerMemory: null } },
  's and c': { optimised: null },
  'learned blend weights': { weights: null },
  'learned volatility mix': { volatility: { ...volatility, step: 0 } },
  'leverage': { leverage: null },
  'seasons': { specific: { ...specific, seasons: false } },
  'ties': { ties: null },
  'clipping': { outliers: { ...outliers, clip: 1e9 } },
  'cutting a lone spike': { outliers: { ...outliers, spike: null } },
  'restarting after a break': { outliers: { ...outliers, break: null } },
  'peers’ variance': { young: { ...young, variance: 1e-9 } },
  'peers’ loadings': { young: { ...young, lesserLoadings: 0 } },
  'peers’ correlation': { young: { ...young, correlation: null } },
  'bounded': { young: { ...young, bounded: false } },
};

export interface Ablated {
  /** Each day's score, an asset. */
  scores: number[];
  /** Of the minimum-variance portfolio: realised over stated volatility. */
  bias: number;
}

export async function loadAblated(name: PanelName): Promise<Panel> {
  const { rows, every } = ABLATED[name] as { rows: number; every: number };
  const panel = cutRagged(await loadRaggedPanel(name), -rows, undefined, every);
  return name === 'sp500_members' ? { ...panel, events: await loadEvents('earnings') } : panel;
}

/** One pass. A return is scored if it covers one row, and its asset has had 20. */
export async function ablate(change: Partial<Settings>, panel: Panel, warmUp: number): Promise<Ablated> {
  const estimator = { ...auto, ...filterEstimator(DENSE_UP_TO, { ...SETTINGS, ...change }) } as Estimator;
  const first = cutRagged(panel, 0, warmUp);
  const { model } = await fitUnjudged({ estimator, options: {} }, first, 'zero', localContext());
  const [scores, squares]: number[][] = [[], []];
  for (const t of range(panel.values.rows).slice(warmUp)) {
    const [row, spans] = [rowView(panel.values, t), spansAt(panel, t)];
    const columns = presentIn(row).filter((j) => (spans?.[j] ?? 1) === 1 && (model.snapshot.observations?.[j] ?? 0) >= 20);
    if (columns.length > row.length / 2) {
      const [{ sigma }, returns] = [model.forecast().subset(columns), pick(row, columns)];
      scores.push(ellipticalLogDensity(columns.length, sigma.logDeterminant(), sigma.squaredDistance(returns)) / columns.length);
      const weights = sigma.solve(returns.map(() => 1));
      squares.push(dot(weights, returns) ** 2 / sum(weights));
    }
    model.update(row, spans, { date: panel.dates?.[t] });
  }
  return { scores, bias: Math.sqrt(mean(squares)) };
}

function cell(whole: Ablated, without: Ablated): string {
  const gain = 1000 * (mean(whole.scores) - mean(without.scores));
  if (Math.abs(gain) < 0.005) return '0';
  const { statistic } = dieboldMariano(Float64Array.from(whole.scores), Float64Array.from(without.scores), { horizon: 1 });
  const text = `${gain.toFixed(1)} (${statistic.toFixed(1)})`;
  return Math.abs(statistic) > 2 ? `**${text}**` : text;
}

export function ablationSection(resultOf: (panel: string, part: string) => Ablated | undefined): string[] {
  const panels = Object.keys(ABLATED).filter((panel) => Object.keys(ABLATIONS).every((part) => resultOf(panel, part)));
  if (panels.length === 0) return [];
  const rows = Object.keys(ABLATIONS).map((part) => {
    const results = panels.map((panel) => [resultOf(panel, 'all'), resultOf(panel, part)] as Ablated[]);
    const cells = results.map(([whole, without]) => (part === 'all' ? '' : cell(whole, without)));
    return [part === 'all' ? 'none' : part, ...cells, mean(results.map(([, without]) => without.bias)).toFixed(2)];
  });
  return [markdownTable(['part switched off', ...panels, 'min-variance bias'], rows)];
}
