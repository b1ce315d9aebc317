// What each part of `auto` earns: its daily Gaussian log score against that of the same filter with the part off.
import { panelOf, simulateNormal } from '../../harness/simulate.js';
import { dieboldMariano } from '../../src/analysis/comparison/diebold-mariano.js';
import { localContext } from '../../src/core/context.js';
import { spansAt, type Panel } from '../../src/core/panel.js';
import { fitUnjudged } from '../../src/estimators/contract/fit.js';
import type { Estimator } from '../../src/estimators/contract/estimator.js';
import { auto, DENSE_UP_TO } from '../../src/estimators/ensemble/auto.js';
import { filterEstimator } from '../../src/estimators/ensemble/estimator.js';
import { SETTINGS, type Settings } from '../../src/estimators/ensemble/settings.js';
import { ellipticalLogDensity } from '../../src/numerics/distributions.js';
import { buildMatrix, rowView } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { dot, mean, pick, presentIn, range, sum } from '../../src/numerics/vector.js';
import { cutRagged, loadEvents, loadRaggedPanel, type PanelName } from './data.js';
import { markdownTable } from './report.js';

/** The last so many rows of every `every`-th asset. The first `warmUp` are not scored. */
export const ABLATED: Partial<
  Record<PanelName | 'late' | 'constant', { rows: number; every: number; warmUp: number }>
> = {
  ff5_daily: { rows: 1263, every: 1, warmUp: 500 },
  exrates: { rows: 2000, every: 1, warmUp: 1000 },
  dji30ret: { rows: 2000, every: 1, warmUp: 1000 },
  ff49_daily: { rows: 2000, every: 1, warmUp: 1000 },
  ftse_members: { rows: 2000, every: 2, warmUp: 500 },
  sp500_members: { rows: 1259, every: 6, warmUp: 500 },
  russell_half: { rows: 252, every: 2, warmUp: 125 },
  late: { rows: 800, every: 1, warmUp: 400 },
  constant: { rows: 2000, every: 1, warmUp: 500 },
};

const { outliers, young, volatility, specific, multipliers } = SETTINGS;

/** Each is a change of settings that switches a part off. */
export const ABLATIONS: Record<string, Partial<Settings>> = {
  none: {},
  'no events': { events: null },
  'no multipliers m and r': { multipliers: null },
  'no learned power of them': { multipliers: { ...multipliers, powerMemory: null } },
  'no s and c': { optimised: null },
  'equal blend weights': { weights: null },
  'a fixed volatility mix': { volatility: { ...volatility, step: 0 } },
  'no leverage': { leverage: null },
  'no seasons': { specific: { ...specific, seasons: false } },
  'no ties': { ties: null },
  'no clipping': { outliers: { ...outliers, clip: 1e9 } },
  'lone spikes kept': { outliers: { ...outliers, spike: null } },
  'no restart after a break': { outliers: { ...outliers, break: null } },
  'young: no peers’ variance': { young: { ...young, variance: 1e-9 } },
  'young: no peers’ correlation': { young: { ...young, correlation: null } },
  'young: specific variance unbounded': { young: { ...young, bounded: false } },
};

export interface Ablated {
  /** Each day's score, an asset. */
  scores: number[];
  /** Of the minimum-variance portfolio: realised over stated volatility. */
  bias: number;
}

/** Two assets in five list late, one after another from the end of the warm-up. */
function listLate(panel: Panel, warmUp: number): Panel {
  const { rows, cols, data } = panel.values;
  const isListed = (t: number, j: number): boolean => j % 5 > 1 || t >= warmUp + ((rows - warmUp - 100) * j) / cols;
  return { ...panel, values: buildMatrix(rows, cols, (t, j) => (isListed(t, j) ? data[t * cols + j] : NaN)) };
}

/** `constant` is simulated: eight normal assets with a constant covariance, on which every moving part is a cost. */
export async function loadAblated(name: keyof typeof ABLATED): Promise<Panel> {
  const { rows, every, warmUp } = ABLATED[name] as { rows: number; every: number; warmUp: number };
  if (name === 'late') return listLate(cutRagged(await loadRaggedPanel('dji30ret'), -rows), warmUp);
  if (name === 'constant')
    return panelOf(
      simulateNormal(
        rows,
        buildMatrix(8, 8, (i, j) => (i === j ? 1 : 0.5)),
        Random.fromSeed(1),
      ),
    );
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
    const columns = presentIn(row).filter(
      (j) => (spans?.[j] ?? 1) === 1 && (model.snapshot.observations?.[j] ?? 0) >= 20,
    );
    if (columns.length > row.length / 2) {
      const [{ sigma }, returns] = [model.forecast().subset(columns), pick(row, columns)];
      scores.push(
        ellipticalLogDensity(columns.length, sigma.logDeterminant(), sigma.squaredDistance(returns)) / columns.length,
      );
      const weights = sigma.solve(returns.map(() => 1));
      squares.push(dot(weights, returns) ** 2 / sum(weights));
    }
    model.update(row, spans, { date: panel.dates?.[t] });
  }
  return { scores, bias: Math.sqrt(mean(squares)) };
}

/** In thousandths, with its t statistic. */
function cell(changed: Ablated, whole: Ablated): string {
  const change = 1000 * (mean(changed.scores) - mean(whole.scores));
  if (Math.abs(change) < 0.05) return '0';
  const { statistic } = dieboldMariano(Float64Array.from(changed.scores), Float64Array.from(whole.scores), {
    horizon: 1,
  });
  const text = `${change.toFixed(1)} (${Math.abs(statistic).toFixed(1)})`;
  return Math.abs(statistic) > 2 ? `**${text}**` : text;
}

export function ablationSection(resultOf: (panel: string, part: string) => Ablated | undefined): string[] {
  const panels = Object.keys(ABLATED).filter((panel) => Object.keys(ABLATIONS).every((part) => resultOf(panel, part)));
  if (panels.length === 0) return [];
  const rows = Object.keys(ABLATIONS).map((part) => {
    const results = panels.map((panel) => [resultOf(panel, part), resultOf(panel, 'none')] as Ablated[]);
    const cells = results.map(([changed, whole]) => (part === 'none' ? '' : cell(changed, whole)));
    return [part, ...cells, mean(results.map(([changed]) => changed.bias)).toFixed(2)];
  });
  return [markdownTable(['change', ...panels, 'min-variance bias'], rows)];
}
