import type { Context } from '../../core/context.js';
import { codedError, listNames, type CovariaError, type Warning } from '../../core/errors.js';
import type { Panel, Shape } from '../../core/panel.js';
import { inverseFromCholesky } from '../../numerics/cholesky.js';
import { DenseCovariance } from '../../numerics/covariance.js';
import { LOG_TWO_PI } from '../../numerics/distributions.js';
import { rowView, scaleBothSides, submatrix } from '../../numerics/matrix.js';
import { gram } from '../../numerics/product.js';
import { dot, range } from '../../numerics/vector.js';
import { takesGaps, type Estimator, type Fit, type Sample } from './estimator.js';
import { followCalendar } from './calendar.js';
import { findDependence } from './dependence.js';
import { doubtsOf } from './doubts.js';
import { Model } from './model.js';
import { Residuals } from './residuals.js';
import { prepareSample, type MeanRule } from './sample.js';
import { asksStudent, estimateDegreesOfFreedom, findFatTails } from './tails.js';
import { LONGEST_HOLD, understatedRisk } from './understatement.js';

const MOST_SCREENED = 1000;
const POSTERIOR_DOUBTS = ['not-converged', 'intervals-not-converged', 'poor-mixing', 'unreliable-bands'];

/** An estimator with options that its schema has parsed. */
export interface Choice {
  estimator: Estimator;
  options: unknown;
}

export interface Fitted {
  model: Model;
  /** The name and every option, as resolved. */
  options: { name: string } & Record<string, unknown>;
  parameters: Record<string, unknown>;
  diagnostics: Fit<unknown, unknown>['diagnostics'];
  warnings: Warning[];
  /** In sample, with all constants, in the data's unit. It may run the whole filter again. */
  logLikelihood(): number;
  /** For a constant matrix: the rows' mean squared distance from their mean, tr(Σ⁻¹X′X)/T. */
  meanDistance(): number;
}

/** Why the model cannot take a panel of this shape, or null if it can. */
export function shapeFault({ estimator, options }: Choice, { rows, assets }: Shape): CovariaError | null {
  const needs = estimator.needs(assets, options);
  if (assets < (needs.assets ?? 1))
    return codedError('too-few-assets', `${estimator.name} needs at least ${needs.assets} assets, not ${assets}.`);
  if (rows >= needs.rows) return null;
  const detail = `${estimator.name} needs at least ${needs.rows} rows for ${assets} assets, but there are ${rows}.`;
  return codedError('too-few-rows', detail);
}

/** Among the assets without gaps. A wide model of factors is spared it, as it takes a matrix of all pairs. */
function screenDependence({ estimator, options }: Choice, sample: Sample): Warning[] {
  const { returns, divisor, observations } = sample;
  const whole = range(returns.cols).filter((j) => observations[j] === returns.rows);
  if (whole.length < 2 || (estimator.holdsFactors?.(returns.cols) && whole.length > MOST_SCREENED)) return [];
  const covariance =
    whole.length === returns.cols ? sample.covariance : gram(submatrix(returns, range(returns.rows), whole));
  const dependence = findDependence(covariance, divisor);
  if (!dependence) return [];
  const assets = dependence.columns.map((k) => sample.assets[whole[k]]);
  const relation = `Among ${listNames(assets)}, an asset is ${dependence.exact ? '' : 'nearly '}a combination of the others`;
  const condition = `the condition number is at least ${(1 / Math.max(dependence.unexplained, 1e-16)).toExponential(0)}`;
  if (dependence.exact && estimator.needs(sample.assets.length, options).fullRank) {
    const advice = 'Leave one of them out, or use a shrinkage model such as ledoit-wolf.';
    throw codedError('dependent-assets', `${relation} (${condition}), so ${estimator.name} has no answer. ${advice}`, {
      assets,
    });
  }
  const message = `${relation} (in the sample, ${condition}). Positions that hedge one with another are unreliable.`;
  return [{ code: 'dependent-assets', message, assets }];
}

function meanDistanceOf(model: Model, { covariance, scales, divisor, returns }: Sample): number {
  const precision = inverseFromCholesky((model.forecast().sigma as DenseCovariance).root);
  return (divisor * dot(precision.data, scaleBothSides(covariance, scales).data)) / returns.rows;
}

/** Sums the one-step log densities, in closed form for a constant normal: −½[T(n log 2π + log|Σ|) + tr(Σ⁻¹X′X)]. */
function replayLogLikelihood(model: Model, { values }: Panel, meanDistance: () => number): number {
  const { sigma, mean, degreesOfFreedom } = model.forecast();
  const { dynamic, predictive } = model.estimator;
  const centred = mean.every((value, i) => value === model.snapshot.centre[i]);
  if (!dynamic && !predictive && !degreesOfFreedom && centred && sigma instanceof DenseCovariance)
    return -0.5 * values.rows * (values.cols * LOG_TWO_PI + sigma.logDeterminant() + meanDistance());
  const replay = model.rewind();
  let total = 0;
  for (let t = 0; t < values.rows; t++) {
    total += replay.predictive().logDensity(rowView(values, t));
    replay.update(rowView(values, t));
  }
  return total;
}

