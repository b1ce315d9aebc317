// Step 1 of Poignard and Asai (2022): a penalised VAR(m) of the centred log squares, with one λ chosen by hv-block
// cross-validation.
import { stageOf, type Context, type Task } from '../../core/context.js';
import { cholesky, solveRows } from '../../numerics/cholesky.js';
import { holdOutBlock } from '../../numerics/folds.js';
import { geometricGrid, LassoPath, type Moments } from '../../numerics/lasso.js';
import { diagonal, fromRows, rowView, submatrix, zeros, type Matrix } from '../../numerics/matrix.js';
import { gram, multiply } from '../../numerics/product.js';
import { mean, range, sum } from '../../numerics/vector.js';
import { withWorkspace, type Workspace } from '../../numerics/workspace.js';
import { bestLambda, type TuningCurve } from '../shared/tuning.js';

export interface VarSettings {
  lags: number;
  penalty: 'none' | 'lasso' | 'adaptive-lasso' | 'scad' | 'mcp';
  concavity?: number;
  adaptivePower: number;
  lambda?: number;
  folds: number;
}

export interface SparseVar {
  /** [Ψ₁ … Ψₘ] */
  coefficients: Matrix;
  /** x̂ₜ for the rows after the first m. */
  fitted: Matrix;
  lambda?: number;
  tuning?: TuningCurve;
  converged: boolean;
}

interface Search {
  series: Matrix;
  settings: VarSettings;
  lambdas: number[];
  /** A curve ends where an equation has more coefficients than this. */
  mostCoefficients: number;
}

/** The paper's a and b. */
export const CONCAVITY = { scad: 3.5, mcp: 3 } as const;
const GRID = { points: 80, range: 1e-4 };
/** The curve must go on for this many points after its best one. */
const MARGIN = 3;

/** Rows (xₜ₋₁, …, xₜ₋ₘ, xₜ). */
function stackLags(series: Matrix, lags: number): Matrix {
  const { rows, cols } = series;
  const stacked = zeros(rows - lags, cols * (lags + 1));
  for (let t = lags; t < rows; t++)
    for (let k = 0; k <= lags; k++)
      stacked.data.set(rowView(series, k < lags ? t - k - 1 : t), (t - lags) * stacked.cols + k * cols);
  return stacked;
}

/** Every equation by least squares, with a ridge that is this share of the mean variance. */
function ridgeCoefficients(moments: Matrix, predictors: number, share: number): Matrix {
  const columns = range(predictors);
  const normal = submatrix(moments, columns, columns);
  const ridge = share * mean(diagonal(normal)) + 1e-12;
  for (const j of columns) normal.data[j * (predictors + 1)] += ridge;
  return solveRows(cholesky(normal), submatrix(moments, range(moments.cols).slice(predictors), columns), 'both');
}

/** Returns a function that begins one asset's equation. All share one solver, so only the latest is alive. */
function equations(
  space: Workspace,
  moments: Moments,
  rows: number,
  settings: VarSettings,
): (asset: number) => LassoPath {
  const { lags, penalty: name, adaptivePower } = settings;
  const predictors = (moments.train.cols / (lags + 1)) * lags;
  // The ridge fades as rows outnumber predictors, and keeps the pilot estimate defined when they do not.
  const pilot = name === 'adaptive-lasso' ? ridgeCoefficients(moments.train, predictors, predictors / rows) : undefined;
  const concave = name === 'scad' || name === 'mcp';
  const path = new LassoPath(
    space,
    moments,
    concave ? { name, concavity: settings.concavity ?? CONCAVITY[name] } : undefined,
  );
  return (asset) => {
    path.start(
      predictors + asset,
      predictors,
      pilot && rowView(pilot, asset).map((value) => Math.max(Math.abs(value), 1e-12) ** -adaptivePower),
    );
    return path;
  };
}

/** One block's held-out mean squared error at each λ, as far down the grid as the equations stay sparse. */
export const scoreBlock: Task<number, number[], Search> = {
  name: 'sparse-msv/block',
  run(block: number, { series, settings, lambdas, mostCoefficients }: Search, context: Context): number[] {
    const fold = holdOutBlock(stackLags(series, settings.lags), block, settings.folds, settings.lags);
    return withWorkspace((space) => {
      const begin = equations(space, fold, fold.trainRows, settings);
      const errors = lambdas.map(() => 0);
      for (let asset = 0; asset < series.cols; asset++) {
        const path = begin(asset);
        for (let k = 0; k < errors.length; k++) {
          path.solve(lambdas[k]);
          errors[k] += path.testError() / series.cols;
          if (path.degreesOfFreedom() > mostCoefficients) errors.length = k + 1;
        }
        context.progress((asset + 1) / series.cols);
      }
      return errors;
    });
  },
};

/** Dense equations are costly and rarely best, so the search reaches them only while the error is still falling. */
async function tune(series: Matrix, settings: VarSettings, largest: number, context: Context): Promise<TuningCurve> {
  const lambdas = geometricGrid(largest, GRID.range * largest, GRID.points);
  for (let mostCoefficients = Math.max(50, series.rows / 10), done = 0; ; mostCoefficients *= 3, done = 1) {
    const curves = await context.map(
      scoreBlock,
      range(settings.folds),
      { series, settings, lambdas, mostCoefficients },
      [done, 1],
    );
    const length = Math.min(...curves.map((curve) => curve.length));
    const scores = range(length).map((k) => sum(curves.map((curve) => curve[k])) / curves.length);
    const tuning = { lambdas: lambdas.slice(0, length), scores, criterion: 'hv-block' };
    if (length === lambdas.length || lambdas.indexOf(bestLambda(tuning)) + MARGIN < length) return tuning;
  }
}

export async function fitSparseVar(series: Matrix, settings: VarSettings, context: Context): Promise<SparseVar> {
  const stacked = stackLags(series, settings.lags);
  const moments = gram(stacked, 1 / stacked.rows);
  const predictors = series.cols * settings.lags;
  const assets = range(series.cols);
  const withFitted = (coefficients: Matrix): Pick<SparseVar, 'coefficients' | 'fitted'> => ({
    coefficients,
    fitted: multiply(submatrix(stacked, range(stacked.rows), range(predictors)), coefficients, { b: true }),
  });
  if (settings.penalty === 'none')
    return { ...withFitted(ridgeCoefficients(moments, predictors, 1e-12)), converged: true };

  const eachEquation = <Result>(work: (path: LassoPath) => Result): Result[] =>
    withWorkspace((space) => {
      const begin = equations(space, { train: moments }, stacked.rows, settings);
      return assets.map((asset) => work(begin(asset)));
    });
  const largest = (): number => Math.max(1e-100, ...eachEquation((path) => path.largestLambda));
  const tuning =
    settings.lambda === undefined ? await tune(series, settings, largest(), stageOf(context, [0.05, 0.9])) : undefined;
  const lambda = tuning ? bestLambda(tuning) : (settings.lambda ?? 0);
  const fits = eachEquation((path) => ({ converged: path.solve(lambda), row: path.coefficients() }));
  return {
    ...withFitted(fromRows(fits.map((fit) => fit.row))),
    lambda,
    tuning,
    converged: fits.every((fit) => fit.converged),
  };
}
