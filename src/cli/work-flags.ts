// The flags of `fit` and `backtest`, as parsed.
import type { ModelRequest } from '../estimators/catalogue.js';
import type { Fields, ServerFlags } from './arguments.js';

export interface OutputFlags {
  json?: boolean;
  csv?: boolean | string;
  output?: string;
  quiet?: boolean;
}

export interface WorkFlags extends ServerFlags, OutputFlags {
  assets?: string[];
  from?: string;
  to?: string;
  gaps?: string;
  constantAssets?: string;
  events?: string;
  mean?: string;
  horizon?: number;
  seed?: number;
  label?: string;
}

export interface FitFlags extends WorkFlags {
  model?: ModelRequest;
  save?: string;
  alias?: string;
  keepRows?: number;
  refitEvery?: number;
  form?: 'dense' | 'volatility' | 'factor';
  csv?: 'covariance' | 'correlation' | 'volatility';
}

export interface BacktestFlags extends WorkFlags {
  model?: ModelRequest[];
  window?: number;
  refitEvery?: number;
  expanding?: boolean;
  periodsPerYear?: number;
  set?: Fields;
  book?: string[];
  bookOption?: Fields;
  series?: string;
  csv?: boolean;
}

export const DEFAULT_RIVALS = 'auto,ledoit-wolf,ewma';
