// Textbook formulas with ml-matrix, as right values for the figures that people size positions on.
import { inverse, Matrix } from 'ml-matrix';

export const total = (values: number[]) => values.reduce((sum, value) => sum + value, 0);
export const inner = (a: number[], b: number[]) => total(a.map((value, j) => value * b[j]));
export const quadratic = (covariance: number[][], weights: number[]) =>
  inner(
    weights,
    covariance.map((row) => inner(row, weights)),
  );

/** The sample moments of the sum of `periods` independent rows. */
export function moments(rows: number[][], periods = 1) {
  const means = new Matrix(rows).mean('column');
  const centred = new Matrix(rows).subRowVector(means);
  const covariance = centred
    .transpose()
    .mmul(centred)
    .mul(periods / (rows.length - 1))
    .to2DArray();
  return { means: means.map((mean) => periods * mean), covariance };
}

/** Σ⁻¹A′(AΣ⁻¹A′)⁻¹b: the least variance with Aw = b, where the weights also sum to one. */
export function leastVariance(covariance: number[][], ...constraints: [normal: number[], value: number][]) {
  const normals = new Matrix([covariance.map(() => 1), ...constraints.map(([normal]) => normal)]);
  const values = Matrix.columnVector([1, ...constraints.map(([, value]) => value)]);
  const directions = inverse(new Matrix(covariance)).mmul(normals.transpose());
  return directions
    .mmul(inverse(normals.mmul(directions)))
    .mmul(values)
    .to1DArray();
}

/** The standard normal's 90% point, from the tables. */
export const Z_90 = 1.2815515655446004;
