// All that can happen to a model between fits. A new kind is an interface here, with its `type`, and a case in `takeIn`.
import type { EventTable } from '../../core/calendar/events.js';
import type { Scorecard } from '../calibration/scorecard.js';

export type MissingRule = 'refuse' | 'skip' | 'impute' | 'allow';

interface Placed {
  /**
   * Where it stands in time: above v − 1 and at most v, among the steps of version v. A step that a revision has put
   * into the past has the place of the row there.
   */
  place: number;
  /** For such a step that is no row: the date of the row before which it stands. */
  at?: string;
}

/** A split or a dividend. */
export interface Action {
  date: string;
  asset: string;
  split?: number;
  dividend?: number;
}

export interface Row extends Placed {
  /** Rows and changes of assets are stored without a type. */
  type?: undefined;
  date: string | null;
  kind: 'prices' | 'returns';
  missing: MissingRule;
  /** As sent, in the order of the assets at its place. NaN is missing. */
  values: Float64Array;
  /** Whether it came from the fit's dataset, and whether as adjusted prices. */
  fitted?: boolean;
  adjusted?: boolean;
  /** The columns whose move is said to be real. */
  confirmed?: number[];
  /** How many of its values were for assets that the model lacks. */
  ignored?: number;
  /** Noted as it is taken in: what the model was given, if the row was applied, and the actions that fell due. */
  returns?: Float64Array;
  spans?: Uint16Array;
  actions?: (Action & { factor: number })[];
}

export interface UniverseChange extends Placed {
  type?: undefined;
  before: string[];
  after: string[];
  renamed?: [from: string, to: string][];
  peers?: [added: string, peer: string][];
  /** Those that join as differences, in a model that has both kinds. */
  differences?: string[];
}

/** The action waits for the first row on or after its date. */
export interface ActionStep extends Placed, Action {
  type: 'action';
}

/** Earlier prices change as from `from` to `to`. From NaN, an asset gets its first price. */
export interface Restatement extends Placed {
  type: 'restatement';
  prices: { asset: string; from: number; to: number }[];
}

/** A suspect value is real. It no longer holds once a revision has made that return another. */
export interface Confirmation extends Placed {
  type: 'confirmation';
  date: string;
  asset?: string;
  value?: number;
}

/** It takes the place of the row of the date `at`. */
export interface Removal extends Placed {
  type: 'removal';
  at: string;
}

export interface CalendarChange extends Placed {
  type: 'calendar';
  added: EventTable;
  removed: EventTable;
}

/** The rows after it are scored. Releases up to 0.2.0 had no such step, so their versions stay without a score. */
export interface Scoring extends Placed {
  type: 'scoring';
  /** The score that a new history takes over. */
  from?: Scorecard;
}

export type Step = CalendarChange | Row | UniverseChange | Scoring | ActionStep | Restatement | Confirmation | Removal;

export const isRow = (step: Step): step is Row => 'values' in step;
export const isUniverseChange = (step: Step): step is UniverseChange => 'after' in step;

/** The date at which a revision puts a step. */
export const dateOf = (step: Step): string => (isRow(step) ? step.date : step.at) as string;

/** Where a row of this time stands, or would: at the first dated row that is not before it. */
export function findRow(steps: readonly Step[], time: number): number {
  let position = -1;
  for (let k = steps.length - 1; k >= 0; k--) {
    const step = steps[k];
    if (!isRow(step) || step.date === null) continue;
    if (Date.parse(step.date) < time) break;
    position = k;
  }
  return position;
}

/** A row or a removal takes the place of the row of its date. All else goes before the next row. */
export function putStep(steps: Step[], step: Step): void {
  const date = dateOf(step);
  const position = findRow(steps, Date.parse(date));
  const replaces = (isRow(step) || step.type === 'removal') && dateOf(steps[position]) === date;
  steps.splice(position, Number(replaces), step);
}

/** The assets of the step at a position, given those after the last step. */
export function assetsAt(steps: readonly Step[], position: number, latest: string[]): string[] {
  return steps.find((step, k): step is UniverseChange => k >= position && isUniverseChange(step))?.before ?? latest;
}

/** A step, with the assets after it, and where among those each of the wanted assets stands: −1 for nowhere. */
export interface Traced {
  step: Step;
  assets: string[];
  columns: number[];
}

/** Follows assets back through their renames and retirements, from `assets`, which are those after the last step. */
export function traceBack(steps: readonly Step[], assets: string[], wanted: readonly string[] = assets): Traced[] {
  let names: readonly (string | undefined)[] = wanted;
  const locate = (): number[] => {
    const positions = new Map<string | undefined, number>(assets.map((name, j) => [name, j]));
    return names.map((name) => positions.get(name) ?? -1);
  };
  let columns = locate();
  return steps.toReversed().map((step) => {
    const traced = { step, assets, columns };
    if (!isUniverseChange(step)) return traced;
    // Whoever has taken a name since it was given up is another asset.
    const earlier = new Map<string | undefined, string | undefined>();
    for (const [from, to] of step.renamed ?? []) earlier.set(from, undefined).set(to, from);
    names = names.map((name) => (earlier.has(name) ? earlier.get(name) : name));
    assets = step.before;
    columns = locate();
    return traced;
  });
}
