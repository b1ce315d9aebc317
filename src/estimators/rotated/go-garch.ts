import { z } from 'zod';
import { stageOf, type Context } from '../../core/context.js';
import { buildMatrix, rowView } from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import { dot, range, sum } from '../../numerics/vector.js';
import type { Estimator, Fit, Sample } from '../contract/estimator.js';
import {
  fitComponents,
  principalComponents,
  rotatedDynamics,
  rotatedParameters,
  type RotatedState,
} from './components.js';
import { independentRotation } from './independent.js';

const options = z.strictObject({
  iterations: z.int().min(1).max(100_000).default(2000).describe('The most steps of the search for independence.'),
});
type Options = z.output<typeof options>;

function fit(sample: Sample, chosen: Options, context: Context): Fit<Options, RotatedState> {
  const size = sample.assets.length;
  const { unmixing, mixing, logJacobian } = principalComponents(sample.covariance);
  const white = multiply(sample.returns, unmixing, { b: true });
  const found = independentRotation(white, chosen.iterations, (fraction) => context.progress(0.8 * fraction));
  // Independence fixes neither order nor sign: they are set as for principal components.
  const loadings = multiply(found.rotation, mixing);
  const sizes = range(size).map((k) => dot(rowView(loadings, k), rowView(loadings, k)));
  const order = range(size).sort((k, l) => sizes[l] - sizes[k]);
  const signs = order.map((k) => (sum(rowView(loadings, k)) < 0 ? -1 : 1));
  const rotation = buildMatrix(size, size, (k, j) => signs[k] * found.rotation.data[order[k] * size + j]);
  const components = { unmixing: multiply(rotation, unmixing), mixing: multiply(rotation, mixing), logJacobian };
  const fitted = fitComponents(sample, components, size, stageOf(context, [0.8, 1]));
  const converged = found.converged && fitted.diagnostics.converged;
  return { ...fitted, diagnostics: { converged, iterations: found.iterations } };
}

export const goGarch: Estimator<Options, RotatedState> = {
  ...rotatedDynamics,
  name: 'go-garch',
  summary: 'Generalised orthogonal GARCH: a GARCH(1,1) for each independent component of the returns.',
  options,
  parameters: rotatedParameters,
  diagnostics: { iterations: z.int().describe('Of the search for independent components.') },
  cost({ rows, assets }, { iterations }) {
    const step = 5e-5 + rows * (1e-8 * assets + 2e-10 * assets ** 2) + 1e-7 * assets ** 2 + 5e-10 * assets ** 3;
    return {
      seconds: 2e-3 + 7e-7 * rows * assets + 1.5e-9 * assets ** 3 + Math.min(iterations, 20 + 6 * assets) * step,
      bytes: 8 * (12 * rows * assets + 50 * assets ** 2),
    };
  },
  fit,
};
