// What the Markov chain Monte Carlo models share: their options, the running of chains, and the report on them.
import { z } from 'zod';
import { field, say } from '../../core/advice.js';
import type { Context, Task } from '../../core/context.js';
import { listNames, warning, type Warning } from '../../core/errors.js';
import { diagnoseChains } from '../../numerics/chain-diagnostics.js';
import type { Matrix } from '../../numerics/matrix.js';
import { clamp, mean, range, sortedQuantile } from '../../numerics/vector.js';
import { matrixSchema } from '../contract/schemas.js';

const FEWEST_DRAWS = 20;
const MOST_DRAWS = 1000;
const TRACE_POINTS = 200;
const MOST_TRACES = 60;
const LEG_SECONDS = 5;
const MOST_LEGS = 20;
const LIMITS = { rHat: 1.1, effectiveSampleSize: 100 };

export interface ChainOptions {
  iterations: number;
  burnIn?: number;
  chains: number;
  credibleLevel: number;
}

export function chainOptions(iterations: number): {
  iterations: z.ZodDefault<z.ZodInt>;
  burnIn: z.ZodOptional<z.ZodInt>;
  chains: z.ZodDefault<z.ZodInt>;
  credibleLevel: z.ZodDefault<z.ZodNumber>;
} {
  return {
    iterations: z.int().min(40).max(1e7).default(iterations).describe('The length of each chain, with its burn-in.'),
    burnIn: z
      .int()
      .min(0)
      .max(1e7)
      .optional()
      .describe('The first iterations, which are discarded (default: a quarter).'),
    chains: z.int().min(1).max(16).default(2).describe('The number of chains. They are spread over the workers.'),
    credibleLevel: z.number().min(0.5).max(0.999).default(0.95).describe('The mass of each posterior interval.'),
  };
}

/** The arguments of `refine` for options that hold `chainOptions`. */
export const burnInRule: [(options: ChainOptions) => boolean, { path: string[]; error: string }] = [
  ({ iterations, burnIn = 0 }) => iterations - burnIn >= FEWEST_DRAWS,
  { path: ['burnIn'], error: `must be at least ${FEWEST_DRAWS} below iterations` },
];

export interface Schedule {
  iterations: number;
  burnIn: number;
  /** After the burn-in, one iteration in this many is kept. */
  thinning: number;
}

export function scheduleOf({ iterations, burnIn = Math.floor(iterations / 4) }: ChainOptions): Schedule {
  return { iterations, burnIn, thinning: Math.ceil((iterations - burnIn) / MOST_DRAWS) };
}

/** Whether an iteration, counted from 0, is kept. */
export function isKept({ burnIn, thinning }: Schedule, iteration: number): boolean {
  return iteration >= burnIn && (iteration - burnIn) % thinning === 0;
}

/** A stretch of one chain, short enough to be a task. */
export interface Leg<Chain> {
  chain: Chain;
  from: number;
  to: number;
}

export interface Run<Chain, Draw> {
  /** As it stands at the end. */
  chain: Chain;
  draws: Draw[];
}

/** Runs chains side by side, a leg at a time, so that a restarted job loses little. `seconds` is the cost of one. */
export async function runChains<Chain, Draw, Shared>(
  context: Context,
  task: Task<Leg<Chain>, Run<Chain, Draw>, Shared>,
  starts: Chain[],
  shared: Shared,
  { iterations, seconds }: { iterations: number; seconds: number },
): Promise<Run<Chain, Draw>[]> {
  const legs = clamp(Math.ceil(seconds / LEG_SECONDS), 1, MOST_LEGS);
  let runs: Run<Chain, Draw>[] = starts.map((chain) => ({ chain, draws: [] }));
  for (let leg = 0; leg < legs; leg++) {
    const [from, to] = [leg, leg + 1].map((end) => Math.round((end * iterations) / legs));
    const inputs = runs.map(({ chain }) => ({ chain, from, to }));
    const ends = await context.map(task, inputs, shared, [leg / legs, (leg + 1) / legs]);
    runs = ends.map(({ chain, draws }, c) => ({ chain, draws: [...runs[c].draws, ...draws] }));
  }
  return runs;
}

/** Rounds to single precision. A change of unit moves the last bits of scaled returns, and a chain would amplify that. */
export function withoutUnitNoise({ rows, cols, data }: Matrix): Matrix {
  return { rows, cols, data: data.map(Math.fround) };
}

