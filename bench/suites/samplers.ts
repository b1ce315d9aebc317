import type { Panel } from '../../src/core/panel.js';
import { range } from '../../src/numerics/vector.js';
import type { BenchCase, Measurement } from '../lib/case.js';
import { cut, dow, loadPanel, stocks } from '../lib/data.js';
import { alignWithSectors, fitFactors, searchPathways } from '../lib/sparse-factors.js';
import { fitPanel, timeFit } from '../lib/fit.js';

function mixing({ diagnostics }: { diagnostics: object }): string {
  const { maxRHat, minEffectiveSampleSize } = diagnostics as Record<string, number>;
  return `R-hat ≤ ${maxRHat.toFixed(2)}, effective draws ≥ ${Math.floor(minEffectiveSampleSize)}`;
}

async function timeCholesky(panel: Panel, options: object): Promise<Measurement> {
  const { logLikelihood: rival } = (await fitPanel({ name: 'dcc' }, panel)).result;
  return timeFit(
    1,
    { name: 'bayesian-cholesky', ...options },
    panel,
    (result) => `${mixing(result)}; log L less DCC's: ${(result.logLikelihood - rival).toFixed(1)}`,
  );
}

async function timePathways(runs: number): Promise<Measurement> {
  const results = [];
  for (const seed of range(runs))
    results.push(await searchPathways(seed + 1, (startingAssets) => ({ startingAssets })));
  return {
    seconds: Math.max(...results.map(({ seconds }) => seconds)),
    quality: `7 factors in ${results.filter(({ factors }) => factors === 7).length} of ${runs} runs`,
  };
}

export const cases: BenchCase[] = [
  {
    id: 'bayesian-cholesky/dow3',
    title: 'Bayesian Cholesky, 1,000 rows of Dow 3',
    run: async () => timeCholesky(cut(await dow(3), { from: -1000 }), {}),
  },
  {
    id: 'bayesian-cholesky/paper-size',
    title: 'Bayesian Cholesky, 2,461 rows of Dow 5, one chain of 30,000 iterations',
    target: { seconds: 120, megabytes: 300 },
    slow: true,
    async run() {
      const panel = cut(await loadPanel('dji30ret'), { from: -2461, assets: 5 });
      return timeCholesky(panel, { iterations: 30_000, burnIn: 15_000, chains: 1 });
    },
  },
  {
    id: 'sparse-factor/simulation',
    title: 'Sparse factors, 100 × 200 with 7 factors, from 10 variables',
    target: { seconds: 20 },
    run: () => timePathways(1),
  },
  {
    id: 'sparse-factor/ten-simulations',
    title: 'The same, the slowest of 10 simulations',
    target: { seconds: 20 },
    slow: true,
    run: () => timePathways(10),
  },
  {
    id: 'sparse-factor/stocks452',
    title: 'Sparse factors, Stocks 452',
    target: { seconds: 300 },
    slow: true,
    async run() {
      const panel = await stocks(452);
      const { seconds, fitted, parameters } = await fitFactors(panel);
      const pure = alignWithSectors(panel.assets, parameters).filter(({ purity }) => purity >= 0.75).length;
      return { seconds, quality: `${parameters.factors} factors, ${pure} at least 75% one sector; ${mixing(fitted)}` };
    },
  },
];
