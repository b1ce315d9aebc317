// Yao, Zou and Xing (2024), "L₁ regularization for high-dimensional multivariate GARCH models": full BEKK with few
// spillovers. They are chosen by their tests, or by their L1 penalty.
import { z } from 'zod';
import { field, say } from '../../core/advice.js';
import type { Context } from '../../core/context.js';
import { warning, type Warning } from '../../core/errors.js';
import { rowLabel, type Shape } from '../../core/panel.js';
import { column } from '../../numerics/matrix.js';
import { maxAbs, sum } from '../../numerics/vector.js';
import type { Cost, Estimator, Fit, Needs, Sample } from '../contract/estimator.js';
import { likelihoodDiagnostics, vectorSchema } from '../contract/schemas.js';
import { evaluationSeconds, searchBytes } from './cost.js';
import { testEdges, type TestedEdge } from './edge-tests.js';
import { edgesOf } from './edges.js';
import { bekkDynamics, runFilter, type BekkState } from './filter.js';
import { pathTo, pathToEmpty, tuneLambda, type PathPoint } from './lambda-path.js';
import { describePath, pathSchema } from './path-report.js';
import { bekkParameters, boundWarnings, describeBekk, identify } from './report.js';
import { bestRival, confirmedPairs, marketOf, type Rival } from './rivals.js';
import { problemOf, type Estimate, type Problem } from './search.js';
import {
  MOST_LAMBDA,
  resolveOptions,
  sparseOptions,
  USUAL_ITERATIONS,
  type ResolvedOptions,
  type SparseOptions,
} from './sparse-options.js';
import { networkSchema, spilloverIndex, spilloverNetwork } from './spillover.js';
import { selectEdges, type Selection } from './stepwise.js';

/** The tests' cost grows as the square of their number, and a lasso fit with more edges is mostly noise. */
const MOST_TESTED = 500;

export const sparseBekkParameters = bekkParameters.extend({
  lambda: z.number().describe('The penalty on the estimate: 0 after stepwise selection.'),
  tuning: z.strictObject({ lambdas: vectorSchema, scores: vectorSchema, criterion: z.enum(['bic', 'aic']) }).optional(),
  path: pathSchema.describe('The estimates by λ. Stepwise selection has only its final one.'),
  stepwise: z
    .strictObject({
      threshold: z.number().describe('The size of statistic that every edge has reached.'),
      edges: vectorSchema.describe('Their number in each fit, from the diagonal one to the last.'),
      logLikelihoods: vectorSchema.describe('Of each fit, in the data’s unit.'),
      rival: z
        .strictObject({ factors: z.int(), logLikelihood: z.number() })
        .optional()
        .describe('If any edge passed: the better dcc, with 0 or 1 factors, which has no spillovers.'),
    })
    .optional(),
  networks: z.strictObject({ A: networkSchema, B: networkSchema }).describe('Spillovers of shocks, and of volatility.'),
  spilloverIndex: z
    .strictObject({ dates: z.array(z.string()).nullable(), values: vectorSchema })
    .describe(
      'In percent, for each row: the share of variance that earlier assets’ shocks of the same day explain. So it measures correlation, is not zero without edges, and depends on the order of the assets.',
    ),
});

/** What either way of choosing the edges gives. */
interface Choice {
  estimate: Estimate;
  tests: TestedEdge[];
  evaluations: number;
  parameters: Pick<z.output<typeof sparseBekkParameters>, 'lambda' | 'tuning' | 'path' | 'stepwise'>;
  warnings: Warning[];
}

function needs(assets: number, options: SparseOptions): Needs {
  const { selection, lambda, holdOut } = resolveOptions(options);
  const rows = Math.max(60, 3 * assets);
  const tuned = selection === 'lasso' && lambda === undefined;
  return { rows: tuned ? Math.ceil(rows / (1 - holdOut)) : rows, assets: 2, fullRank: true };
}

function cost(shape: Shape, options: SparseOptions): Cost {
  const { selection, lambda, lambdaCount, wholePath, penalizeIntercept, iterations } = resolveOptions(options);
  const { rows, assets } = shape;
  const stepwise = selection === 'stepwise';
  const tuned = !stepwise && lambda === undefined;
  const simple = (tuned ? 2 : 1) * (100 + 2 * assets);
  const lasso = (penalizeIntercept ? 3 : 1) * (400 + (tuned ? (wholePath ? 220 : 100) * lambdaCount : 0));
  const usualSeconds = simple * evaluationSeconds(shape, 0) + (stepwise ? 250 : lasso) * evaluationSeconds(shape, 0.2);
  const testSeconds = (stepwise ? 4 : 1) * rows * (1.5e-5 + 2e-7 * assets ** 2);
  return {
    seconds: 0.02 + testSeconds + (usualSeconds * iterations) / USUAL_ITERATIONS,
    bytes: searchBytes(shape, true) + 8 * 25 * rows * assets + (tuned ? 8 * 8 * lambdaCount * assets ** 2 : 0),
  };
}

