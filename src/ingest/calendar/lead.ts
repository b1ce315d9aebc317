// Whether one series is a row out of step with another, by their correlation across rows.
import { clamp } from '../../numerics/vector.js';

/** Markets that close hours apart follow each other with correlations up to about 0.5. */
const LEAST_CORRELATION = 0.55;
const LEAST_GAIN = 0.35;
const LEAST_SIGMAS = 4.5;

/** Returns cut back to twice their mean size, so that no single day makes a correlation. */
export function clipped(returns: Float64Array): Float64Array {
  let [total, count] = [0, 0];
  for (let t = 0; t < returns.length; t++) {
    if (Number.isNaN(returns[t])) continue;
    total += Math.abs(returns[t]);
    count++;
  }
  const limit = (2 * total) / count;
  const cut = new Float64Array(returns.length);
  for (let t = 0; t < cut.length; t++) cut[t] = clamp(returns[t], -limit, limit);
  return cut;
}

/** The correlation of a[t] with b[t + lag], and the number of such pairs. */
function correlationAt(a: Float64Array, b: Float64Array, lag: number): [number, number] {
  let [count, sumA, sumB, squaresA, squaresB, products] = [0, 0, 0, 0, 0, 0];
  for (let t = Math.max(0, -lag); t < a.length - Math.max(0, lag); t++) {
    const x = a[t];
    const y = b[t + lag];
    if (Number.isNaN(x + y)) continue;
    count++;
    sumA += x;
    sumB += y;
    squaresA += x * x;
    squaresB += y * y;
    products += x * y;
  }
  const covariance = products - (sumA * sumB) / count;
  return [covariance / Math.sqrt((squaresA - sumA ** 2 / count) * (squaresB - sumB ** 2 / count)), count];
}

/** 1 if `a` moves a row before `b`, −1 if a row after it, and else 0. Both are `clipped`. */
export function leadOver(a: Float64Array, b: Float64Array): number {
  const leads = (lag: number): boolean => {
    const [correlation, count] = correlationAt(a, b, lag);
    const size = Math.abs(correlation);
    return (
      size > LEAST_CORRELATION &&
      size * Math.sqrt(count) > LEAST_SIGMAS &&
      size > Math.abs(correlationAt(a, b, 0)[0]) + LEAST_GAIN
    );
  };
  return [1, -1].find(leads) ?? 0;
}
