// Σ = BB′ + Ψ with most of B exactly 0, and the factors and assets chosen by a search: chapter 6 of Carvalho (2006),
// Structure and Sparsity in High-Dimensional Multivariate Analysis.
import { field, say } from '../../core/advice.js';
import { stageOf, type Context } from '../../core/context.js';
import { codedError, listNames, warning, type Warning } from '../../core/errors.js';
import type { Shape } from '../../core/panel.js';
import { diagonal, submatrix } from '../../numerics/matrix.js';
import { range } from '../../numerics/vector.js';
import { runChains, scheduleOf, withoutUnitNoise } from '../shared/chains.js';
import { constantDynamics } from '../shared/constant.js';
import type { Cost, Estimator, Fit, Sample } from '../contract/estimator.js';
import { findDependence } from '../contract/dependence.js';
import { convergenceDiagnostics, reportConvergence, type Draw } from './convergence.js';
import { drawSparseFactor, drawsToKeep, type SparseFactorState } from './draws.js';
import { termRoot } from './estimate.js';
import { gatherEvidence, observe, type Observations } from './evidence.js';
import { optionsSchema, planSearch, startingFactors, type Options, type Plan } from './options.js';
import { addToAverages, blankAverages, chainTask, startChain, type Averages, type KeptDraw } from './posterior.js';
import { describeFactors, fullCovariance, parametersSchema, warnOfMissedCorrelations } from './results.js';
import type { Fitted } from './candidate.js';
import { evenRows } from './row-weights.js';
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
  // Pruning makes the final chains of some searches run again.
  const runs = chains * (searching ? 1.5 : 1);
  const averaging = runs * Math.min(1000, iterations / 2) * assets ** 2 * (3e-9 + 1e-10 * terms);
  return {
    seconds: (fits * searchIterations + runs * iterations) * iterationSeconds(shape, terms) + algebra + averaging,
    bytes: 8 * (6 * rows * assets + (16 + 4 * chains) * assets ** 2 + 6000 * chains * assets),
  };
}

function requireIndependent({ covariance, divisor, assets }: Sample, regressors: number[]): void {
  const dependence = findDependence(submatrix(covariance, regressors, regressors), divisor);
  if (!dependence?.exact) return;
  const names = dependence.columns.map((j) => assets[regressors[j]]);
  const detail = `Among the regressors ${listNames(names)}, one is a combination of the others. Leave it out.`;
  throw codedError('dependent-assets', detail, { assets: names });
}

function warnOfLimit({ limit }: Search, options: Options): Warning[] {
  if (!limit) return [];
  const message = say`The search stopped at ${field(`model.${limit}`)} (${String(options[limit])}) while it still found more to add.`;
  return [warning('search-limit', message)];
}

function warnOfUnsupported(founders: string[], { minAssetsPerFactor, threshold }: Plan): Warning[] {
  if (founders.length === 0) return [];
  const message = `Fewer than ${minAssetsPerFactor} assets load with a probability above ${threshold} on each factor founded by ${listNames(founders)}. Such a factor is kept only because the options ask for it.`;
  return [{ code: 'unsupported-factor', message, assets: founders }];
}

/** Runs the final chains on a model. */
async function samplePosterior(
  { members, state }: Fitted,
  observations: Observations,
  plan: Plan,
  context: Context,
): Promise<{ means: Averages; draws: Draw[][]; kept: KeptDraw[] }> {
  const { regressors, prior, iterations } = plan;
  const terms = state.loadings.cols;
  const evidence = gatherEvidence(observations, regressors, members);
  const schedule = scheduleOf(plan);
  const monitored = (plan.chains * (iterations - schedule.burnIn)) / schedule.thinning;
  const keepEvery = Math.ceil(monitored / drawsToKeep(state.loadings));
  const runs = await runChains(
    context,
    chainTask,
    range(plan.chains).map(() => startChain(state, regressors.length, context.random)),
    { evidence, prior, schedule, keepEvery, root: termRoot(observations, regressors, terms) },
    { iterations, seconds: iterations * iterationSeconds({ rows: evidence.count, assets: members.length }, terms) },
  );
  const means = blankAverages(state, regressors.length);
  for (const { chain, draws } of runs) addToAverages(means, 1 / (runs.length * draws.length), chain.totals);
  return { means, draws: runs.map((run) => run.draws), kept: runs.flatMap(({ chain }) => chain.kept) };
}

async function fit(sample: Sample, options: Options, context: Context): Promise<Fit<Options, SparseFactorState>> {
  const { assets, returns, divisor } = sample;
  const plan = planSearch(options, assets);
  const { regressors } = plan;
  requireIndependent(sample, regressors);
  const rows = withoutUnitNoise(returns);
  const observations = observe(rows, divisor < returns.rows);
  const even = plan.robust && plan.search === 'evolutionary' ? evenRows(rows) : null;
  // How many rounds of final chains there will be is not known beforehand, so each takes most of the progress left.
  let done = 0;
  const searching: Context = { ...context, progress: (fraction) => context.progress(Math.max(done, 0.6 * fraction)) };
  const search = new Search(even ? observe(even, false) : observations, plan, searching);
  if (plan.search === 'evolutionary') search.run();
  const runRound = (): ReturnType<typeof samplePosterior> => {
    const from = Math.max(done, 0.6);
    done = from + 0.75 * (1 - from);
    return samplePosterior(search.model, observations, plan, stageOf(context, [from, done]));
  };
  let { means, draws, kept } = await runRound();
  while (plan.search === 'evolutionary' && search.prune(means)) ({ means, draws, kept } = await runRound());

  const { members, state } = search.model;
  const columns = [...regressors, ...members];
  const covariance = fullCovariance(diagonal(sample.covariance), columns, means.covariance);
  const names = members.map((i) => assets[i]);
  const founders = state.founders.map((g) => names[g]);
  const observed = members.length > 0 ? options.regressors : [];
  const report = reportConvergence({ members: names, founders, regressors: observed }, draws, options);
  const unsupported = search.unsupported(means).map((i) => assets[i]);
  return {
    state: { covariance, posterior: { draws: kept, columns, divisor } },
    parameters: { ...describeFactors(sample, regressors, search, means), ...report.parameters },
    diagnostics: report.diagnostics,
    warnings: [
      ...report.warnings,
      ...warnOfLimit(search, options),
      ...warnOfUnsupported(unsupported, plan),
      ...warnOfMissedCorrelations(sample, covariance),
    ],
    resolved: {
      burnIn: scheduleOf(options).burnIn,
      factors: plan.factors,
      minAssetsPerFactor: plan.minAssetsPerFactor,
    },
  };
}

export const sparseFactor: Estimator<Options, SparseFactorState> = {
  ...constantDynamics,
  name: 'sparse-factor',
  summary: 'Latent and observed factors with sparse loadings, found by an evolutionary search and Gibbs sampling.',
  options: optionsSchema,
  parameters: parametersSchema,
  diagnostics: convergenceDiagnostics,
  scaling: 'per-asset',
  stateVersion: 2,
  migrate: (state) => state as SparseFactorState,
  drawCovariances: drawSparseFactor,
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
