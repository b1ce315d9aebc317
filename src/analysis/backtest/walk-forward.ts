// A model that is fitted at one origin and then given row after row, while assets list.
import { createContext } from '../../core/context.js';
import type { Warning } from '../../core/errors.js';
import { countReturns, spansAt, type Panel } from '../../core/panel.js';
import { requireShape } from '../../estimators/catalogue.js';
import { fitUnjudged, type Choice } from '../../estimators/contract/fit.js';
import type { Model } from '../../estimators/contract/model.js';
import { constantColumns } from '../../estimators/contract/sample.js';
import { rowView, submatrix } from '../../numerics/matrix.js';
import { Random } from '../../numerics/random.js';
import { pick, presentIn, range } from '../../numerics/vector.js';
import type { BacktestOptions } from './options.js';
import { universeAt, type Listings } from './universe.js';

type Settings = Pick<BacktestOptions, 'window' | 'expanding' | 'mean' | 'seed'>;

/** The rows that a fit at this origin sees. It shares the panel's memory. */
export function windowAt(panel: Panel, origin: number, { window, expanding }: Settings): Panel {
  const { dates, values, spans } = panel;
  const from = expanding ? 0 : origin - window;
  return {
    ...panel,
    dates: dates?.slice(from, origin) ?? null,
    values: { ...values, rows: origin - from, data: values.data.subarray(from * values.cols, origin * values.cols) },
    spans: spans?.subarray(from * values.cols, origin * values.cols),
  };
}

/** The assets that never vary in a window, and so sit out until the next fit. If none varies, the fit refuses them. */
export function idleColumns({ values }: Panel): Set<number> {
  const constant = constantColumns(values);
  return new Set(constant.length < values.cols ? constant : []);
}

function keepColumns(panel: Panel, columns: number[]): Panel {
  const { assets, values, spans } = panel;
  const width = columns.length;
  if (width === values.cols) return panel;
  return {
    ...panel,
    assets: columns.map((j) => assets[j]),
    values: submatrix(values, range(values.rows), columns),
    spans:
      spans &&
      new Uint16Array(values.rows * width).map(
        (_, k) => spans[Math.floor(k / width) * values.cols + columns[k % width]],
      ),
  };
}

/** It has only the assets that have had a return, so one that lists later cannot touch an earlier forecast. */
export class WalkForward {
  private constructor(
    private readonly panel: Panel,
    private readonly listings: Listings,
    private readonly idle: Set<number>,
    public origin: number,
    public model: Model,
    /** The panel's columns of the model's assets, ascending. */
    public columns: number[],
  ) {}

  static async fit(
    choice: Choice,
    { panel, listings }: { panel: Panel; listings: Listings },
    origin: number,
    settings: Settings,
  ): Promise<{ walk: WalkForward; warnings: Warning[] }> {
    const window = windowAt(panel, origin, settings);
    const [counts, idle] = [countReturns(window.values), idleColumns(window)];
    const columns = range(counts.length).filter((j) => counts[j] > 0 && !idle.has(j));
    requireShape(choice, { rows: window.values.rows, assets: columns.length });
    // Every refit draws as a fit job with this seed would, so no model's numbers depend on its place or its rivals.
    const context = createContext(Random.fromSeed(settings.seed));
    const { model, warnings } = await fitUnjudged(choice, keepColumns(window, columns), settings.mean, context);
    const walk = new WalkForward(panel, listings, idle, origin, model, columns);
    // An asset may have been halted for all of the window.
    walk.admit(walk.universe());
    return { walk, warnings };
  }

  /** The columns that may be held from this origin. */
  universe(): number[] {
    return universeAt(this.listings, this.origin).filter((j) => !this.idle.has(j));
  }

  /** Takes in the row at the origin. */
  advance(): void {
    const row = rowView(this.panel.values, this.origin);
    const date = this.panel.dates?.[this.origin];
    const spans = spansAt(this.panel, this.origin++);
    if (this.columns.length < row.length) this.admit(presentIn(row));
    const { columns } = this;
    this.model.update(pick(row, columns), spans && Uint16Array.from(columns, (j) => spans[j]), { date });
  }

  private admit(columns: readonly number[]): void {
    const known = new Set(this.columns);
    const joining = columns.filter((j) => !known.has(j) && !this.idle.has(j));
    if (joining.length === 0) return;
    this.columns = [...this.columns, ...joining].sort((a, b) => a - b);
    this.model = this.model.withAssets(this.columns.map((j) => this.panel.assets[j]));
  }
}