function unfinished({ iterations, selection, distribution }: ResolvedOptions): Warning {
  const advice =
    selection === 'lasso'
      ? say`Raise ${field('model.iterations')} or ${field('model.lambda')}.`
      : say`Raise ${field('model.iterations')}${distribution === 'normal' ? say`, or set ${field('model.distribution', 'student')} if the data have outliers` : ''}.`;
  const message = say`The search was still improving after ${iterations} steps, so the weaker spillovers may yet change. ${advice}`;
  return warning('not-converged', message);
}

const logScaleOf = ({ scales }: Sample): number => sum(scales.map(Math.log));

/** Selects among all entries, and again among the confirmed pairs if a model without spillovers then fits better. */
function selectChecked(
  problem: Problem,
  sample: Sample,
  options: ResolvedOptions,
  context: Context,
): Selection & { rival?: Rival; warnings: Warning[] } {
  const settings = { ...options, student: options.distribution === 'student' };
  const first = selectEdges(problem, settings, (done) => context.progress(0.8 * done));
  const found = first.tests.length;
  if (found === 0) return { ...first, warnings: [] };
  const market = marketOf(sample);
  const rival = bestRival(sample, options.distribution, market);
  // Each edge is charged as in Schwarz's criterion.
  if (-first.estimate.loss - (found * Math.log(sample.returns.rows)) / 2 > rival.logLikelihood)
    return { ...first, rival, warnings: [] };
  const pairs = confirmedPairs(sample.returns, options.significance, market);
  const second = selectEdges(problem, settings, (done) => context.progress(0.8 + 0.2 * done), {
    diagonal: first.diagonal,
    pairs,
  });
  const evaluations = first.estimate.evaluations + second.estimate.evaluations - first.diagonal.evaluations;
  const name = rival.factors > 0 ? say`dcc with ${field('model.factors', '1')}` : 'dcc';
  const message = say`${name} has no spillovers, yet explains these rows better than BEKK with the ${found} that passed its own tests. So an edge also had to show in its receiver’s own variance, which leaves ${second.tests.length} and may miss weak ones. For a forecast, prefer that model.`;
  return {
    ...second,
    estimate: { ...second.estimate, evaluations },
    rival,
    warnings: [warning('bekk-rejected', message)],
  };
}

function chooseStepwise(problem: Problem, sample: Sample, options: ResolvedOptions, context: Context): Choice {
  const { rows } = problem.returns;
  const { estimate, tests, threshold, fits, complete, rival, warnings } = selectChecked(
    problem,
    sample,
    options,
    context,
  );
  const stepwise = {
    threshold,
    edges: fits.map(({ edges }) => edges),
    logLikelihoods: fits.map(({ loss }) => -loss - rows * logScaleOf(sample)),
    rival: rival && { ...rival, logLikelihood: rival.logLikelihood - rows * logScaleOf(sample) },
  };
  const path = describePath([{ ...estimate, lambda: 0 }], rows, sample.assets, logScaleOf(sample));
  const message = say`Spillovers were still passing the test when the search for them ended, so the network is incomplete. So many edges suggest a common factor, for which dcc suits better. A smaller ${field('model.significance')} keeps only the strongest.`;
  if (!complete) warnings.push(warning('network-incomplete', message));
  return { estimate, tests, evaluations: estimate.evaluations, parameters: { lambda: 0, path, stepwise }, warnings };
}