/** Fits one estimator to a panel, complete unless it takes gaps, with the checks that every model shares. */
export async function fitModel(choice: Choice, panel: Panel, mean: MeanRule, context: Context): Promise<Fitted> {
  const fitted = await fitUnjudged(choice, panel, mean, context);
  const { values } = panel;
  const warnings = [...fitted.warnings, ...doubtsOf(fitted.model, range(values.cols))];
  const doubts = POSTERIOR_DOUBTS.filter((code) => warnings.some((own) => own.code === code));
  if (choice.estimator.drawCovariances && doubts.length > 0) fitted.model.snapshot.posteriorDoubts = doubts;
  if (choice.estimator.selfCalibrating || fitted.model.snapshot.observations?.some((count) => count < values.rows))
    return { ...fitted, warnings };
  const { seconds } = choice.estimator.cost({ rows: values.rows, assets: values.cols }, choice.options);
  const residuals = asksStudent(fitted.options) ? undefined : new Residuals(panel.assets, LONGEST_HOLD);
  warnings.push(...understatedRisk(fitted.model, values, seconds, residuals));
  const fatTails = residuals && findFatTails(fitted.model, residuals);
  if (fatTails) fitted.model.snapshot.fatTails = fatTails;
  return { ...fitted, warnings };
}

/** The same without the checks of its stated risk, which a backtest makes better, out of sample. */
export async function fitUnjudged(choice: Choice, panel: Panel, mean: MeanRule, context: Context): Promise<Fitted> {
  const [sample, finish] = prepareFit(choice, panel, mean);
  return finish(await choice.estimator.fit(sample, choice.options, context));
}

/** The same for an estimator that is `parameterFree`. */
export function fitAtOnce(choice: Choice, panel: Panel, mean: MeanRule, context: Context): Fitted {
  const [sample, finish] = prepareFit(choice, panel, mean);
  return finish(choice.estimator.fit(sample, choice.options, context) as Fit<unknown, unknown>);
}

function prepareFit(choice: Choice, panel: Panel, mean: MeanRule): [Sample, (fit: Fit<unknown, unknown>) => Fitted] {
  const { estimator, options } = choice;
  const { name, stateVersion } = estimator;
  const fault = shapeFault(choice, { rows: panel.values.rows, assets: panel.values.cols });
  if (fault) throw fault;
  const gaps = takesGaps(estimator);
  const { sample, centre } = prepareSample(panel, mean, estimator.scaling, gaps);
  const { scales, observations } = sample;
  const warnings = screenDependence(choice, sample);
  const { calendar, rows } = (estimator.takesEvents && followCalendar(panel)) || {};
  const confirmedIn = (t: number): number[] | undefined => panel.confirmed?.flatMap(([row, j]) => (row === t ? j : []));
  Object.assign(sample, { news: rows?.map((events, t) => ({ events, confirmed: confirmedIn(t) })) });
  const finish = (fit: Fit<unknown, unknown>): Fitted => {
    const snapshot = { name, stateVersion, state: fit.state, assets: panel.assets, centre, scales };
    const ownScales = estimator.scaling !== 'common' || undefined;
    const own = new Model(
      estimator,
      gaps ? { ...snapshot, observations: observations.slice(), ownScales, calendar } : snapshot,
    );
    const tails = estimator.addedTails &&
      asksStudent(options) && { degreesOfFreedom: estimateDegreesOfFreedom(own, panel.values) };
    const model = tails ? new Model(estimator, { ...own.snapshot, ...tails }) : own;
    // A model whose first forecast fails the exit gate is never handed out.
    model.forecast();
    warnings.push(...(fit.warnings ?? []));
    if (!fit.diagnostics.converged && !warnings.some(({ code }) => code === 'not-converged'))
      warnings.push({ code: 'not-converged', message: `${name} did not converge: treat its forecast with care.` });
    let distance: number | undefined;
    const meanDistance = (): number => (distance ??= meanDistanceOf(model, sample));
    return {
      model,
      meanDistance,
      options: { name, ...(options as object), ...fit.resolved },
      parameters: { ...fit.parameters, ...tails },
      diagnostics: fit.diagnostics,
      warnings,
      logLikelihood: () =>
        fit.logLikelihood === undefined || tails
          ? replayLogLikelihood(model, panel, meanDistance)
          : fit.logLikelihood - dot(Float64Array.from(observations), scales.map(Math.log)),
    };
  };
  return [sample, finish];
}
