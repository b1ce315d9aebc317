// The flags of the commands on a kept model, as parsed.
import { readOptionsSchema } from '../ingest/options.js';
import type { ServerFlags } from './arguments.js';
import type { FitFlags, OutputFlags } from './work-flags.js';

export interface ModelFlags extends ServerFlags, OutputFlags {}

export interface QuestionFlags extends ModelFlags {
  horizon?: number;
  asOf?: string;
  version?: number;
}

export interface UpdateFlags extends ModelFlags, Pick<FitFlags, 'form'> {
  kind?: string;
  missing?: string;
  revise?: boolean;
  dryRun?: boolean;
  key?: string;
}

export interface RiskFlags extends QuestionFlags {
  level?: number;
  method?: string;
  seed?: number;
  benchmark?: string;
  scenario?: object[];
}

export interface ForecastFlags extends QuestionFlags, Pick<FitFlags, 'form'> {
  cumulative?: boolean;
  periodsPerYear?: number;
  assets?: string[];
  csv?: FitFlags['csv'];
}

/** The model has settled how prices become returns, and --missing is an update's rule. */
export const updateReadSchema = readOptionsSchema
  .omit({ returns: true, maxGap: true, label: true, missing: true })
  .extend({ missingValues: readOptionsSchema.shape.missing });