const quantitySchema = z.strictObject({
  name: z.string(),
  assets: z.array(z.string()).describe('The assets that it belongs to, if any.'),
});
export type Quantity = z.output<typeof quantitySchema>;

export const chainParameters = {
  posterior: z
    .array(
      quantitySchema.extend({
        mean: z.number(),
        standardDeviation: z.number(),
        lower: z.number(),
        upper: z.number(),
        rHat: z.number().nullable().describe('Split R-hat; null if the chains stood still, apart.'),
        effectiveSampleSize: z.number(),
      }),
    )
    .describe('Each monitored quantity, with its equal-tailed credible interval.'),
  traces: z
    .strictObject({
      iterations: z.array(z.int()),
      series: z.array(quantitySchema.extend({ chains: matrixSchema.describe('One row for each chain.') })),
    })
    .describe(`Thinned draws after the burn-in, of the first ${MOST_TRACES} quantities.`),
};

export const chainDiagnostics = {
  maxRHat: z.number().nullable().describe('The largest split R-hat; null if the chains stood still, apart.'),
  minEffectiveSampleSize: z.number().describe('The least among the monitored quantities.'),
};

export interface ChainReport {
  parameters: z.output<z.ZodObject<typeof chainParameters>>;
  diagnostics: { converged: boolean; maxRHat: number; minEffectiveSampleSize: number };
  warnings: Warning[];
}

export function summariseDraws(
  draws: ArrayLike<number>,
  credibleLevel: number,
): { mean: number; standardDeviation: number; lower: number; upper: number } {
  const sorted = Float64Array.from(draws).sort();
  const centre = mean(sorted);
  return {
    mean: centre,
    standardDeviation: Math.sqrt(mean(sorted.map((value) => (value - centre) ** 2))),
    lower: sortedQuantile(sorted, (1 - credibleLevel) / 2),
    upper: sortedQuantile(sorted, (1 + credibleLevel) / 2),
  };
}

/** `chains[c][i][q]` is quantity q at the i-th kept iteration of chain c. */
export function reportChains(quantities: Quantity[], chains: Float64Array[][], options: ChainOptions): ChainReport {
  const { burnIn, thinning } = scheduleOf(options);
  const pooled = chains.flat();
  let [maxRHat, minEffectiveSampleSize] = [1, pooled.length];
  const posterior = quantities.map((quantity, q) => {
    const diagnostics = diagnoseChains(chains.map((draws) => Float64Array.from(draws, (draw) => draw[q])));
    maxRHat = Math.max(maxRHat, diagnostics.rHat);
    minEffectiveSampleSize = Math.min(minEffectiveSampleSize, diagnostics.effectiveSampleSize);
    const values = pooled.map((draw) => draw[q]);
    return { ...quantity, ...summariseDraws(values, options.credibleLevel), ...diagnostics };
  });
  const kept = chains[0].length;
  const shown = range(kept).filter((i) => i % Math.ceil(kept / TRACE_POINTS) === 0);
  const traces = {
    iterations: shown.map((i) => burnIn + i * thinning + 1),
    series: quantities
      .slice(0, MOST_TRACES)
      .map((quantity, q) => ({ ...quantity, chains: chains.map((draws) => shown.map((i) => draws[i][q])) })),
  };
  const unsettled = posterior
    .filter(
      ({ rHat, effectiveSampleSize }) => !(rHat < LIMITS.rHat && effectiveSampleSize >= LIMITS.effectiveSampleSize),
    )
    .sort((a, b) => a.effectiveSampleSize - b.effectiveSampleSize);
  const warnings: Warning[] = [];
  if (unsettled.length > 0) {
    const [{ name, assets, rHat, effectiveSampleSize }] = unsettled;
    const finding =
      `${unsettled.length} of ${posterior.length} quantities lack an R-hat below ${LIMITS.rHat} or ${LIMITS.effectiveSampleSize} effective draws. ` +
      `The worst is ${name}${assets.length > 0 ? ` of ${listNames(assets)}` : ''}, with ${rHat.toFixed(2)} and ${Math.floor(effectiveSampleSize)}.`;
    const message = say`${finding} Raise ${field('model.iterations')}.`;
    warnings.push(warning('not-converged', message, [...new Set(unsettled.flatMap((entry) => entry.assets))]));
  }
  return {
    parameters: { posterior, traces },
    diagnostics: { converged: unsettled.length === 0, maxRHat, minEffectiveSampleSize },
    warnings,
  };
}
