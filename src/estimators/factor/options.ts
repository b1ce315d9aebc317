import { z } from 'zod';
import { field, say, type Text } from '../../core/advice.js';
import { codedError, listNames } from '../../core/errors.js';
import { burnInRule, chainOptions } from '../shared/chains.js';

const MOST_FACTORS = 100;
const MOST_ASSETS = 100_000;

const names = (most: number): z.ZodArray<z.ZodString> => z.array(z.string().min(1).max(1000)).max(most);
const positive = (value: number, text: string): z.ZodDefault<z.ZodNumber> =>
  z.number().min(1e-6).max(1e6).default(value).describe(text);
const share = (value: number, text: string): z.ZodDefault<z.ZodNumber> =>
  z.number().min(1e-6).max(0.999).default(value).describe(text);

const priorSchema = z.strictObject({
  baseRate: share(0.001, 'r: the prior mean of ρ, the share of assets that may load on a factor.'),
  baseRateWeight: z.number().min(1).max(1e6).default(200).describe('s: as how many assets that prior counts.'),
  inclusionMean: share(0.9, 'm: the chance that an asset that may load does so.'),
  loadingDegreesOfFreedom: positive(5, 'a in τ ~ b/χ²(a), where τ is the variance of a factor’s non-zero loadings.'),
  loadingScale: positive(1, 'b in τ ~ b/χ²(a).'),
  noiseDegreesOfFreedom: positive(2, 'a in ψ ~ b/χ²(a), where ψ is an asset’s idiosyncratic variance.'),
  noiseScale: positive(0.2, 'b in ψ ~ b/χ²(a).'),
});
export type Prior = z.output<typeof priorSchema>;

export const optionsSchema = z
  .strictObject({
    search: z
      .enum(['evolutionary', 'none'])
      .default('evolutionary')
      .describe('Whether to add and drop factors and assets, or to keep the starting ones.'),
    robust: z
      .boolean()
      .default(true)
      .describe(
        'Whether the search weighs rows as a Student-t does, so that large rows do not pass for factors. With false it is that of Carvalho (2006).',
      ),
    factors: z
      .int()
      .min(0)
      .max(MOST_FACTORS)
      .optional()
      .describe('The number of factors to start with (default: one for each founder, or else 1).'),
    founders: names(MOST_FACTORS)
      .default([])
      .describe('Assets that define the first factors: each loads positively on its own and on no later one.'),
    startingAssets: names(MOST_ASSETS).optional().describe('The assets that the search grows from (default: all).'),
    regressors: names(MOST_FACTORS)
      .default([])
      .describe('Columns of the data, such as a market index, that act as observed factors under the same prior.'),
    maxFactors: z.int().min(0).max(MOST_FACTORS).default(30).describe('The search adds no factor beyond this many.'),
    maxAssets: z.int().min(1).max(MOST_ASSETS).optional().describe('The search adds no asset beyond this many.'),
    assetsPerStep: z.int().min(1).max(MOST_ASSETS).default(10).describe('The most assets that one step adds.'),
    threshold: z
      .number()
      .min(0.5)
      .max(0.9999)
      .default(0.95)
      .describe('The inclusion probability above which the search counts an asset as loading on a factor.'),
    minAssetsPerFactor: z
      .int()
      .min(2)
      .max(MOST_ASSETS)
      .optional()
      .describe('How many assets must load on a factor for it to be kept (default 2, or 3 beyond 50 assets).'),
    screening: z
      .enum(['shortcut', 'sampler'])
      .default('shortcut')
      .describe('How assets outside the model are rated: by one regression for each factor, or by an auxiliary chain.'),
    searchIterations: z
      .int()
      .min(20)
      .max(100_000)
      .default(600)
      .describe('The length of each of the search’s chains, half of it burn-in.'),
    ...chainOptions(4000),
    prior: priorSchema.prefault({}).describe('The sparsity prior, for returns of unit variance.'),
  })
  .refine(...burnInRule)
  .refine(({ factors, founders }) => founders.length <= (factors ?? Infinity), {
    path: ['founders'],
    error: 'must not outnumber factors',
  });
export type Options = z.output<typeof optionsSchema>;

export function startingFactors({ factors, founders, maxFactors }: Options): number {
  return factors ?? Math.max(Math.min(1, maxFactors), founders.length);
}

/** The options with names turned into columns of the panel, and with every default filled in. */
export interface Plan extends Omit<Options, 'regressors' | 'founders' | 'startingAssets'> {
  regressors: number[];
  founders: number[];
  start: number[];
  /** Every column but the regressors. */
  candidates: number[];
  factors: number;
  minAssetsPerFactor: number;
}

export function planSearch(options: Options, assets: readonly string[]): Plan {
  const places = new Map(assets.map((name, j) => [name, j]));
  const refuse = (option: string, fault: Text, culprits: string[]): void => {
    if (culprits.length === 0) return;
    const detail = say`${field(`model.${option}`)} names ${listNames(culprits)}${fault}.`;
    throw codedError('invalid-option', detail, { assets: culprits });
  };
  const locate = (option: 'regressors' | 'founders' | 'startingAssets'): number[] => {
    const list = options[option] ?? [];
    const seen = new Set<string>();
    const faults: [Text, (name: string) => boolean][] = [
      [', which the data do not have', (name) => !places.has(name)],
      [' twice', (name) => seen.size === seen.add(name).size],
      [
        say`, and so does ${field('model.regressors')}`,
        (name) => option !== 'regressors' && options.regressors.includes(name),
      ],
    ];
    for (const [fault, applies] of faults) refuse(option, fault, list.filter(applies));
    return list.map((name) => places.get(name) as number);
  };
  const [regressors, founders, chosen] = [locate('regressors'), locate('founders'), locate('startingAssets')];
  const candidates = [...places.values()].filter((j) => !regressors.includes(j));
  const start = options.startingAssets ? [...new Set([...founders, ...chosen])] : candidates;
  const factors = startingFactors(options);
  if (start.length <= factors) {
    const detail = `sparse-factor needs more assets than factors to start with, but has ${start.length} for ${factors}.`;
    throw codedError('too-few-assets', say`${detail} Lower ${field('model.factors')}, or start with more assets.`);
  }
  const minAssetsPerFactor = options.minAssetsPerFactor ?? (candidates.length > 50 ? 3 : 2);
  return { ...options, regressors, founders, start, candidates, factors, minAssetsPerFactor };
}
