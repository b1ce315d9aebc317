// A call on a fitted model is declared once. Its route, the library and the command line follow from that.
import { z } from 'zod';
import type { Warning } from '../core/errors.js';
import type { Panel } from '../core/panel.js';
import { assetNameSchema, LIMITS } from '../ingest/options.js';
import type { Form } from './form.js';
import type { Index } from './journal/checkpoints.js';
import type { Lookup } from './journal/reading.js';
import type { Changed, Head } from './journal/record.js';
import type { LiveModel, Width } from './model.js';
import type { Resumption } from '../analysis/rerun.js';

export interface LiveOutcome {
  /** Plain data, or text that is sent as it is. */
  reply: unknown;
}

/** A GET takes its request in the query, and can answer as CSV. */
export interface Route {
  method: 'GET' | 'POST';
  /** Under /v1/models/{id}/. */
  path: string;
  operationId: string;
  summary: string;
  description?: string;
}

interface Declaration<Input> {
  /** As the queue knows it, so it stays the same in every release. */
  readonly name: string;
  readonly route: Route;
  /** What it parses is the call's input. */
  readonly request: z.ZodObject;
  readonly reply: z.ZodType;
  /** Refuses what the model's name and width already rule out, before the call is queued. Running it refuses that too. */
  check?(input: Input, name: string, width: Width): void;
  /** Whether it takes under a millisecond on a small model, and so may run where it is asked. */
  isInstant?(input: Input): boolean;
  /** Whether it may take long, and so must run apart from the quick calls. One about the past or the history always does. */
  isSlow?(input: Input, width: Width): boolean;
}

/** A model at one version, with its rows if they are needed. */
export interface Source {
  live: LiveModel;
  history?: Panel;
  resumed?: Resumption;
}

export interface Extras extends Omit<Source, 'live'> {
  /** What `comparesWith` named. */
  earlier?: Source;
  /** Warnings about the model itself, to be passed on. */
  notices?: Warning[];
}

/** A question to a model, which leaves it as it is. An input with `asOf` or `version` is given the model of then. */
export interface LiveCall<Input = unknown> extends Declaration<Input> {
  /** Whether it reads the model's rows. */
  needsHistory?(input: Input): boolean;
  /** Another version or date of the model that it reads too. */
  comparesWith?(input: Input): { asOf?: string; version?: number } | undefined;
  run(model: LiveModel, input: Input, extras: Extras): LiveOutcome;
}

/** A model at its head. */
export interface Latest {
  head: Head;
  index: Index;
  live: LiveModel;
  /** Gives `live`, to be changed in place. */
  own(): LiveModel;
}

export interface ChangeOutcome extends LiveOutcome {
  changed?: Changed;
}

/** It runs again if another call changed the model first or its worker died, but only one run's outcome is ever stored. */
export interface LiveChange<Input = unknown> extends Declaration<Input> {
  change(latest: Latest, input: Input): Lookup<ChangeOutcome>;
}

export type AnyCall<Input = unknown> = LiveCall<Input> | LiveChange<Input>;

/** Whether so many steps may take more than a few milliseconds, if only because the model is a particle filter. */
export function isSlowForecast({ horizon }: { horizon: number }, { assets, factors }: Width): boolean {
  return (
    horizon > 10 || (factors === undefined ? horizon * assets ** 2 > 50_000 : horizon * assets * factors > 500_000)
  );
}

/** Whether the forecast in an answer takes long to form and send. */
export function isLargeAnswer(form: Form = 'dense', assets: number): boolean {
  return form === 'dense' && assets ** 2 > 50_000;
}

export const cumulativeSchema = z
  .boolean()
  .default(false)
  .describe('Use the sum of the rows up to the horizon, not its last row.');

export const chosenAssetsSchema = z
  .array(assetNameSchema)
  .max(LIMITS.assets)
  .refine((names) => names.length > 0, 'must name an asset')
  .optional()
  .describe('The assets to show (default all). In a query, once for each: assets=A&assets=B.');

/** Which model an answer comes from, and which state of it. The service adds the id to what a call gives. */
export const answerShape = {
  modelId: z.string().describe('The model that answered, also if it was asked by an alias.'),
  version: z.int().describe('1 after the fit, and one more for each change.'),
  asOf: z.string().nullable().describe('The date of the model’s last row.'),
};
