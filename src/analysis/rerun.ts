// The filter of today's parameters, run again over a model's rows.
import { naming, say } from '../core/advice.js';
import { codedError } from '../core/errors.js';
import { spansAt, type Panel } from '../core/panel.js';
import { restoreModel } from '../estimators/catalogue.js';
import type { Model, ModelSnapshot } from '../estimators/contract/model.js';
import { rowView } from '../numerics/matrix.js';

/** Release 0.1.0 did not keep the rows that it applied: the model as it stood after them, and so before this row. */
export interface Resumption {
  row: number;
  snapshot: ModelSnapshot;
}

/** Gives the model as it stood before row t. Each t must be at least the one before. */
export function rerun(latest: Model, history: Panel, resumed?: Resumption): (t: number) => Model {
  let model = latest.rewind();
  let known = 0;
  return (t) => {
    while (known < t) {
      model.update(rowView(history.values, known), spansAt(history, known), { date: history.dates?.[known] });
      if (++known === resumed?.row) model = restoreModel(resumed.snapshot);
    }
    return model;
  };
}

/** Only the library has models without their rows. */
export function requireHistory(history: Panel | undefined, use: string): Panel {
  if (history) return history;
  const keep = naming('history', [], 'save({ history: true })');
  const text = say`${use} needs the model’s rows, and this model was saved without them. Fit it again, and keep them with ${keep}.`;
  throw codedError('history-needed', text);
}
