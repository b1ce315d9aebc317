// So, Liu and Chu (2018), "Bayesian shrinkage estimation of time-varying covariance matrices in financial time series":
// GARCH variances, and correlations from modified Cholesky coefficients that move every day.
import { z } from 'zod';
import { stageOf, type Context } from '../../../core/context.js';
import { codedError, listNames } from '../../../core/errors.js';
import type { Shape } from '../../../core/panel.js';
import { columnMeans, fromRows, rowView, toCorrelation, transpose } from '../../../numerics/matrix.js';
import { gram } from '../../../numerics/product.js';
import { range } from '../../../numerics/vector.js';
import {
  burnInRule,
  chainOptions,
  reportChains,
  runChains,
  scheduleOf,
  withoutUnitNoise,
} from '../../shared/chains.js';
import { findDependence } from '../../contract/dependence.js';
import type { Cost, Estimator, Fit, Sample } from '../../contract/estimator.js';
import { describeMargins, fitMargins, garchOptions, rewindMargins, type Margins } from '../../garch/margins.js';
import { checkCovariance } from '../../contract/gate.js';
import { LOG_FLAT_FROM, startChain, type Posterior } from './chain.js';
import { coefficientsOf, pairCount } from './coefficients.js';
import { convergenceDiagnostics, forecastError, forecastsAfter, judgeConvergence, splitChains } from './convergence.js';
import { advanceFilter, drawNoise, filterDynamics, firstBelief, type FilterState } from './filter.js';
import {
  choosePathDays,
  describeAcceptance,
  describePaths,
  drawLayout,
  listQuantities,
  namePairs,
  parametersSchema,
  pathPointCount,
  warnOfStrayCorrelations,
  warnOfVagueDynamics,
} from './results.js';
import { chainTask } from './sampler.js';

/** Over all chains. */
const PATH_DRAWS = 400;
/** Of the filters that compare the chains' forecasts. They share their draws, so few will do. */
const CHECKING_PARTICLES = 64;
/** The forecast needs only posterior means, which settle long before the intervals do. */
const ITERATIONS = { usual: 10_000, backtest: 1000 };
/** Wide for returns of unit variance. */
const VAGUE_PRIOR = { levelDeviation: 10, maxOmega: 10 };

const options = z
  .strictObject({
    lambda: z
      .number()
      .min(0.01)
      .max(1000)
      .default(1)
      .describe(
        'The Bayesian lasso’s λ: each τ² is exponential with mean 2/λ². Larger values steady the correlations.',
      ),
    target: z
      .enum(['common', 'sample'])
      .default('common')
      .describe('What the coefficients revert to: all to one level, or each to its sample value plus a shared shift.'),
    garchPrior: z
      .enum(['log-flat', 'flat'])
      .default('log-flat')
      .describe('Flat in log ω and log α, or in ω and α. The flat one’s intervals miss the truth too often.'),
    ...chainOptions(ITERATIONS.usual),
    particles: z
      .int()
      .min(16)
      .max(20_000)
      .default(256)
      .describe('The draws of the coefficients over which forecasts and updates average.'),
    maxPersistence: garchOptions.maxPersistence,
  })
  .refine(...burnInRule);
type Options = z.output<typeof options>;

function chainSeconds({ rows, assets }: Shape, iterations: number): number {
  return iterations * (3e-5 + rows * (5e-8 * assets ** 2 + 1.5e-9 * assets ** 3));
}

function cost(shape: Shape, { iterations, chains, particles }: Options): Cost {
  const { rows, assets } = shape;
  const pairs = pairCount(assets);
  const filtering =
    rows * (particles + 2 * chains * CHECKING_PARTICLES) * (4e-9 * assets ** 2 + 1e-10 * assets ** 3 + 5e-8);
  const draws = 2 * PATH_DRAWS * pairs * pathPointCount(rows, assets) + 1000 * chains * (pairs + 3 * assets);
  return {
    seconds: 0.1 + chains * chainSeconds(shape, iterations) + filtering,
    bytes: 8 * ((12 + 6 * chains) * (rows + pairs) * (pairs + assets) + 2 * draws + 6 * particles * pairs),
  };
}

/** So many draws of the margins stay with the model. */
const MARGIN_DRAWS = 100;

/** Before the first row, from a draw's values in the data's unit. */
function marginsAt(values: ArrayLike<number>, { firstVariances }: Posterior, scales: Float64Array): Margins {
  const garch = range(scales.length).map((k) => {
    const at = drawLayout.garchOf(k);
    return {
      omega: values[at] / scales[k] ** 2,
      alpha: values[at + 1],
      beta: values[at + 2],
      mu: 0,
      firstVariance: firstVariances[k],
    };
  });
  return rewindMargins({ garch, variances: firstVariances });
}

/** The filter before the first row, from posterior means in the order of a draw's values and the data's unit. */
function startFilter(
  means: number[],
  posterior: Posterior,
  scales: Float64Array,
  noise: FilterState['noise'],
): FilterState {
  const [alpha0, alpha1, alpha2] = means;
  const margins = marginsAt(means, posterior, scales);
  const levels = posterior.offsets.map((offset) => offset + alpha0 / (1 - alpha1 - alpha2));
  const tau = Float64Array.from(means.slice(drawLayout.tau(scales.length)));
  return { margins, alpha1, alpha2, levels, tau, noise, belief: firstBelief(levels) };
}

