// What a bayesian-cholesky fit reports.
import { z } from 'zod';
import { listNames, type Warning } from '../../../core/errors.js';
import { toCorrelation, type Matrix } from '../../../numerics/matrix.js';
import { mean, range } from '../../../numerics/vector.js';
import { chainParameters, summariseDraws, type Quantity, type Run, type Schedule } from '../../shared/chains.js';
import type { Sample } from '../../contract/estimator.js';
import { marginsSchema } from '../../garch/margins.js';
import { vectorSchema } from '../../contract/schemas.js';
import type { Chain } from './chain.js';
import { listPairs, pairCount } from './coefficients.js';
import { filterDynamics, type FilterState } from './filter.js';
import type { Draw } from './sampler.js';

const PATH_POINTS = { fewest: 10, most: 250, inAll: 6000 };
/** A gap of 1 in Fisher's z changes the variance of a close hedge sevenfold. */
const STRAY = { gap: 1, horizon: 100 };

const pathsSchema = z.strictObject({
  rows: z.array(z.int()).describe('Evenly spaced rows of the sample, counted from 0.'),
  dates: z.array(z.string()).nullable(),
  series: z.array(
    z.strictObject({ assets: z.array(z.string()), mean: vectorSchema, lower: vectorSchema, upper: vectorSchema }),
  ),
});

const acceptanceSchema = z.strictObject({
  garch: vectorSchema,
  alpha: z.number(),
  phi: z.number(),
  // The Hamiltonian step, under its released name.
  interweaving: z.number(),
});

export const parametersSchema = z.strictObject({
  alpha0: z.number().describe('The intercept of the coefficients’ moving mean μ.'),
  alpha1: z.number().describe('The weight of the previous μ.'),
  alpha2: z.number().describe('The weight of the previous coefficient φ.'),
  garch: marginsSchema.omit({ standardErrors: true }),
  pairs: z.array(z.array(z.string())).describe('Each asset with each of its predecessors.'),
  tau: vectorSchema.describe('For each pair, the standard deviation of φ around μ.'),
  longRunCoefficients: vectorSchema.describe('For each pair, the mean to which φ reverts.'),
  correlationPaths: pathsSchema.describe('Each pair’s correlation given the whole sample, with credible intervals.'),
  coefficientPaths: pathsSchema
    .optional()
    .describe('Likewise each pair’s Cholesky coefficient φ. Results of release 0.1.0 lack it.'),
  acceptanceRates: acceptanceSchema.describe('After the burn-in, over all chains.'),
  ...chainParameters,
});

export function namePairs(assets: readonly string[]): string[][] {
  return listPairs(assets.length).map((pair) => pair.map((k) => assets[k]));
}

/** Where the parts of a draw's values start: α₀, α₁ and α₂, each asset's (ω, α, β), and each pair's τ. */
export const drawLayout = {
  garchOf: (asset: number): number => 3 + 3 * asset,
  tau: (assets: number): number => drawLayout.garchOf(assets),
};

/** In the order of a draw's values. */
export function listQuantities(assets: readonly string[]): Quantity[] {
  return [
    ...['alpha0', 'alpha1', 'alpha2'].map((name) => ({ name, assets: [] })),
    ...assets.flatMap((asset) =>
      ['omega', 'alpha', 'beta'].map((name) => ({ name: `garch.${name}`, assets: [asset] })),
    ),
    ...namePairs(assets).map((pair) => ({ name: 'tau', assets: pair })),
  ];
}

export function pathPointCount(rows: number, assets: number): number {
  const { fewest, most, inAll } = PATH_POINTS;
  return Math.min(rows, most, Math.max(fewest, Math.floor(inAll / pairCount(assets))));
}

/** From the first row to the last. */
export function choosePathDays(rows: number, assets: number): number[] {
  const points = pathPointCount(rows, assets);
  return range(points).map((i) => Math.round((i * (rows - 1)) / (points - 1)));
}

export function describePaths(
  quantity: keyof NonNullable<Draw['paths']>,
  runs: Run<Chain, Draw>[],
  rows: number[],
  { assets, dates }: Sample,
  credibleLevel: number,
): z.output<typeof pathsSchema> {
  const paths = runs.flatMap(({ draws }) => draws.flatMap((draw) => draw.paths?.[quantity] ?? []));
  const series = namePairs(assets).map((names, pair) => {
    const points = rows.map((_, i) =>
      summariseDraws(
        paths.map(({ data }) => data[pair * rows.length + i]),
        credibleLevel,
      ),
    );
    const [means, lower, upper] = (['mean', 'lower', 'upper'] as const).map((key) => points.map((point) => point[key]));
    return { assets: names, mean: means, lower, upper };
  });
  return { rows, dates: dates && rows.map((t) => dates[t]), series };
}

export function describeAcceptance(
  chains: Chain[],
  { iterations, burnIn }: Schedule,
): z.output<typeof acceptanceSchema> {
  const rate = (count: (accepted: Chain['accepted']) => number): number =>
    mean(chains.map(({ accepted }) => count(accepted))) / (iterations - burnIn);
  return {
    garch: chains[0].garch.map((_, k) => rate(({ garch }) => garch[k])),
    alpha: rate(({ alpha }) => alpha),
    phi: rate(({ phi }) => phi),
    interweaving: rate(({ joint }) => joint) / (rate(({ trajectories }) => trajectories) || 1),
  };
}

/** Half of α₁'s standard deviation under its prior, which is uniform on a triangle. */
const VAGUE_ALPHA1 = 0.5 / Math.sqrt(18);

export function warnOfVagueDynamics({ standardDeviation }: { standardDeviation: number }): Warning[] {
  if (standardDeviation <= VAGUE_ALPHA1) return [];
  const message =
    `The data say little about the correlations’ memory: alpha1 has a posterior standard deviation of ${standardDeviation.toFixed(2)}. ` +
    'Its prior then pulls it towards a short memory, and the intervals of alpha0 and alpha1 may miss a long one. Use more rows or assets.';
  return [{ code: 'vague-dynamics', message }];
}

/** Names the pairs whose forecast correlation soon lies far from `constant`, that of the standardised returns. */
export function warnOfStrayCorrelations(state: FilterState, constant: Matrix, assets: readonly string[]): Warning[] {
  const pairs = listPairs(assets.length);
  let horizon = 0;
  for (const step of filterDynamics.forecast(state)) {
    if (++horizon > STRAY.horizon) break;
    const forecast = toCorrelation(step.covariance as Matrix);
    const values = ([k, j]: number[]): number[] => [constant, forecast].map(({ data }) => data[k * assets.length + j]);
    const stray = pairs.filter((pair) => {
      const [usual, expected] = values(pair).map(Math.atanh);
      return Math.abs(usual - expected) > STRAY.gap;
    });
    if (stray.length === 0) continue;
    const [usual, expected] = values(stray[0]).map((value) => value.toFixed(3));
    const message =
      `The correlation of ${listNames(stray[0].map((k) => assets[k]))} is ${usual} in the sample, but its forecast at horizon ${horizon} is ${expected}. ` +
      'This model suits closely tied assets badly: compare it with dcc before you hedge on it.';
    return [{ code: 'stray-correlations', message, assets: [...new Set(stray.flat())].map((k) => assets[k]) }];
  }
  return [];
}
