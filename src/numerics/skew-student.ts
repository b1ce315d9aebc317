// The noncentral t, centred and with covariance Σ:  x = g(S − ES)/sd(S) + S·y,  for y ~ N(0, Σ − gg′) and the Student-t's
// own scale S = √((ν − 2)/χ²). So g is the covariance of x with the standardised scale: where it is negative, wild days are
// falls. Every w′x has the same form, with the correlation θ = w′g/√(w′Σw), and θ = 0 is the Student-t.
import { ellipticalLogDensity, logGamma } from './distributions.js';
import { dot } from './vector.js';

/** Of S, whose mean square is one. */
export function scaleMoments(nu: number): { mean: number; deviation: number } {
  const mean = Math.sqrt(nu / 2 - 1) * Math.exp(logGamma((nu - 1) / 2) - logGamma(nu / 2));
  return { mean, deviation: Math.sqrt(1 - mean * mean) };
}

/** One series of unit variance as a mixture of normals, by the trapezoid rule in log S. Probabilities are right to 1e-7. */
export function skewStudentAsNormals(nu: number, theta: number): { weight: number; mean: number; deviation: number }[] {
  const rest = Math.sqrt(1 - theta * theta);
  const step = 0.6 / Math.hypot(Math.sqrt(2 * nu), Math.abs(theta) / (rest * scaleMoments(nu).deviation) + 2);
  const nodes: { scale: number; height: number }[] = [];
  // v = log S less its mode. The sinh spreads the nodes out in the long tail.
  for (let t = -Math.ceil(1.5 / step) * step; t < 6; t += step) {
    const v = 1.5 * Math.sinh(t / 1.5);
    const logHeight = -nu * (v + Math.expm1(-2 * v) / 2);
    if (logHeight + 2 * Math.max(v, 0) > -22)
      nodes.push({ scale: Math.exp(v), height: Math.exp(logHeight) * Math.cosh(t / 1.5) });
  }
  // With the rule's own moments of S, the mixture's mean and variance are exact.
  let [total, first, second] = [0, 0, 0];
  for (const { scale, height } of nodes) {
    total += height;
    first += height * scale;
    second += height * scale * scale;
  }
  const [centre, size] = [first / total, Math.sqrt(second / total)];
  const spread = Math.sqrt(size * size - centre * centre);
  return nodes.map(({ scale: s, height }) => ({
    weight: height / total,
    mean: (theta * (s - centre)) / spread,
    deviation: (rest * s) / size,
  }));
}

/** log ∫ tᵐ⁻¹ exp(ct − t²/2) dt, by the trapezoid rule in log t around the mode. */
function logTiltedIntegral(m: number, c: number): number {
  const mode = (c + Math.sqrt(c * c + 4 * m)) / 2;
  const step = 0.5 / Math.sqrt(mode * mode + m);
  const peak = m * Math.log(mode) + c * mode - (mode * mode) / 2;
  let total = 1;
  for (const stride of [step, -step])
    for (let u = stride, height = 1; height > 1e-12; u += stride) {
      const t = mode * Math.exp(u);
      total += height = Math.exp(m * u + (t - mode) * (c - (t + mode) / 2));
    }
  return peak + Math.log(total * step);
}

/** Products under Σ⁻¹ of a row x and of g. `gg` is below one. */
export interface SkewProducts {
  xx: number;
  xg: number;
  gg: number;
}

export function skewStudentLogDensity(
  size: number,
  logDeterminant: number,
  products: SkewProducts,
  nu: number,
): number {
  const { xx, xg, gg } = products;
  if (gg === 0) return ellipticalLogDensity(size, logDeterminant, xx, nu);
  const { mean, deviation } = scaleMoments(nu);
  // With u = x + g·ES/sd(S) and Ω = Σ − gg′, by Sherman and Morrison: u′Σ⁻¹g and u′Ω⁻¹u.
  const shift = mean / deviation;
  const along = xg + shift * gg;
  const distance = xx + shift * (xg + along) + (along * along) / (1 - gg);
  const tilt = along / ((1 - gg) * deviation * Math.sqrt(nu - 2 + distance));
  return (
    ellipticalLogDensity(size, logDeterminant + Math.log1p(-gg), distance, nu) -
    gg / (2 * (1 - gg) * deviation ** 2) +
    logTiltedIntegral(nu + size, tilt) -
    // The same integral at c = 0.
    (((nu + size) / 2 - 1) * Math.LN2 + logGamma((nu + size) / 2))
  );
}

/** Turns a draw of N(0, Σ) and one of S into a draw of x. `solved` is Σ⁻¹g. */
export function skewDraws(
  g: Float64Array,
  solved: Float64Array,
  nu: number,
): (normal: Float64Array, scale: number) => Float64Array {
  const { mean, deviation } = scaleMoments(nu);
  // Taking this multiple of gg′Σ⁻¹ from a draw leaves it with the covariance Σ − gg′.
  const share = 1 / (1 + Math.sqrt(1 - dot(g, solved)));
  return (normal, scale) => {
    const along = (scale - mean) / deviation - scale * share * dot(solved, normal);
    return normal.map((value, i) => scale * value + along * g[i]);
  };
}
