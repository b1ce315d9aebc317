// The market's skew, measured by A = E[z|z|]: the upside less the downside semivariance of its standardised return z.
import { scaleMoments } from '../../numerics/skew-student.js';
import { clamp } from '../../numerics/vector.js';
import { decayOf } from './averages.js';
import type { On } from './settings.js';

export interface Skew {
  /** Decayed sums of 1, z, |z| and z|z|. */
  mass: number;
  total: number;
  size: number;
  signed: number;
  /** The same of z times the relative change in the market's variance that followed it. */
  response: number;
  /** The last z, and the volatility that was forecast for it. */
  shock: number;
  volatility: number;
}

const [LARGEST_SHOCK, LARGEST_THETA] = [5, 0.8];
/** E|z| of a normal. */
const MEAN_SIZE = Math.sqrt(2 / Math.PI);

export const startSkew = (): Skew => ({ mass: 0, total: 0, size: 0, signed: 0, response: 0, shock: 0, volatility: 0 });

export function absorbShock(skew: Skew, shock: number, volatility: number, { memory }: On<'skew'>): void {
  const [decay, z] = [decayOf(memory), clamp(shock, -LARGEST_SHOCK, LARGEST_SHOCK)];
  const change = skew.volatility > 0 ? clamp((volatility / skew.volatility) ** 2 - 1, -0.5, 2) : 0;
  skew.mass = decay * skew.mass + 1;
  skew.total = decay * skew.total + z;
  skew.size = decay * skew.size + Math.abs(z);
  skew.signed = decay * skew.signed + z * Math.abs(z);
  skew.response = decay * skew.response + skew.shock * change;
  Object.assign(skew, { shock: z, volatility });
}

/** θ of the skewed t, for the sum of so many rows. */
export function skewOf(skew: Skew, count: number, nu: number, settings: On<'skew'> | null): number {
  const { mass, total, size, signed, response } = skew;
  if (!settings || mass === 0) return 0;
  const rows = mass + settings.priorRows;
  // A mean of m adds 2m·E|z|, which is no skew. Noise alone gives the decayed sum a square of about half its mass.
  const centred = signed - (2 * total * size) / mass;
  const own = (centred / rows) * Math.max(0, 1 - mass / (2 * centred ** 2));
  // Where falls raise later variances, a sum has the further third moment 3Σ(h − l)E[zₜσ²ₜ₊ₗ]. A is E|z|/3 of a skewness.
  let pairs = 0;
  for (let lag = 1; lag < count; lag++) pairs += (count - lag) * settings.persistence ** (lag - 1);
  const asymmetry = own / Math.sqrt(count) + (MEAN_SIZE * settings.gain * (response / rows) * pairs) / count ** 1.5;
  // To first order, the skewed t has A = 2θ·sd(S)·E|z|.
  return clamp(asymmetry / (2 * MEAN_SIZE * scaleMoments(nu).deviation), -LARGEST_THETA, LARGEST_THETA);
}
