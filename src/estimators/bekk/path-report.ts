// A λ path in its JSON form.
import { z } from 'zod';
import { range } from '../../numerics/vector.js';
import { vectorSchema } from '../contract/schemas.js';
import { countNonZeros, type PathPoint } from './lambda-path.js';
import { identify } from './report.js';

const MOST_TRACES = 500;

export const pathSchema = z.strictObject({
  rows: z.int().describe('The first rows of the data, to which the path was fitted.'),
  lambdas: vectorSchema,
  logLikelihoods: vectorSchema.describe('Of those rows, in the data’s unit.'),
  converged: z.array(z.boolean()),
  nonZeros: z.strictObject({ A: vectorSchema, B: vectorSchema, C: vectorSchema }).describe('Off the diagonals.'),
  coefficients: z
    .array(z.strictObject({ matrix: z.enum(['A', 'B', 'C']), from: z.string(), to: z.string(), values: vectorSchema }))
    .describe(
      `Each penalised entry (to, from) that leaves zero, for assets of unit variance: the ${MOST_TRACES} largest.`,
    ),
});

export function describePath(
  points: PathPoint[],
  rows: number,
  assets: readonly string[],
  logScale: number,
): z.output<typeof pathSchema> {
  const size = assets.length;
  const counts = points.map(countNonZeros);
  const estimates = points.map(({ bekk }) => identify(bekk));
  const penalized = points[0].bekk.factor ? (['A', 'B', 'C'] as const) : (['A', 'B'] as const);
  const offDiagonal = range(size * size).filter((k) => k % (size + 1) !== 0);
  const traces = penalized.flatMap((matrix) =>
    offDiagonal.map((k) => ({
      matrix,
      k,
      peak: Math.max(...estimates.map((estimate) => Math.abs(estimate[matrix].data[k]))),
    })),
  );
  return {
    rows,
    lambdas: points.map(({ lambda }) => lambda),
    logLikelihoods: points.map(({ loss }) => -loss - rows * logScale),
    converged: points.map(({ converged }) => converged),
    nonZeros: { A: counts.map(({ A }) => A), B: counts.map(({ B }) => B), C: counts.map(({ C }) => C) },
    coefficients: traces
      .filter(({ peak }) => peak > 0)
      .sort((first, second) => second.peak - first.peak)
      .slice(0, MOST_TRACES)
      .map(({ matrix, k }) => ({
        matrix,
        from: assets[k % size],
        to: assets[Math.floor(k / size)],
        values: estimates.map((estimate) => estimate[matrix].data[k] + 0),
      })),
  };
}