function chooseByLasso(problem: Problem, sample: Sample, options: ResolvedOptions, context: Context): Choice {
  const { rows } = problem.returns;
  const { tuning: criterion } = options;
  const units = options.penaltyUnit === 'data' ? sample.scales : undefined;
  const settings = { ...options, units, student: options.distribution === 'student' };
  const heldOutRows = options.lambda === undefined ? Math.floor(options.holdOut * rows) : 0;
  const share = heldOutRows > 0 ? 0.8 : 0;
  const tuned =
    heldOutRows > 0
      ? tuneLambda(problem, settings, { ...options, criterion, heldOutRows }, (done) => context.progress(share * done))
      : undefined;
  const best = tuned?.scores.indexOf(Math.min(...tuned.scores.filter((score) => !Number.isNaN(score))));
  const wanted = options.lambda ?? Math.min(MOST_LAMBDA, tuned?.points[best ?? 0].lambda ?? 0);
  const points: PathPoint[] =
    best === 0
      ? pathToEmpty(problem, settings, wanted)
      : pathTo(problem, settings, wanted, (done) => context.progress(share + (1 - share) * done));
  const estimate = points[points.length - 1];
  return {
    estimate,
    tests: edgesOf(estimate.bekk).length <= MOST_TESTED ? testEdges(problem, estimate.bekk).fitted : [],
    evaluations: sum([...points, ...(tuned?.points ?? [])].map(({ evaluations }) => evaluations)),
    parameters: {
      lambda: Math.min(MOST_LAMBDA, estimate.lambda),
      tuning: tuned && { lambdas: tuned.points.map(({ lambda }) => lambda), scores: tuned.scores, criterion },
      path: describePath(tuned?.points ?? points, rows - heldOutRows, sample.assets, logScaleOf(sample)),
    },
    warnings: [],
  };
}

/**
 * A normal likelihood gains far more by foretelling a few huge returns, such as unadjusted splits, than from all other
 * rows, and its search does not settle. This warns if one row holds over half of an asset's variance.
 */
function outlierWarnings({ returns, assets, dates }: Sample): Warning[] {
  const cases = assets.flatMap((asset, j) => {
    const squares = column(returns, j).map((value) => value * value);
    const [largest, total] = [maxAbs(squares), sum(squares)];
    return largest > total / 2 ? [`${asset} at ${rowLabel(dates, squares.indexOf(largest))}`] : [];
  });
  if (cases.length === 0) return [];
  const named = cases.slice(0, 3).join(', ') + (cases.length > 3 ? ` and ${cases.length - 3} more` : '');
  const message = say`One row holds over half of an asset’s variance (${named}), so the shocks were taken to be Student-t. Such rows still hide spillovers: check them for splits and bad prices, or set ${field('model.distribution')} yourself.`;
  return [warning('dominant-outliers', message)];
}

function fit(sample: Sample, sent: SparseOptions, context: Context): Fit<SparseOptions, BekkState> {
  const { returns, assets, dates, scales } = sample;
  const options = resolveOptions(sent);
  const lasso = options.selection === 'lasso';
  const outliers = lasso || sent.distribution ? [] : outlierWarnings(sample);
  if (outliers.length > 0) options.distribution = 'student';
  const problem = problemOf(returns, options.maxPersistence);
  const choice = (lasso ? chooseByLasso : chooseStepwise)(problem, sample, options, context);
  const { estimate, tests, evaluations, parameters } = choice;
  const { A, B } = identify(estimate.bekk);
  const values = new Float64Array(returns.rows);
  const state = runFilter(estimate.bekk, problem.target, returns, (covariance, t) => {
    values[t] = spilloverIndex(covariance, scales);
  });
  const [testsOfA, testsOfB] = ['a', 'b'].map((name) => tests.filter(({ matrix }) => matrix === name));
  return {
    state,
    logLikelihood: -estimate.loss,
    parameters: {
      ...describeBekk(estimate.bekk, scales, options.maxPersistence),
      ...parameters,
      networks: { A: spilloverNetwork(A, assets, testsOfA), B: spilloverNetwork(B, assets, testsOfB) },
      spilloverIndex: { dates, values },
    },
    diagnostics: { converged: estimate.converged, evaluations },
    warnings: [
      ...outliers,
      ...boundWarnings(estimate),
      ...choice.warnings,
      ...(estimate.converged ? [] : [unfinished(options)]),
    ],
    resolved: { ...options, ...(lasso && { lambda: parameters.lambda }) },
  };
}

export const sparseBekk: Estimator<SparseOptions, BekkState> = {
  ...bekkDynamics,
  name: 'sparse-bekk',
  summary: 'Full BEKK that keeps only the spillovers which the data support, each with its test statistic.',
  options: sparseOptions,
  parameters: sparseBekkParameters,
  diagnostics: likelihoodDiagnostics,
  scaling: 'per-asset',
  orderEquivariant: ({ penalizeIntercept }) => !penalizeIntercept,
  needs,
  cost,
  fit,
};
