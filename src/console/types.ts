// The API's answers, by the types that are generated from its document.
import type { components, operations } from '../client/schema.generated.js';

export type Schemas = components['schemas'];
type Listed<Name extends 'listModels' | 'listEstimators'> =
  operations[Name]['responses'][200]['content']['application/json']['items'][number];

export type Rows = number[][];

export interface JsonSchema {
  type?: string | string[];
  description?: string;
  default?: unknown;
  const?: unknown;
  enum?: unknown[];
  minimum?: number;
  maximum?: number;
  exclusiveMinimum?: number;
  exclusiveMaximum?: number;
  properties?: Record<string, JsonSchema>;
  required?: string[];
  items?: JsonSchema;
  anyOf?: JsonSchema[];
  oneOf?: JsonSchema[];
  $ref?: string;
  $defs?: Record<string, JsonSchema>;
}

export type Forms = Record<'upload' | 'selection' | 'fit' | 'backtest' | 'update' | 'positions' | 'events', JsonSchema>;

export interface Page<Item> {
  items: Item[];
  next: string | null;
}

export type Problem = Schemas['Problem'];
export type Warning = Schemas['Warning'];
export type Dataset = Schemas['Dataset'];
export type Job = Schemas['Job'];
export type Risk = Schemas['Risk'];
export type Change = Schemas['Change'];
export type Estimator = Omit<Listed<'listEstimators'>, 'options' | 'parameters'> &
  Record<'options' | 'parameters', JsonSchema>;

/** A list leaves out a model's options, parameters and counts of returns. */
export type Model = Listed<'listModels'> & Partial<Schemas['FittedModel']>;

/** In any form, with the parameters of the model in hand. */
export type FitResult<Parameters = Record<string, unknown>> = Omit<
  Schemas['FitResult'],
  'model' | 'forecast' | 'parameters' | 'diagnostics'
> & {
  model: { name: string } & Record<string, unknown>;
  forecast: Omit<Schemas['Forecast'], 'covariance'> & { covariance?: Rows };
  parameters: Parameters;
  diagnostics: Schemas['Diagnostics'] & Record<string, unknown>;
};

export type BacktestResult = Schemas['BacktestResult'];
export type ScoredModel = BacktestResult['models'][number];
