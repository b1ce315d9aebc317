// Carvalho (2006, chapter 6): Σ = BB′ + Ψ with most of B exactly 0, and the factors and assets chosen by a search.
import { stageOf, type Context } from '../../core/context.js';
import { CovariaError, listNames, type Warning } from '../../core/errors.js';
import type { Shape } from '../../core/panel.js';
import { submatrix } from '../../numerics/matrix.js';
import { range } from '../../numerics/vector.js';
import { reportChains, runChains, scheduleOf, withoutUnitNoise } from '../chains.js';
import { constantDynamics, type ConstantState } from '../constant.js';
import type { Cost, Estimator, Fit, Sample } from '../contract.js';
import { findDependence } from '../dependence.js';
import { termRoot } from './estimate.js';
import { gatherEvidence, observe } from './evidence.js';
import { optionsSchema, planSearch, startingFactors, type Options } from './options.js';
import { addToAverages, blankAverages, chainTask, listQuantities, startChain } from './posterior.js';
import { describeFactors, fullCovariance, parametersSchema, warnOfMissedCorrelations } from './results.js';
import { Search } from './search.js';

function iterationSeconds({ rows, assets }: Shape, terms: number): number {
  const entries = Math.min(rows, assets) * assets;
  return 2e-5 + 1e-9 * entries + terms * (3e-6 + 1.5e-7 * assets + 1.5e-10 * entries);
}

function cost(shape: Shape, options: Options): Cost {
  const { rows, assets } = shape;
  const { chains, iterations, searchIterations, startingAssets, assetsPerStep } = options;
  const start = startingFactors(options);
  const searching = options.search === 'evolutionary';
  // About as many as daily returns show.
  const likely = Math.min(options.maxFactors, assets / 3, (Math.sqrt(rows) * assets) / 200 + 3);
  const factors = searching ? Math.max(start, likely) : start;
  const terms = factors + options.regressors.length;
  const joining = Math.max(0, Math.min(assets, options.maxAssets ?? assets) - (startingAssets?.length ?? assets));
  const fits = searching ? factors + 5 + joining / assetsPerStep : 2 + start / 2;
  const algebra = 2e-10 * (rows * assets ** 2 + (factors + 3) * 3 * assets ** 3);
  const averaging = chains * Math.min(1000, iterations / 2) * assets ** 2 * (3e-9 + 1e-10 * terms);
  return {
    seconds: (fits * searchIterations + chains * iterations) * iterationSeconds(shape, terms) + algebra + averaging,
    bytes: 8 * (6 * rows * assets + (16 + 4 * chains) * assets ** 2 + 2000 * chains * assets),
  };
}

function requireIndependent({ covariance, divisor, assets }: Sample, regressors: number[]): void {
  const dependence = findDependence(submatrix(covariance, regressors, regressors), divisor);
  if (!dependence?.exact) return;
  const names = dependence.columns.map((j) => assets[regressors[j]]);
  const detail = `Among the regressors ${listNames(names)}, one is a combination of the others. Leave it out.`;
  throw new CovariaError('dependent-assets', detail, { assets: names });
}

function warnOfLimit({ limit }: Search, options: Options): Warning[] {
  if (!limit) return [];
  const message = `The search stopped at ${limit} (${options[limit]}) while it still found more to add.`;
  return [{ code: 'search-limit', message }];
}

async function fit(sample: Sample, options: Options, context: Context): Promise<Fit<Options, ConstantState>> {
  const { assets, returns, divisor } = sample;
  const plan = planSearch(options, assets);
  const { regressors, prior, iterations } = plan;
  requireIndependent(sample, regressors);
  const observations = observe(withoutUnitNoise(returns), divisor < returns.rows);
  const search = new Search(observations, plan, stageOf(context, [0, 0.6]));
  if (plan.search === 'evolutionary') search.run();

  const { members, state } = search.model;
  const schedule = scheduleOf(options);
  const terms = state.loadings.cols;
  const evidence = gatherEvidence(observations, regressors, members);
  const runs = await runChains(
    stageOf(context, [0.6, 1]),
    chainTask,
    range(options.chains).map(() => startChain(state, regressors.length, context.random)),
    { evidence, prior, schedule, root: termRoot(observations, regressors, terms) },
    { iterations, seconds: iterations * iterationSeconds({ rows: divisor, assets: members.length }, terms) },
  );
  const means = blankAverages(state, regressors.length);
  for (const { chain, draws } of runs) addToAverages(means, 1 / (runs.length * draws.length), chain.totals);
  const covariance = fullCovariance(sample, [...regressors, ...members], means.covariance);
  const names = members.map((i) => assets[i]);
  const founders = state.founders.map((g) => names[g]);
  const draws = runs.map((run) => run.draws);
  const report = reportChains(
    listQuantities(names, founders, members.length > 0 ? options.regressors : []),
    draws,
    options,
  );
  return {
    state: { covariance },
    parameters: { ...describeFactors(sample, regressors, search, means), ...report.parameters },
    diagnostics: report.diagnostics,
    warnings: [...report.warnings, ...warnOfLimit(search, options), ...warnOfMissedCorrelations(sample, covariance)],
    resolved: { burnIn: schedule.burnIn, factors: plan.factors, minAssetsPerFactor: plan.minAssetsPerFactor },
  };
}

export const sparseFactor: Estimator<Options, ConstantState> = {
  ...constantDynamics,
  name: 'sparse-factor',
  summary: 'Latent and observed factors with sparse loadings, found by an evolutionary search and Gibbs sampling.',
  options: optionsSchema,
  parameters: parametersSchema,
  scaling: 'per-asset',
  tasks: [chainTask],
  orderEquivariant: () => false,
  needs: (_, options) => ({
    rows: 10 + options.regressors.length + startingFactors(options),
    assets: options.regressors.length + startingFactors(options) + 1,
    fullRank: false,
  }),
  cost,
  fit,
};
