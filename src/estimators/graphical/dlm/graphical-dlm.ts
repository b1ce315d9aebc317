// The matrix-normal dynamic linear model with a graphical covariance: chapter 5 of Carvalho (2006), Structure and
// Sparsity in High-Dimensional Multivariate Analysis.
import { z } from 'zod';
import { stageOf, type Context } from '../../../core/context.js';
import type { Shape } from '../../../core/panel.js';
import { buildMatrix, type Matrix } from '../../../numerics/matrix.js';
import { logSumExp, range, sum } from '../../../numerics/vector.js';
import type { Cost, Estimator, Fit, Sample } from '../../contract/estimator.js';
import { matrixSchema, vectorSchema } from '../../contract/schemas.js';
import { assetName } from '../graph/names.js';
import { degreeOf, expectedSeconds, planSearch, searchSeconds, thinningSeconds } from '../search/effort.js';
import { searchBacktestDefaults } from '../search/options.js';
import { describeGraphs, graphDiagnostics, graphParameters, searchDiagnostics } from '../search/report.js';
import { searchTasks } from '../search/search.js';
import { logPrior } from '../search/target.js';
import { edgesOf } from '../search/best-graphs.js';
import { logEvidence } from '../wishart/evidence.js';
import { filterErrors } from './block-forms.js';
import { calibrateRows, multipleOf } from './calibration.js';
import { scoreCovariances } from './covariance-score.js';
import { drawDlm, forecastDlm, predictDlm } from './forecast.js';
import { gatherForest } from './hyper-t.js';
import { dlmOptions, type DlmOptions } from './options.js';
import type { Discounts, DlmPrior, Regression } from './recursion.js';
import { fullTree, pilotOptions, regressionsFor, selectGraphs, treeOf, treesFor, type Selection } from './selection.js';
import { filterRows } from './sequential.js';
import { describeCoefficients, smooth, smoothedParameters } from './smoother.js';
import { normalised, rewindDlm, updateDlm, type DlmState, type Stage } from './state.js';

interface FittedStage {
  stage: Stage;
  logLikelihood: number;
}

function fitRegressors(returns: Matrix, regression: Regression, prior: DlmPrior, discounts: Discounts): FittedStage {
  const { posterior, evidence } = filterRows(returns, regression, prior, discounts);
  const tree = fullTree(regression);
  const stage = { regression, posterior, forest: gatherForest([tree]), logPriors: [0], logWeights: [0] };
  return { stage, logLikelihood: logEvidence(evidence, tree) };
}

function fitResponses(
  returns: Matrix,
  regression: Regression,
  { prior, mixture }: DlmOptions,
  selection: Selection,
): FittedStage {
  const graphs = selection.result.graphs.slice(0, mixture);
  const edges = graphs.map(edgesOf);
  const scores = graphs.map(({ score }) => score);
  const logPriors = edges.map(({ length }) => logPrior(selection.target, length));
  const stage = {
    regression,
    posterior: filterRows(returns, regression, prior, selection.discounts, 0).posterior,
    forest: gatherForest(edges.map((own) => treeOf(regression, own))),
    logPriors: normalised(logPriors),
    logWeights: normalised(scores),
  };
  return { stage, logLikelihood: logSumExp(scores) - logSumExp(logPriors) };
}

/** A matrix over the responses, as one over all assets. */
function widen({ cols, data }: Matrix, responses: readonly number[], size: number): Matrix {
  const places = range(size).map((column) => responses.indexOf(column));
  return buildMatrix(size, size, (i, j) => (places[i] < 0 || places[j] < 0 ? 0 : data[places[i] * cols + places[j]]));
}

function withCalibration(
  { stage, logLikelihood }: FittedStage,
  sample: Sample,
  prior: DlmPrior,
  discounts: Discounts,
): FittedStage {
  const filtered = filterErrors(sample, stage.regression, prior, discounts);
  const { meanSquare, gain } = calibrateRows(filtered, stage.forest, stage.logPriors);
  const calibration = { unitReturns: sample.scales.map((scale) => 1 / scale), meanSquare };
  return { stage: { ...stage, calibration }, logLikelihood: logLikelihood + gain };
}

function current({ stages }: DlmState): Record<string, unknown> {
  const { logWeights, calibration } = stages[stages.length - 1];
  return {
    mixtureWeights: logWeights.map(Math.exp),
    ...(calibration && { varianceMultiple: multipleOf(calibration.meanSquare) }),
  };
}

