// The two experiments with sparse-factor that both a benchmark and a study run.
import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import type { z } from 'zod';
import { fitLocally } from '../../harness/fit.js';
import { simulatePathways } from '../../harness/simulate-factors.js';
import type { Panel } from '../../src/core/panel.js';
import { toPlain } from '../../src/core/plain.js';
import { parametersSchema } from '../../src/estimators/factor/results.js';
import type { Fitted } from '../../src/estimators/contract/fit.js';
import { Random } from '../../src/numerics/random.js';
import { mean, range } from '../../src/numerics/vector.js';
import { fastest } from './case.js';
import { dataPath } from './data.js';

export interface FactorFit {
  seconds: number;
  fitted: Fitted;
  parameters: z.output<typeof parametersSchema>;
}

export async function fitFactors(panel: Panel, options: object = {}, seed: number = 1): Promise<FactorFit> {
  const model = { name: 'sparse-factor', ...options };
  const { seconds, value: fitted } = await fastest(1, () => fitLocally(model, panel, 'sample', seed));
  return { seconds, fitted, parameters: parametersSchema.parse(toPlain(fitted.parameters)) };
}

export interface PathwayRun {
  seconds: number;
  factors: number;
  /** Of the 93 variables that load on a factor, and of the 107 that do not. */
  missed: number;
  strangers: number;
}

/** One search on a fresh simulation. `options` may depend on the simulation's starting set. */
export async function searchPathways(seed: number, options: (start: string[]) => object): Promise<PathwayRun> {
  const { panel, start } = simulatePathways(Random.fromSeed(seed));
  const { seconds, parameters } = await fitFactors(panel, options(start), seed);
  const missed = parameters.leftOut.filter((name) => panel.assets.indexOf(name) < 93).length;
  return { seconds, factors: parameters.factors, missed, strangers: 107 - (parameters.leftOut.length - missed) };
}

export interface Alignment {
  founder: string;
  /** The stocks whose inclusion probability is above 0.95. */
  stocks: number;
  /** The factor's share of the average stock's variance. */
  varianceShare: number;
  /** The sector with the largest part of that share, and that part. */
  sector: string;
  purity: number;
}

export function alignWithSectors(assets: string[], parameters: FactorFit['parameters']): Alignment[] {
  const table = parse(readFileSync(dataPath('stockdata452-sectors'))) as string[][];
  const sectors = assets.map((asset) => table.find(([ticker]) => ticker === asset)?.[1] ?? 'Unknown');
  return range(parameters.factors).map((j) => {
    const shares = parameters.varianceShares.factors.map((row) => row[j]);
    const [[sector, purity]] = [...new Set(sectors)]
      .map((name) => [name, mean(shares.map((share, g) => (sectors[g] === name ? share : 0))) / mean(shares)] as const)
      .sort((a, b) => b[1] - a[1]);
    const stocks = parameters.inclusionProbabilities.filter((row) => row[j] > 0.95).length;
    return { founder: parameters.founders[j], stocks, varianceShare: mean(shares), sector, purity };
  });
}
