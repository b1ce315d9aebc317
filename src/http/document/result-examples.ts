// A result of each type of job.
import { ASSETS as assets, IDS } from './example-ids.js';
import { fitted, forecast } from './model-examples.js';
import type { Examples } from './model.js';

const tested = { level: 0.99, portfolio: 'equal-weights', observations: 750 };

const backtest = {
  assets,
  returns: 'log',
  forecasts: 750,
  refits: 6,
  firstDate: '2016-12-06',
  lastDate: '2019-10-21',
  horizon: 1,
  cumulative: false,
  models: [
    {
      label: 'ewma',
      model: { name: 'ewma', halfLife: 125 },
      logScore: 5.76,
      gaussianLogScore: 5.76,
      minVariance: {
        mean: -0.0003505,
        volatility: 0.0114,
        informationRatio: -0.03076,
        turnover: 0.005274,
        cumulativeReturn: -0.2132,
      },
      valueAtRisk: {
        ...tested,
        breaches: 8,
        rate: 0.01067,
        trafficLight: 'green',
        kupiec: { statistic: 0.03295, pValue: 0.856 },
        independence: { statistic: 3.312, pValue: 0.06879 },
        christoffersen: { statistic: 3.345, pValue: 0.1878 },
      },
      inConfidenceSet: true,
      warnings: [],
    },
    {
      label: 'sample',
      model: { name: 'sample' },
      logScore: 5.722,
      gaussianLogScore: 5.722,
      minVariance: {
        mean: -0.0003443,
        volatility: 0.01144,
        informationRatio: -0.0301,
        turnover: 0.0005564,
        cumulativeReturn: -0.2092,
      },
      valueAtRisk: {
        ...tested,
        breaches: 10,
        rate: 0.01333,
        trafficLight: 'green',
        kupiec: { statistic: 0.7621, pValue: 0.3827 },
        independence: { statistic: 2.452, pValue: 0.1174 },
        christoffersen: { statistic: 3.214, pValue: 0.2005 },
      },
      inConfidenceSet: false,
      warnings: [],
    },
  ],
  equalWeights: {
    mean: -0.0003066,
    volatility: 0.01145,
    informationRatio: -0.02677,
    turnover: 0,
    cumulativeReturn: -0.1861,
  },
  dieboldMariano: {
    loss: 'log-score',
    pairs: [
      { first: 'ewma', second: 'sample', meanDifference: -0.03762, statistic: -3.856, pValue: 0.000202, lags: 10 },
    ],
  },
  confidenceSet: {
    loss: 'log-score',
    level: 0.9,
    statistic: 'semi-quadratic',
    replications: 2000,
    blockLength: 10,
    included: ['ewma'],
    pValues: [
      { label: 'ewma', pValue: 1 },
      { label: 'sample', pValue: 0.0004998 },
    ],
  },
  warnings: [],
};

export const results: Examples = {
  fit: {
    modelId: IDS.model,
    ...fitted,
    forecast,
    logLikelihood: 7082,
    diagnostics: { converged: true, conditionNumber: 2.397, seconds: 0.04 },
    warnings: [],
  },
  backtest,
  rank: {
    metric: 'log-score',
    models: [
      { label: 'ewma', meanRank: 1, ranks: [1, 1] },
      { label: 'sample', meanRank: 2, ranks: [2, 2] },
    ],
    friedman: { statistic: 2, pValue: 0.1573 },
    nemenyi: {
      level: 0.95,
      criticalDistance: 1.386,
      pairs: [{ first: 'ewma', second: 'sample', pValue: 0.1573, different: false }],
    },
    warnings: [{ code: 'few-backtests', message: 'With only 2 backtests, the p-values are rough.' }],
  },
  simulate: { datasetId: 'ds_0mxvi3c2d9e4f17a08b6c5d31', assets, rows: 250, paths: 1, version: 1 },
};
