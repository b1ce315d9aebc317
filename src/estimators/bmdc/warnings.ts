// When the filter's bands cannot be trusted.
import { field, joinTexts, say, type Text } from '../../core/advice.js';
import { warning, type Warning } from '../../core/errors.js';
import { rowLabel } from '../../core/panel.js';
import { range } from '../../numerics/vector.js';
import type { Sample } from '../contract/estimator.js';
import type { Prior } from './cloud.js';
import type { Paths } from './paths.js';
import { particlesNeeded } from './prior.js';

/** Below this many effective particles, the filter has all but lost the posterior's spread. */
export const COLLAPSED = 5;

export function collapseWarnings(effectiveSizes: number[], dates: Sample['dates'], { student }: Prior): Warning[] {
  const rows = range(effectiveSizes.length).filter((t) => effectiveSizes[t] < COLLAPSED);
  if (rows.length === 0) return [];
  const worst = rows.reduce((least, t) => (effectiveSizes[t] < effectiveSizes[least] ? t : least));
  const fall = `The effective sample size fell below ${COLLAPSED} on ${rows.length} of ${effectiveSizes.length} rows`;
  const advice = say`Raise ${field('model.particles')} or ${field('model.filters')}${student ? '' : say`, or set ${field('model.distribution', 'student')}`}.`;
  const message = say`${fall}, to ${effectiveSizes[worst].toFixed(1)} at ${rowLabel(dates, worst)}, so the bands may be too narrow. ${advice}`;
  return [warning('particle-collapse', message)];
}

/** Where a drift size is larger, the bands of simulated paths held the truth less often than their level says. */
const FAST_DRIFT = 0.0025;

/** The reasons, other than a collapse, for which the bands may miss the truth more often than their level says. */
export function bandWarnings({ method, particles, drift, covariance }: Prior, sizes: Paths['drift']): Warning[] {
  const reasons: Text[] = [];
  const needed = particlesNeeded(covariance.cols);
  const largest = Math.max(...Object.values(sizes).map(({ mean }) => mean[mean.length - 1]));
  if (method === 'printed')
    reasons.push(
      say`The printed filter gives all assets the same prior and does not learn the drift sizes. Set ${field('model.method', 'tempered')}.`,
    );
  else {
    if (particles < needed)
      reasons.push(say`For ${covariance.cols} assets, raise ${field('model.particles')} to at least ${needed}.`);
    if (largest > FAST_DRIFT)
      reasons.push(
        `The parameters may drift by ${largest.toPrecision(2)} a row, and bands lag behind so fast a drift.`,
      );
    if (largest > Math.max(FAST_DRIFT, drift / 2)) reasons.push(say`A larger ${field('model.drift')} widens them.`);
  }
  if (reasons.length === 0) return [];
  return [warning('unreliable-bands', joinTexts(['The parameters’ bands may miss the truth.', ...reasons]))];
}
