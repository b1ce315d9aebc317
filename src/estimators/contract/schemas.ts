// Pieces of schema that several estimators share, so that one idea has one name.
import { z } from 'zod';

export const vectorSchema = z.array(z.number());
export const matrixSchema = z.array(vectorSchema);

export const distributionOption = z
  .enum(['normal', 'student'])
  .default('normal')
  .describe('The distribution of the shocks. A Student-t has its degrees of freedom estimated.');

export const standardErrorsOption = z.boolean().default(false).describe('Also report robust standard errors.');

export const likelihoodDiagnostics = { evaluations: z.int().describe('How often the search computed the likelihood.') };

/** The range within which a Student-t's degrees of freedom are estimated. */
export const DEGREES_OF_FREEDOM = { lowest: 2.1, highest: 200 } as const;
