// The parts of the API's answers that the console reads.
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

export type Forms = Record<'upload' | 'selection' | 'fit' | 'backtest' | 'update' | 'positions', JsonSchema>;

export interface Page<Item> {
  items: Item[];
  next: string | null;
}

export interface Problem {
  code: string;
  detail: string;
}

export interface Warning {
  code: string;
  message: string;
}

export interface Estimator {
  name: string;
  summary: string;
  dynamic: boolean;
  options: JsonSchema;
  parameters: JsonSchema;
}

export interface Dataset {
  id: string;
  label?: string;
  createdAt: string;
  kind: 'prices' | 'returns';
  assets: string[];
  rows: number;
  firstDate: string | null;
  lastDate: string | null;
  notes: string[];
  warnings: Warning[];
}

export interface Job {
  id: string;
  type: string;
  model?: string;
  label?: string;
  datasetId?: string;
  status: 'queued' | 'running' | 'succeeded' | 'failed' | 'cancelled';
  progress: number;
  createdAt: string;
  startedAt: string | null;
  finishedAt: string | null;
  error?: Problem;
}

/** Of its optional fields, a model that release 0.1.0 stored has none until it is changed. */
export interface Model {
  id: string;
  createdAt: string;
  updatedAt?: string;
  expiresAt: string | null;
  alias?: string;
  label?: string;
  name: string;
  assets: string[];
  version: number;
  rows: number;
  fittedRows?: number;
  asOf: string | null;
  takesPrices?: boolean;
  takesGaps?: boolean;
  returns?: 'log' | 'simple' | 'difference';
  period?: 'day' | 'week' | 'month' | 'quarter' | 'year';
  periodsPerYear?: number;
  refitEvery?: number;
  warnings?: Warning[];
  /** A list leaves out these three. */
  model?: object;
  parameters?: object;
  observations?: number[];
}

export interface FitResult<Parameters = Record<string, unknown>> {
  modelId: string;
  model: { name: string } & Record<string, unknown>;
  assets: string[];
  observations?: number[];
  rows: number;
  asOf: string | null;
  forecast: { horizon: number; mean: number[]; covariance?: Rows; volatility: number[] };
  logLikelihood: number;
  parameters: Parameters;
  diagnostics: { converged: boolean; seconds: number; conditionNumber: number } & Record<string, unknown>;
  warnings: Warning[];
}

export interface Performance {
  volatility: number;
  turnover: number;
  cumulativeReturn: number | null;
}

export interface Coverage {
  level: number;
  observations: number;
  breaches: number;
  rate: number;
  kupiec: { pValue: number };
  independence: { pValue: number };
}

/** Results that release 0.1.0 stored have none of these. */
export interface Calibration {
  bias?: number | null;
  valueAtRisk?: Coverage;
  expectedShortfall?: { pValue: number };
}

export interface ScoredModel {
  label: string;
  error?: Problem;
  logScore?: number;
  gaussianLogScore?: number;
  minVariance?: Performance & Calibration;
  books?: (Calibration & { label: string })[];
  valueAtRisk?: Coverage & { portfolio: string };
  inConfidenceSet: boolean;
  warnings: Warning[];
}

export interface BacktestResult {
  assets: string[];
  window?: number;
  forecasts: number;
  refits: number;
  firstDate: string | null;
  lastDate: string | null;
  horizon: number;
  cumulative: boolean;
  periodsPerYear?: number;
  models: ScoredModel[];
  equalWeights: Performance;
  dieboldMariano: {
    pairs: { first: string; second: string; meanDifference: number; statistic: number; pValue: number }[];
  };
  confidenceSet: { loss: string; level: number; included: string[]; pValues: { label: string; pValue: number }[] };
  warnings: Warning[];
}
