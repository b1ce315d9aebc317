import type { z } from 'zod';
import type { Context, Task } from '../../core/context.js';
import type { Warning } from '../../core/errors.js';
import type { Shape } from '../../core/panel.js';
import type { Factors } from '../../numerics/covariance.js';
import type { Matrix } from '../../numerics/matrix.js';
import type { Occurrence } from './calendar.js';
import type { Random } from '../../numerics/random.js';
import type { Predictive } from './predictive.js';

/**
 * What an estimator fits. It is centred and scaled, and so is every row that it is later given. It is complete, unless
 * the estimator takes gaps: then NaN is a missing return, and an asset may have none at all.
 */
export interface Sample {
  readonly returns: Matrix;
  /** As in a `Panel`. */
  readonly spans?: Uint16Array;
  readonly assets: readonly string[];
  readonly dates: readonly string[] | null;
  /** For each row, if the estimator takes events. */
  readonly news?: readonly RowNews[];
  /** The number of returns that each asset has. */
  readonly observations: Int32Array;
  /** What was taken from each asset for every period, in the data's unit. */
  readonly centre: Float64Array;
  /** What each asset was divided by: use it to report parameters in the data's unit. */
  readonly scales: Float64Array;
  /** rows − 1 if the mean was estimated, else rows. */
  readonly divisor: number;
  /** X′X / divisor of a complete sample, made on first use. Shared: do not mutate it. */
  readonly covariance: Matrix;
}

/** What is known of a row beside its returns. */
export interface RowNews {
  events?: readonly Occurrence[];
  /** The columns whose returns are real, however wild. */
  confirmed?: readonly number[];
}

/** The distribution of one future row, in the sample's unit. */
export interface Prediction<Form = Matrix> {
  covariance: Form;
  /** Default zero. */
  mean?: Float64Array;
  /** Makes the default predictive density a Student-t with this covariance. Above 2. */
  degreesOfFreedom?: number;
  /** Skews that Student-t: g of numerics/skew-student.ts, with g′Σ⁻¹g below one. */
  skew?: Float64Array;
  /** Cov(this row, the sum of the earlier forecast rows), for a model whose mean is uncertain. */
  covarianceWithEarlier?: Matrix;
}

export interface Fit<Options, State> {
  /** After the last row. Plain data: objects, arrays, typed arrays, strings, numbers and booleans. */
  state: State;
  /** Of the scaled sample, with all constants. If left out, it is summed by running the filter again. */
  logLikelihood?: number;
  /** In the data's unit. Lists follow the order of the assets: never key an object by an asset's name. */
  parameters: Record<string, unknown>;
  diagnostics: { converged: boolean; [name: string]: unknown };
  warnings?: Warning[];
  /** The values chosen for options whose default depends on the data. */
  resolved?: Partial<Options>;
}

export interface Needs {
  /** The fewest rows that this many assets need. */
  rows: number;
  /** The fewest assets (default 1). */
  assets?: number;
  /** Whether an asset that is a combination of others must be refused. */
  fullRank: boolean;
}

export interface Cost {
  /** On one thread of a 2020s server core, all tasks included. */
  seconds: number;
  /** Peak working memory of one thread. */
  bytes: number;
}

