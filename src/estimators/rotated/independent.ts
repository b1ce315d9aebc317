// Independent component analysis for fat-tailed sources: the rotation R of white rows x that minimises the mean of
// Σₖ √(1 + yₖ²) for y = Rx, which is the likelihood of independent hyperbolic components.
import { inverse } from '../../numerics/cholesky.js';
import { combine, identity, transpose, zeros, type Matrix } from '../../numerics/matrix.js';
import { minimize, type Objective } from '../../numerics/minimize.js';
import { gram, multiply } from '../../numerics/product.js';

export interface Rotation {
  rotation: Matrix;
  converged: boolean;
  iterations: number;
}

/** Cayley's map distorts far from the identity, so the search starts afresh from where it stands this often. */
const STEPS_PER_CHART = 60;

/** M = (I − A)⁻¹ = (I + A)(I + A′A)⁻¹ for the skew-symmetric A with the lower triangle x. The rotation is 2M − I. */
function resolvent(x: Float64Array, unit: Matrix): Matrix {
  const size = unit.cols;
  const skew = zeros(size);
  for (let i = 0, k = 0; i < size; i++)
    for (let j = 0; j < i; j++, k++) {
      skew.data[i * size + j] = x[k];
      skew.data[j * size + i] = -x[k];
    }
  return multiply(combine(1, unit, 1, skew), inverse(combine(1, unit, 1, gram(skew))));
}

/** The contrast of the rotation at x. Since dR = 2M·dA·M, a slope G by R is 2M′GM′ by A. */
export function contrastOf(white: Matrix): Objective {
  const { rows, cols } = white;
  const unit = identity(cols);
  return (x, gradient) => {
    const half = resolvent(x, unit);
    const pulls = multiply(white, combine(2, half, -1, unit), { b: true });
    const { data } = pulls;
    let total = 0;
    for (let k = 0; k < data.length; k++) {
      const height = Math.sqrt(1 + data[k] * data[k]);
      total += height - 1;
      data[k] /= height;
    }
    const back = transpose(half);
    const slopes = multiply(multiply(back, multiply(pulls, white, { a: true })), back).data;
    for (let i = 0, k = 0; i < cols; i++)
      for (let j = 0; j < i; j++, k++) gradient[k] = (2 * (slopes[i * cols + j] - slopes[j * cols + i])) / rows;
    return total / rows;
  };
}

export function independentRotation(
  white: Matrix,
  maxIterations: number,
  progress: (fraction: number) => void,
): Rotation {
  const unit = identity(white.cols);
  const origin = new Float64Array((unit.cols * (unit.cols - 1)) / 2);
  const result = { rotation: unit, converged: false, iterations: 0 };
  while (!result.converged && result.iterations < maxIterations) {
    const run = minimize(contrastOf(multiply(white, result.rotation, { b: true })), origin, {
      maxIterations: Math.min(STEPS_PER_CHART, maxIterations - result.iterations),
      // The gradient's own sampling error is about 1/√rows.
      gradientTolerance: 1e-3 / Math.sqrt(white.rows),
    });
    result.rotation = multiply(combine(2, resolvent(run.x, unit), -1, unit), result.rotation);
    result.converged = run.converged;
    result.iterations += Math.max(run.iterations, 1);
    progress(result.iterations / maxIterations);
  }
  return result;
}
