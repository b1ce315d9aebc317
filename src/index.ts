// Covaria as a library, without a server or a store. Whatever is not exported here may change in any release.
export type { BacktestResult } from './analysis/backtest/result.js';
export type { Advice } from './core/advice.js';
export { CovariaError } from './core/errors.js';
export type { Holding } from './core/holding.js';
export type { SentWarning as Warning } from './core/problem.js';
export type { ModelRequest } from './estimators/catalogue.js';
export { summariseDataset as describeDataset, type Dataset, type DatasetSummary } from './ingest/dataset.js';
export type { Holdings, HoldingsOptions } from './ingest/holdings/options.js';
export type { InlineData, ReadOptions } from './ingest/options.js';
export { readEvents } from './ingest/events.js';
export { readDataset, readFiles, type NamedFile } from './ingest/read.js';
export { FittedModel, type CompactFittedModel } from './library/fitted-model.js';
export type { CompactFitResult, FitResult, RiskOptions, Simulation } from './library/types.js';
export {
  backtest,
  fit,
  listModels,
  type BacktestOptions,
  type BacktestSeries,
  type BookHistory,
  type Data,
  type FitOptions,
  type ModelEntry,
} from './library/jobs.js';
