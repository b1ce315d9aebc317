// One GARCH(1,1) for each column of a panel: the first stage of every conditional-correlation model.
import { z } from 'zod';
import { listNames, type Warning, type WarningCode } from '../../core/errors.js';
import { column, zeros, type Matrix } from '../../numerics/matrix.js';
import { robustStandardErrors } from '../../numerics/sandwich.js';
import { vectorSchema } from '../contract/schemas.js';
import {
  expectedVariance,
  fitGarch,
  nextVariance,
  persistenceOf,
  variancePath,
  type Garch,
  type GarchFit,
  type GarchSettings,
} from './garch.js';
import type { Influence } from './influence.js';

export const garchOptions = {
  maxPersistence: z.number().min(0.5).max(0.999999).default(0.999).describe('The cap on α + β of each variance.'),
  jointMean: z.boolean().default(false).describe('Estimate each asset’s constant mean together with its GARCH.'),
  varianceStart: z
    .enum(['mean-square', 'presample'])
    .default('mean-square')
    .describe('The first variance: the residuals’ mean square m, or with presample ω + (α + β)m.'),
};

export interface Margins {
  garch: Garch[];
  /** Of the next row. */
  variances: Float64Array;
}

export interface MarginsFit {
  margins: Margins;
  fits: GarchFit[];
  /** (xₜ − μ)/√hₜ */
  residuals: Matrix;
  /** Σₜ Σᵢ log hₜᵢ */
  logVariances: number;
}

/** Writes one column's standardised residuals, and returns its variance path. */
export function writeResiduals(garch: Garch, series: Float64Array, residuals: Matrix, j: number): Float64Array {
  const path = variancePath(garch, series);
  for (let t = 0; t < series.length; t++)
    residuals.data[t * residuals.cols + j] = (series[t] - garch.mu) / Math.sqrt(path[t]);
  return path;
}

export function fitMargins(
  returns: Matrix,
  settings: GarchSettings,
  progress?: (fraction: number) => void,
): MarginsFit {
  const { rows, cols } = returns;
  const residuals = zeros(rows, cols);
  const variances = new Float64Array(cols);
  const fits: GarchFit[] = [];
  let logVariances = 0;
  for (let j = 0; j < cols; j++) {
    const series = column(returns, j);
    fits.push(fitGarch(series, settings));
    const path = writeResiduals(fits[j], series, residuals, j);
    for (let t = 0; t < rows; t++) logVariances += Math.log(path[t]);
    variances[j] = path[rows];
    progress?.((j + 1) / cols);
  }
  const garch = fits.map(({ logLikelihood: _logLikelihood, converged: _converged, ...model }) => model);
  return { margins: { garch, variances }, fits, residuals, logVariances };
}

/** Takes in a row, in place, and returns its standardised residuals. */
export function advanceMargins({ garch, variances }: Margins, row: Float64Array): Float64Array {
  const residuals = row.map((value, i) => (value - garch[i].mu) / Math.sqrt(variances[i]));
  for (let i = 0; i < row.length; i++) variances[i] = nextVariance(garch[i], variances[i], row[i]);
  return residuals;
}

export function rewindMargins({ garch }: Margins): Margins {
  return { garch, variances: Float64Array.from(garch, ({ firstVariance }) => firstVariance) };
}

/** The expected variances at steps 1, 2, … */
export function* forecastVariances({ garch, variances }: Margins): Generator<Float64Array, never> {
  for (let ahead = variances; ; ahead = ahead.map((variance, i) => expectedVariance(garch[i], variance))) yield ahead;
}

const errorList = z.array(z.number().nullable());

const marginErrors = z.strictObject({
  omega: errorList,
  alpha: errorList,
  beta: errorList,
  mean: errorList.optional(),
});

export const marginsSchema = z.strictObject({
  omega: vectorSchema,
  alpha: vectorSchema,
  beta: vectorSchema,
  standardErrors: marginErrors.optional(),
});

export const gjrMarginsSchema = marginsSchema.extend({
  gamma: vectorSchema.optional().describe('With gjr margins: what a fall adds to α.'),
  standardErrors: marginErrors.extend({ gamma: errorList.optional() }).optional(),
});

/** The estimates in the data's unit, with standard errors if each column's influence is given. */
export function describeMargins(
  { garch }: Margins,
  scales: Float64Array,
  influence?: (Influence | null)[],
): z.output<typeof gjrMarginsSchema> {
  const errors = (influence ?? []).map((own) => own && { names: own.names, values: robustStandardErrors(own.pull) });
  const list = (name: Influence['names'][number], power: number): (number | null)[] =>
    errors.map((own, i) => own && own.values[own.names.indexOf(name)] * scales[i] ** power);
  const withMean = errors.some((own) => own?.names.includes('mu'));
  const gjr = garch.some(({ gamma }) => gamma !== undefined);
  return {
    omega: garch.map(({ omega }, i) => omega * scales[i] ** 2),
    alpha: garch.map(({ alpha }) => alpha),
    beta: garch.map(({ beta }) => beta),
    ...(gjr && { gamma: garch.map(({ gamma = 0 }) => gamma) }),
    ...(influence && {
      standardErrors: {
        omega: list('omega', 2),
        alpha: list('alpha', 0),
        beta: list('beta', 0),
        ...(gjr && { gamma: list('gamma', 0) }),
        ...(withMean && { mean: list('mu', 1) }),
      },
    }),
  };
}

export function marginWarnings(
  fits: GarchFit[],
  names: readonly string[],
  { maxPersistence = 0.999, margins }: GarchSettings,
): Warning[] {
  const warn = (code: WarningCode, applies: (fit: GarchFit) => boolean, text: (list: string) => string): Warning[] => {
    const assets = names.filter((_, i) => applies(fits[i]));
    return assets.length > 0 ? [{ code, message: text(listNames(assets)), assets }] : [];
  };
  return [
    ...warn(
      'not-converged',
      (fit) => !fit.converged,
      (list) => `The GARCH fit did not converge for ${list}.`,
    ),
    ...warn(
      'persistence-at-cap',
      (fit) => persistenceOf(fit) > fit.beta && persistenceOf(fit) > maxPersistence - 1e-9,
      (list) =>
        `α + β${margins === 'gjr' ? ' + γ/2' : ''} is at its cap of ${maxPersistence} for ${list}, so their long-horizon variances and standard errors are unreliable.`,
    ),
  ];
}