async function fit(sample: Sample, chosen: DlmOptions, context: Context): Promise<Fit<DlmOptions, DlmState>> {
  const { returns, assets, scales } = sample;
  const { degreesOfFreedom, scale, stateVariance } = chosen.prior;
  const prior = { degreesOfFreedom, scale, stateVariance };
  const regressions = regressionsFor(assets, chosen);
  const main = regressions[regressions.length - 1];
  const selection = await selectGraphs(sample, regressions, chosen, stageOf(context, [0, 0.95]));
  const { result, discounts, trials, resolved } = selection;
  const { calibrate = true } = chosen;
  const plain = fitResponses(returns, main, chosen, selection);
  const own = calibrate ? withCalibration(plain, sample, prior, discounts) : plain;
  const fitted = [
    ...regressions.slice(0, -1).map((regression) => fitRegressors(returns, regression, prior, discounts)),
    own,
  ];
  const state = { ...discounts, prior, stages: fitted.map(({ stage }) => stage) };
  const responses = main.responses.map((column) => assets[column]);
  const trees = treesFor(regressions, edgesOf(result.graphs[0]));
  const { minVarianceBias } = scoreCovariances(sample, regressions, trees, prior, discounts);
  return {
    state,
    logLikelihood: sum(fitted.map(({ logLikelihood }) => logLikelihood)),
    parameters: {
      ...describeGraphs(result, responses, Math.max(chosen.topGraphs, chosen.mixture)),
      edgeProbabilities: widen(result.edgeProbabilities, main.responses, assets.length),
      ...current(state),
      ...discounts,
      degreesOfFreedom: discounts.varianceDiscount * own.stage.posterior.degreesOfFreedom,
      responses,
      ...describeCoefficients(own.stage.posterior.coefficients.data, main, scales),
      discountTrials: trials,
      smoothed:
        chosen.smoothing > 0 ? smooth(sample, main, edgesOf(result.graphs[0]), state, chosen.smoothing) : undefined,
    },
    diagnostics: { ...searchDiagnostics(result), minVarianceBias },
    warnings: result.warnings,
    resolved: { ...resolved, calibrate },
  };
}

function cost({ rows, assets }: Shape, chosen: DlmOptions): Cost {
  const { graph, smoothing, stateDiscount, varianceDiscount } = chosen;
  const tuned = stateDiscount === undefined || varianceDiscount === undefined;
  const degree = graph ? degreeOf(graph, assets) : 6;
  // Σ k² over the cliques: of one clique if the graph is full, and of as many as can overlap otherwise.
  const cliques = graph === 'full' ? assets ** 2 : Math.max(1, assets - degree) * (1 + degree / 2) ** 2;
  const pass = rows * (6e-6 + 2e-7 * assets + 1e-10 * assets ** 2 + 1.5e-9 * cliques);
  const work = { assets, pathRows: varianceDiscount === 1 ? 0 : rows };
  const plan = planSearch(chosen, { assets, pathRows: rows });
  const pilot = { ...pilotOptions(assets), chains: tuned ? 4 : 0 };
  const searching = graph
    ? 0
    : expectedSeconds(work, plan, chosen.rounds) +
      searchSeconds(work, pilot) +
      thinningSeconds(work, plan, chosen.start) +
      1e-8 * rows * assets ** 2;
  const smoothed = smoothing > 0 ? rows * (2e-5 * assets + 3e-9 * assets ** 2 + 1e-10 * cliques * degree) : 0;
  return {
    seconds: 0.005 + (tuned ? 11 : 3) * pass + searching + smoothed,
    bytes: (graph ? 1e7 : 6e7) + 200 * rows * assets + 400 * assets ** 2 + 40 * smoothing * assets * (4 + degree),
  };
}

export const graphicalDlm: Estimator<DlmOptions, DlmState> = {
  name: 'graphical-dlm',
  summary: 'A matrix dynamic linear model whose discounted covariance follows a decomposable graph.',
  options: dlmOptions,
  parameters: graphParameters.extend({
    mixtureWeights: vectorSchema.describe(
      'The probabilities of the first topGraphs in the forecast. Every new row updates them.',
    ),
    varianceMultiple: z
      .number()
      .optional()
      .describe('By how much calibrate raises the minimum-variance portfolio’s variance. Every new row updates it.'),
    stateDiscount: z.number(),
    varianceDiscount: z.number(),
    degreesOfFreedom: z.number().describe('Of the next row’s hyper-t distribution.'),
    responses: z
      .array(assetName)
      .describe('The assets that are not regressors: the columns of levels, slopes and smoothed.'),
    levels: vectorSchema.optional().describe('After the last row, as departures from the job’s sample or zero mean.'),
    slopes: matrixSchema.optional().describe('After the last row: one row for each regressor.'),
    discountTrials: z
      .array(
        z.strictObject({
          stateDiscount: z.number(),
          varianceDiscount: z.number(),
          logLikelihood: z.number().nullable(),
          covarianceScore: z
            .number()
            .nullable()
            .optional()
            .describe(
              'The mean normal log density of a standardised row under its forecast covariance. Later rows weigh more.',
            ),
        }),
      )
      .optional()
      .describe('The discounts tried on the given graph or a pilot search’s, the chosen ones first.'),
    smoothed: smoothedParameters.optional(),
  }),
  diagnostics: {
    ...graphDiagnostics,
    minVarianceBias: z
      .number()
      .describe('The minimum-variance portfolio’s realised over its forecast volatility, before any calibration.'),
  },
  scaling: 'per-asset',
  dynamic: true,
  stateVersion: 2,
  // A state of version 1 is one without a calibration.
  migrate: (state) => state as DlmState,
  tasks: searchTasks,
  backtestDefaults: searchBacktestDefaults,
  orderEquivariant: ({ graph }) => graph !== undefined,
  // Discounting wears the prior away, so nothing would keep a clique of dependent assets regular.
  needs: (_, { graph }) => ({ rows: 3, fullRank: graph !== 'empty' }),
  cost,
  fit,
  update: updateDlm,
  rewind: rewindDlm,
  forecast: forecastDlm,
  predictive: predictDlm,
  drawCovariances: drawDlm,
  current,
};
