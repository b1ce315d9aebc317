// A correlation matrix R = BB′ by angles in (0, π): Bᵢⱼ = cos θᵢⱼ·Πₖ₍ⱼ sin θᵢₖ, and Bᵢᵢ takes what is left of the unit row.
import { cholesky, logDeterminant, solveRows } from '../../numerics/cholesky.js';
import { identity, rowView, toCorrelation, zeros, type Matrix } from '../../numerics/matrix.js';
import { minimize, type Minimum, type Objective } from '../../numerics/minimize.js';
import { multiply } from '../../numerics/product.js';
import { dot } from '../../numerics/vector.js';

/** Angles list the lower triangle without its diagonal, row by row. */
export function factorAt(angles: Float64Array, size: number): Matrix {
  const factor = zeros(size);
  for (let i = 0, k = 0; i < size; i++) {
    let rest = 1;
    for (let j = 0; j < i; j++, k++) {
      factor.data[i * size + j] = rest * Math.cos(angles[k]);
      rest *= Math.sin(angles[k]);
    }
    factor.data[i * size + i] = rest;
  }
  return factor;
}

export function anglesOf(factor: Matrix): Float64Array {
  const angles = new Float64Array((factor.cols * (factor.cols - 1)) / 2);
  for (let i = 1; i < factor.cols; i++) {
    const row = rowView(factor, i);
    let rest = row[i];
    for (let j = i - 1; j >= 0; j--) {
      angles[(i * (i - 1)) / 2 + j] = Math.atan2(rest, row[j]);
      rest = Math.hypot(rest, row[j]);
    }
  }
  return angles;
}

/** ½(log|R| + tr R⁻¹S) for the second moments S. Its slope by B is B′⁻¹(I − B⁻¹SB′⁻¹). */
export function angleObjective(moments: Matrix): Objective {
  const size = moments.cols;
  const unit = identity(size);
  return (angles, gradient) => {
    const factor = factorAt(angles, size);
    const upper = solveRows(factor, unit, 'lower');
    const excess = multiply(upper, multiply(moments, upper), { a: true });
    let trace = 0;
    for (let i = 0; i < size; i++) trace += excess.data[i * size + i]--;
    const downhill = multiply(upper, excess);
    for (let i = 1; i < size; i++) {
      const [row, pulls] = [rowView(factor, i), rowView(downhill, i)];
      let later = pulls[i] * row[i];
      let rest = row[i];
      for (let j = i - 1; j >= 0; j--) {
        // `rest` is the product of the sines up to θᵢⱼ, and row[j]/rest its cotangent.
        gradient[(i * (i - 1)) / 2 + j] = pulls[j] * rest - (later * row[j]) / rest;
        later += pulls[j] * row[j];
        rest = Math.sqrt(rest * rest + row[j] * row[j]);
      }
    }
    return (logDeterminant(factor) + trace) / 2;
  };
}

/** Maximises the Gaussian likelihood, from the correlation of the moments. */
export function fitAngles(moments: Matrix): Minimum {
  const size = moments.cols;
  const factor = cholesky(toCorrelation(moments));
  const start = anglesOf(factor);
  // An angle moves its row by the length of the row's remainder, which matters in proportion to the asset's precision.
  const upper = solveRows(factor, identity(size), 'lower');
  const scales: number[] = [];
  for (let i = 1; i < size; i++) {
    const precision = dot(rowView(upper, i), rowView(upper, i));
    for (let j = 0; j < i; j++) {
      const remainder = rowView(factor, i).subarray(j);
      scales.push(1 / Math.sqrt(precision * dot(remainder, remainder)));
    }
  }
  return minimize(angleObjective(moments), start, { scales, gradientTolerance: 1e-6, maxIterations: 2000 });
}
