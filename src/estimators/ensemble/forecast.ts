// The filter's forecast: the calibrated blend, then lags, events, ties and the skew.
import { dot, pick, range } from '../../numerics/vector.js';
import { withWorkspace } from '../../numerics/workspace.js';
import type { Occurrence } from '../contract/calendar.js';
import type { Prediction } from '../contract/estimator.js';
import type { Form } from './blend.js';
import { addSpecific, covariancesWith, replicate, scaleForm, stretch } from './edits.js';
import { carryOver, dueWith, raisesOf, totalOf, type Due, type Raises } from './events.js';
import type { StepsAhead } from './horizon.js';
import { withLags } from './lags.js';
import type { On } from './settings.js';
import { skewOf } from './skew.js';
import { assemble, type FilterState } from './state.js';
import { degreesOfFreedomOf } from './tails.js';
import { tiesInUse, trackingVariance } from './ties.js';

const MIMICS = 8;

/** Of all the steps together. */
function raisesOver(
  { events, settings }: FilterState,
  { first, last }: StepsAhead,
  ahead: readonly Occurrence[][],
): Raises {
  const within: Due[][] = [];
  let { carried } = events;
  for (let step = 1; step <= Math.min(last, ahead.length + 2); step++) {
    const due = dueWith(carried, ahead[step - 1]);
    if (step >= first) within.push(due);
    carried = carryOver(due);
  }
  return raisesOf(events, within.flat(), settings.events);
}

export function forecastAt(
  state: FilterState,
  horizon: number,
  cumulative: boolean,
  ahead: readonly Occurrence[][] = [],
): Prediction<Form> {
  const { settings, recent } = state;
  const steps = { first: cumulative ? 1 : horizon, last: horizon };
  const count = horizon - steps.first + 1;
  const raises = raisesOver(state, steps, ahead);
  const [market, rest] = [1 + totalOf(raises.market) / count, 1 + totalOf(raises.rest) / count];
  const { ordinary, portfolio, added } = withWorkspace(() => {
    const { calibrated, factors, active } = assemble(state, steps);
    const usual = factors.usualSpecific();
    const added = new Float64Array(active.length);
    for (const [i, sized] of raises.specific) added[i] = totalOf(sized) * usual[i];
    let ordinary = count * rest > 1 ? scaleForm(calibrated.form(), count * rest) : calibrated.form();
    if (count > 1 && settings.lags) {
      const assets = range(active.length).filter((i) => active[i]);
      ordinary = withLags(ordinary, recent, assets, factors.mimicking(MIMICS), count);
    }
    return { ordinary, portfolio: calibrated.portfolio.slice(), added };
  });
  const form = addSpecific(market === rest ? ordinary : stretch(ordinary, portfolio, market / rest), added);

  const ties = tiesInUse(state).map((tie) => {
    // Two classes of a share report as one, so a replica's event is its own only if its sources have none.
    const own = tie.sources.some((j) => added[j] > 0) ? 0 : added[tie.replica];
    return { ...tie, variance: count * rest * trackingVariance(tie, steps, settings.ties as On<'ties'>) + own };
  });
  const covariance = replicate(form, ties);
  const mean = new Float64Array(added.length);
  for (const { replica, sources, weights, offset } of ties)
    mean[replica] = count * offset + dot(weights, pick(mean, sources));

  const degreesOfFreedom = degreesOfFreedomOf(state.calibration.tails);
  const theta = skewOf(state.skew, count, degreesOfFreedom, settings.skew);
  if (theta === 0) return { covariance, mean, degreesOfFreedom };
  const along = covariancesWith(covariance, portfolio);
  const deviation = Math.sqrt(dot(along, portfolio));
  return { covariance, mean, degreesOfFreedom, skew: along.map((value) => (theta * value) / deviation || 0) };
}
