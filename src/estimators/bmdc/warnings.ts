// When the filter or its bands cannot be trusted.
import { field, joinTexts, say, type Text } from '../../core/advice.js';
import { warning, type Warning } from '../../core/errors.js';
import { rowLabel } from '../../core/panel.js';
import { column } from '../../numerics/matrix.js';
import { dot, logSumExp, range } from '../../numerics/vector.js';
import type { Sample } from '../contract/estimator.js';
import { DRIFT_OF, LARGEST_DRIFT, type Cloud, type Prior } from './cloud.js';
import type { BmdcState } from './mixture.js';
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
export function bandWarnings({ method, particles, covariance }: Prior, sizes: Paths['drift']): Warning[] {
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
  }
  if (reasons.length === 0) return [];
  return [warning('unreliable-bands', joinTexts(['The parameters’ bands may miss the truth.', ...reasons]))];
}

const NAMES = { a: 'a', b: 'b', c: 'C' } as const;
const SIZES = ['a', 'b', 'c'] as const;

/** A band that spans more than this factor gives no drift size. */
const WIDEST_BAND = 10;

export function vagueDriftWarnings({ method, drift }: Prior, sizes: Paths['drift'], rows: number): Warning[] {
  const vague = SIZES.flatMap((name) => {
    const [lower, upper] = [sizes[name].lower, sizes[name].upper].map((path) => path[path.length - 1]);
    return WIDEST_BAND * lower <= upper ? [`${NAMES[name]} (${lower.toPrecision(2)} to ${upper.toPrecision(2)})`] : [];
  });
  if (method === 'printed' || drift === 0 || vague.length === 0) return [];
  const message = `These ${rows} rows do not determine the drift of ${vague.join(', ')}. The mean of such a band is no estimate, and the truth can lie above it. This does not put the forecast in doubt.`;
  return [warning('vague-drift', message)];
}

function meanDrift({ particles, logWeights }: Cloud, slot: number): number {
  const total = logSumExp(logWeights);
  return dot(
    logWeights.map((logWeight) => Math.exp(logWeight - total)),
    column(particles, slot),
  );
}

/** A cloud that presses against the cap is reflected, so its mean stays some way below. */
const AT_CAP = 0.5;

/** Of the state as it stands, so that every later answer has it too. */
export function capWarnings({ prior, clouds }: BmdcState): Warning[] {
  const cap = prior.largestDrift ?? LARGEST_DRIFT;
  const capped = SIZES.filter((name) => clouds.some((cloud) => meanDrift(cloud, DRIFT_OF[name]) > AT_CAP * cap));
  if (capped.length === 0) return [];
  const advice = prior.student ? 'Use auto.' : say`Fit it with ${field('model.distribution', 'student')}, or use auto.`;
  const message = say`The drift of ${capped.map((name) => NAMES[name]).join(', ')} presses against its cap of ${cap.toPrecision(2)} a row, so bmdc has not converged: its parameters move too fast to be learned, and its forecast may be far out. ${advice}`;
  return [warning('drift-at-cap', message)];
}