/** One way to estimate a covariance. Centring, scaling, input checks and the exit gate happen around it, in `Model`. */
export interface Estimator<Options = unknown, State = unknown> {
  readonly name: string;
  readonly summary: string;
  /** A strict object without `name`. Every option has a description and bounds, and a default or is optional. */
  readonly options: z.ZodObject & z.ZodType<Options>;
  /** The JSON form of `Fit.parameters`. */
  readonly parameters: z.ZodObject;
  /** The JSON form of what `Fit.diagnostics` holds beside `converged`. A name has one form in all models. */
  readonly diagnostics?: Readonly<Record<string, z.ZodType>>;
  /**
   * `per-asset` divides each asset by its own standard deviation, and `common` all by one number. `decades` divides by
   * one number times the power of ten that brings the asset nearest the others: assets in one unit stay so.
   */
  readonly scaling: 'per-asset' | 'common' | 'decades';
  /** False if `update` leaves the state as it is. */
  readonly dynamic: boolean;
  /** Set if it learns from its own errors how much risk to state. Any other model is checked for understating it. */
  readonly selfCalibrating?: boolean;
  /** Set by `withTails`: its Student-t is estimated around the contract, after `fit`. */
  readonly addedTails?: boolean;
  /** Set if `fit` only runs its filter, at once and without tasks. A live model can then revise its fitted rows. */
  readonly parameterFree?: boolean;
  /** Set if it learns from scheduled events. Its fits of dated rows then keep a calendar. */
  readonly takesEvents?: boolean;
  /** Raise it when `State` changes, and read the older forms in `migrate`. */
  readonly stateVersion: number;
  migrate?(state: unknown, fromVersion: number): State;
  /** Where the method itself has changed: the earlier one, which goes on running the states that it made. */
  readonly predecessor?: Predecessor;
  /**
   * An estimator takes gaps if it has this. It gives a state for other assets: the one at each of these positions, or
   * for −1 a new one without history, which starts from the asset at `peers[i]` if that is not −1. It may take over
   * parts of the old state.
   */
  changeUniverse?(state: State, columns: readonly number[], peers?: readonly number[]): State;
  /** Every task that `fit` hands to `context.map`. */
  readonly tasks?: readonly Task[];
  /** Cheaper defaults for a backtest, which needs only forecasts. `sent` is unchecked, and what it holds prevails. */
  backtestDefaults?(sent: Readonly<Record<string, unknown>>): Partial<Options>;
  /** Whether reordering the assets only reorders the answer. */
  orderEquivariant(options: Options): boolean;
  needs(assets: number, options: Options): Needs;
  cost(shape: Shape, options: Options): Cost;
  fit(sample: Sample, options: Options, context: Context): Fit<Options, State> | Promise<Fit<Options, State>>;
  /** Takes in one row, in place, at a cost that does not grow with the history. `spans` come only with gaps. */
  update(state: State, row: Float64Array, spans?: Uint16Array, news?: RowNews): void;
  /** A separate state with the same fitted parameters, as it stood before the first row. */
  rewind(state: State): State;
  /** Steps 1, 2, … without end. It leaves the state as it is, and its caller leaves the steps as they are. */
  forecast(state: State): Iterable<Prediction<Matrix | Factors>>;
  /** One step or, if `cumulative`, the sum of the rows up to it. Needed where steps are factors or rows are correlated. `events` are those of each row ahead. */
  forecastAt?(
    state: State,
    horizon: number,
    cumulative: boolean,
    events?: readonly Occurrence[][],
  ): Prediction<Matrix | Factors>;
  /** A state that forecasts a book of these columns better, if there is one. It may share parts of this one. `exposures` are to every scaled series. */
  closerLook?(state: State, book: readonly number[], exposures: Float64Array): State | undefined;
  /** Whether its forecasts for so many assets are factors, not a matrix (default false). */
  holdsFactors?(assets: number): boolean;
  /** The next row's distribution, where that is not the normal or Student-t of the first step. */
  predictive?(state: State): Predictive;
  /** For a Bayesian model: posterior draws of the next row's covariance, without end. None if the state is too old. */
  drawCovariances?(state: State, random: Random): Iterable<Matrix>;
  /** Warnings that the state gives about these columns, given the next row's variances in the sample's unit. */
  doubts?(state: State, variances: Float64Array, assets: readonly string[], columns: readonly number[]): Warning[];
  /** The few small fields of `parameters` that updates move, as they stand now. */
  current?(state: State): Record<string, unknown>;
}

/** What it takes to run a stored state. It needs complete rows, and holds a matrix. */
export type Predecessor<State = unknown> = Pick<
  Estimator<unknown, State>,
  'stateVersion' | 'update' | 'rewind' | 'forecast' | 'current'
>;

export const takesGaps = (estimator: Estimator): boolean => estimator.changeUniverse !== undefined;
