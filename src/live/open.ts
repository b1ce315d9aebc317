// A snapshot that stays in memory, as in the library, keeps its model, and so the forecast that this has already made.
import { restoreModel } from '../estimators/catalogue.js';
import type { Model, ModelSnapshot } from '../estimators/contract/model.js';

const opened = new WeakMap<ModelSnapshot, Model>();

export function openModel(snapshot: ModelSnapshot): Model {
  const model = opened.get(snapshot) ?? restoreModel(snapshot);
  opened.set(snapshot, model);
  return model;
}

/** A snapshot that an update may change. */
export function copySnapshot(snapshot: ModelSnapshot): ModelSnapshot {
  const copy = openModel(snapshot).clone();
  opened.set(copy.snapshot, copy);
  return copy.snapshot;
}
