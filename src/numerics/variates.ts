// Draws that Gibbs samplers need, beyond those of `Random`.
import type { Random } from './random.js';

/**
 * The generalised inverse Gaussian, of density ∝ x^(order − 1) exp(−(χ/x + ψx)/2) for χ, ψ > 0.
 * log x is log-concave, so a flat top with two tangents bounds its density.
 */
export function generalisedInverseGaussian(random: Random, order: number, chi: number, psi: number): number {
  const root = Math.sqrt(order * order + chi * psi);
  const mode = order >= 0 ? (order + root) / psi : chi / (root - order);
  if (!(chi > 0 && psi > 0 && mode > 0 && mode < Infinity))
    throw new RangeError(`No generalised inverse Gaussian has order ${order}, χ ${chi} and ψ ${psi}.`);
  const [falling, rising] = [chi / mode / 2, (psi * mode) / 2];
  // In u = log(x/mode), with a maximum of 0 at 0.
  const height = (u: number): number => order * u - falling * Math.expm1(-u) - rising * Math.expm1(u);
  const [left, right] = [-1, 1].map((side) => {
    let edge = side * Math.min(1, 1.2 / Math.sqrt(root));
    while (height(edge) > -0.5) edge *= 2;
    const slope = order + falling * Math.exp(-edge) - rising * Math.exp(edge);
    return { edge, slope, area: Math.exp(height(edge)) / Math.abs(slope) };
  });
  const width = right.edge - left.edge;
  for (;;) {
    const place = random.uniform() * (width + left.area + right.area);
    let u = left.edge + place;
    let bound = 0;
    if (place > width) {
      const { edge, slope } = place < width + left.area ? left : right;
      const drop = Math.log(random.uniform());
      u = edge + drop / slope;
      bound = height(edge) + drop;
    }
    if (Math.log(random.uniform()) < height(u) - bound) return mode * Math.exp(u);
  }
}

/** A normal given that it is positive. A tail is drawn by Robert's (1995) exponential rejection. */
export function positiveNormal(random: Random, mean: number, deviation: number): number {
  const cut = -mean / deviation;
  if (!Number.isFinite(cut)) throw new RangeError(`No normal has mean ${mean} and deviation ${deviation}.`);
  const rate = (cut + Math.sqrt(cut * cut + 4)) / 2;
  for (;;) {
    const excess = cut < 0 ? random.normal() - cut : -Math.log(random.uniform()) / rate;
    if (cut < 0 ? excess > 0 : -2 * Math.log(random.uniform()) > (cut + excess - rate) ** 2) return deviation * excess;
  }
}
