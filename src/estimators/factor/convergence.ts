// The covariance and the loadings converge apart: chains may still differ on how to divide a Σ on which they agree.
import { z } from 'zod';
import { say } from '../../core/advice.js';
import { warning, type Warning } from '../../core/errors.js';
import { column, rowView, type Matrix } from '../../numerics/matrix.js';
import { dot, mean, range, sum } from '../../numerics/vector.js';
import {
  chainDiagnostics,
  reportChains,
  type ChainOptions,
  type ChainReport,
  type Quantity,
} from '../shared/chains.js';
import type { FactorState } from './state.js';

/** What is monitored at a kept iteration. */
export interface Draw {
  /** Of the regressors, if any, and of each factor in the average member's variance; then each member's idiosyncratic one. */
  shares: Float64Array;
  /** Each member's covariance with the average asset, then each one's variance given all the others. */
  covariance: Float64Array;
}

/** `weights`, `shares` and `covariance` are those of `Averages`, for this state. */
export function monitor(
  { loadings, noise }: FactorState,
  { weights, shares, covariance }: Record<'weights' | 'shares' | 'covariance', Matrix>,
  regressors: number,
): Draw {
  const common = range(shares.cols - 1).map((j) => sum(column(shares, j)) / shares.rows);
  const withAverage = noise.map((_, g) => mean(rowView(covariance, regressors + g)));
  // By Woodbury's identity, (Σ⁻¹)ᵢᵢ = (1 − βᵢ′wᵢ)/ψᵢ, with wᵢ the member's weights in the scores.
  const givenOthers = noise.map(
    (psi, g) => psi / (1 - dot(rowView(loadings, g).subarray(regressors), rowView(weights, regressors + g))),
  );
  return {
    shares: Float64Array.from([...common.slice(regressors > 0 ? 0 : 1), ...column(shares, shares.cols - 1)]),
    covariance: Float64Array.from([...withAverage, ...givenOthers]),
  };
}

interface Names {
  members: string[];
  founders: string[];
  regressors: string[];
}

export const convergenceDiagnostics = {
  ...chainDiagnostics,
  loadingsConverged: z.boolean().describe('Whether the chains agree on each factor’s share of the variance.'),
  covariance: z.strictObject(chainDiagnostics).describe('The chains’ agreement on the covariance itself.'),
};

export interface ConvergenceReport extends Omit<ChainReport, 'diagnostics'> {
  diagnostics: { converged: boolean; [name: string]: unknown };
}

export function reportConvergence(
  { members, founders, regressors }: Names,
  chains: Draw[][],
  options: ChainOptions,
): ConvergenceReport {
  const each = (name: string, assets: string[]): Quantity[] => assets.map((asset) => ({ name, assets: [asset] }));
  const report = (quantities: Quantity[], part: keyof Draw): ChainReport =>
    reportChains(
      quantities,
      chains.map((draws) => draws.map((draw) => draw[part])),
      options,
    );
  const observed = regressors.length > 0 ? [{ name: 'regressorShare', assets: regressors }] : [];
  const shares = report(
    [...observed, ...each('factorShare', founders), ...each('idiosyncraticShare', members)],
    'shares',
  );
  const covariance = report(
    [...each('covarianceWithAverage', members), ...each('varianceGivenOthers', members)],
    'covariance',
  );
  const { converged, ...ofCovariance } = covariance.diagnostics;
  const warnings: Warning[] = converged
    ? shares.warnings.map((own) =>
        warning(
          'loadings-not-converged',
          say`The covariance has converged, but not its division among the factors. ${own}`,
          own.assets,
        ),
      )
    : covariance.warnings.map((own) => warning(own.code, say`The covariance has not converged. ${own}`, own.assets));
  return {
    parameters: shares.parameters,
    diagnostics: {
      ...shares.diagnostics,
      converged,
      loadingsConverged: shares.diagnostics.converged,
      covariance: ofCovariance,
    },
    warnings,
  };
}
