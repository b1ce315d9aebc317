// The little of a model that can be read without its state.
import { z } from 'zod';
import type { Warning } from '../../core/errors.js';
import { takesGaps } from '../../estimators/contract/estimator.js';
import { cadenceOf, type Cadence } from '../../ingest/calendar/schedule.js';
import { calibrationOf, calibrationWarnings, type Calibration } from '../calibration/report.js';
import { differencesAmong, type ReturnType } from '../../ingest/dataset.js';
import type { LiveModel } from '../model.js';
import { openModel, widthOf } from '../open.js';
import { stoppedWarnings } from '../stopped.js';
import { suspectWarnings } from '../suspects.js';
import { checkpointBefore, oldestVersion, type Index } from './checkpoints.js';

/** Up to these sizes an update takes well under a millisecond. */
const INSTANT = { assets: 40, bytes: 500_000 };
const ASSETS_WARNED_OF = 20;

export const reachSchema = z
  .strictObject({
    version: z.int().describe('Every version from this one on can be answered.'),
    date: z.string().nullable().describe('The rows after this date can be revised.'),
  })
  .meta({ id: 'Reach', description: 'How far back a model’s journal reaches.' });
export type Reach = z.output<typeof reachSchema>;

export function reachOf(index: Index, version: number): Reach {
  return { version: oldestVersion(index, version), date: checkpointBefore(index, -Infinity).asOf };
}

/** What a list of models shows, and what decides where a call runs. Release 0.1.0 kept less, and the assets in it. */
export interface ModelStatus extends Pick<LiveModel, 'version' | 'rows' | 'asOf'> {
  name: string;
  assets?: string[];
  width?: number;
  /** Their number, if the model holds factors. */
  factors?: number;
  /** Only for a model that takes gaps: every asset of another has had all the rows. */
  observations?: Int32Array;
  /** The parameters that updates move, as they stand. */
  current?: Record<string, unknown>;
  fittedRows?: number;
  /** Of its last fit. */
  seed?: number;
  window?: number;
  /** The version from which its parameters hold. */
  fitVersion?: number;
  reach?: Reach;
  calibration?: Calibration;
  updatedAt?: string;
  takesPrices?: boolean;
  takesGaps?: boolean;
  returns?: ReturnType;
  differences?: string[];
  period?: Cadence['period'];
  periodsPerYear?: number;
  instant?: boolean;
  warnings?: Warning[];
}

export const assetCountOf = ({ width, assets }: ModelStatus): number => width ?? (assets as string[]).length;

export function statusOf(live: LiveModel, index: Index, updatedAt: string): ModelStatus {
  const { version, rows, asOf, fittedRows } = live;
  const model = openModel(live.snapshot);
  const { name, observations, state } = model.snapshot;
  const { assets, factors } = widthOf(model);
  const { bytes } = index.checkpoints[index.checkpoints.length - 1];
  const warnings = [...suspectWarnings(live), ...stoppedWarnings(live), ...calibrationWarnings(live)].map((open) => ({
    ...open,
    assets: open.assets?.slice(0, ASSETS_WARNED_OF),
  }));
  return {
    ...{ name, version, rows, asOf, fittedRows, updatedAt, observations, factors, warnings },
    width: assets,
    seed: live.recipe.seed,
    window: live.recipe.window,
    current: model.estimator.current?.(state),
    fitVersion: index.fitVersion,
    reach: reachOf(index, version),
    calibration: calibrationOf(live),
    takesPrices: live.lastPrices !== null,
    takesGaps: takesGaps(model.estimator),
    returns: live.returns ?? undefined,
    differences: live.differences && differencesAmong(live, live.snapshot.assets),
    ...cadenceOf(live.schedule),
    // A model with a predictive density of its own is a mixture, such as a particle filter.
    instant: assets <= INSTANT.assets && bytes <= INSTANT.bytes && !model.estimator.predictive,
  };
}