/** An asset of which the others leave less than this unexplained has a φ above 1,000. */
const LEAST_UNEXPLAINED = 1e-6;

/** One such φ would drag the common level with it, and make every pair's correlation 1. */
function refuseNearTwins({ covariance, divisor, assets }: Sample): void {
  const dependence = findDependence(covariance, divisor);
  if (!dependence || dependence.unexplained >= LEAST_UNEXPLAINED) return;
  const names = dependence.columns.map((k) => assets[k]);
  const detail = `Among ${listNames(names)}, an asset is so nearly a combination of the others that bayesian-cholesky has no common level for its coefficients. Leave one of them out.`;
  throw codedError('dependent-assets', detail, { assets: names });
}

async function fit(sample: Sample, chosen: Options, context: Context): Promise<Fit<Options, FilterState>> {
  const { assets, scales } = sample;
  const { lambda, maxPersistence, iterations } = chosen;
  if (chosen.target === 'common') refuseNearTwins(sample);
  const returns = withoutUnitNoise(sample.returns);
  const { fits, residuals } = fitMargins(returns, { maxPersistence });
  const correlation = checkCovariance(toCorrelation(gram(residuals)), assets).covariance;
  const constantPhi = coefficientsOf(correlation);
  const posterior: Posterior = {
    series: transpose(returns),
    firstVariances: Float64Array.from(fits, ({ firstVariance }) => firstVariance),
    offsets: chosen.target === 'sample' ? constantPhi : new Float64Array(constantPhi.length),
    prior: {
      lambda,
      maxPersistence,
      logFlatFrom: chosen.garchPrior === 'log-flat' ? LOG_FLAT_FROM : null,
      ...VAGUE_PRIOR,
    },
  };
  const schedule = scheduleOf(chosen);
  const { burnIn, thinning } = schedule;
  const pathDays = choosePathDays(returns.rows, assets.length);
  const pathThinning = thinning * Math.ceil((chosen.chains * (iterations - burnIn)) / thinning / PATH_DRAWS);
  const runs = await runChains(
    stageOf(context, [0, 0.98]),
    chainTask,
    range(chosen.chains).map(() => startChain(posterior, fits, constantPhi, context.random)),
    { posterior, schedule, pathDays, pathThinning },
    { iterations, seconds: chainSeconds({ rows: returns.rows, assets: assets.length }, iterations) },
  );

  const quantities = listQuantities(assets);
  const units = quantities.map(() => 1);
  scales.forEach((scale, k) => (units[drawLayout.garchOf(k)] = scale ** 2));
  const draws = runs.map((run) => run.draws.map(({ values }) => values.map((value, q) => value * units[q])));
  const report = reportChains(quantities, draws, chosen);
  const means = report.parameters.posterior.map(({ mean }) => mean);
  const state = startFilter(means, posterior, scales, drawNoise(constantPhi.length, chosen.particles, context.random));
  const pooled = draws.flat();
  state.marginDraws = pooled
    .filter((_, k) => k % Math.ceil(pooled.length / MARGIN_DRAWS) === 0)
    .map((values) => marginsAt(values, posterior, scales));
  let logLikelihood = 0;
  for (let t = 0; t < returns.rows; t++) logLikelihood += advanceFilter(state, rowView(sample.returns, t));
  const noise = drawNoise(constantPhi.length, CHECKING_PARTICLES, context.random);
  const batches = splitChains(draws).map((half) =>
    forecastsAfter(startFilter([...columnMeans(fromRows(half))], posterior, scales, noise), returns),
  );
  const verdict = judgeConvergence(report, forecastError(batches), iterations);
  const chains = runs.map(({ chain }) => chain);
  const parameters = {
    alpha0: means[0],
    alpha1: state.alpha1,
    alpha2: state.alpha2,
    garch: describeMargins(state.margins, scales),
    pairs: namePairs(assets),
    tau: state.tau,
    longRunCoefficients: state.levels,
    correlationPaths: describePaths('correlations', runs, pathDays, sample, chosen.credibleLevel),
    coefficientPaths: describePaths('coefficients', runs, pathDays, sample, chosen.credibleLevel),
    acceptanceRates: describeAcceptance(chains, schedule),
    ...report.parameters,
  };
  const warnings = [
    ...verdict.warnings,
    ...warnOfVagueDynamics(report.parameters.posterior[1]),
    ...warnOfStrayCorrelations(state, correlation, assets),
  ];
  return { diagnostics: verdict.diagnostics, state, logLikelihood, parameters, warnings, resolved: { burnIn } };
}

export const bayesianCholesky: Estimator<Options, FilterState> = {
  ...filterDynamics,
  name: 'bayesian-cholesky',
  summary: 'GARCH(1,1) variances with stochastic Cholesky correlations, by Markov chain Monte Carlo. For a few assets.',
  options,
  parameters: parametersSchema,
  diagnostics: convergenceDiagnostics,
  scaling: 'per-asset',
  tasks: [chainTask],
  backtestDefaults: ({ burnIn }) => (burnIn === undefined ? { iterations: ITERATIONS.backtest } : {}),
  orderEquivariant: () => false,
  needs: (assets) => ({ rows: Math.max(100, 4 * assets), assets: 2, fullRank: true }),
  cost,
  fit,
};
