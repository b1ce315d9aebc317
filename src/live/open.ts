// A snapshot that stays in memory keeps its model, and so the forecast that this has already made.
import { restoreModel } from '../estimators/catalogue.js';
import type { Model, ModelSnapshot } from '../estimators/contract/model.js';
import type { LiveModel, Width } from './model.js';

const opened = new WeakMap<ModelSnapshot, Model>();

export function openModel(snapshot: ModelSnapshot): Model {
  const model = opened.get(snapshot) ?? restoreModel(snapshot);
  opened.set(snapshot, model);
  return model;
}

export function keepOpen(model: Model): ModelSnapshot {
  opened.set(model.snapshot, model);
  return model.snapshot;
}

/** A model that an update may change and then discard. */
export function copyLive({ snapshot, summary, schedule, digests, ...changing }: LiveModel): LiveModel {
  return { ...structuredClone(changing), summary, schedule, digests, snapshot: keepOpen(openModel(snapshot).clone()) };
}

export function widthOf(model: Model): Width {
  const assets = model.assets.length;
  return {
    assets,
    factors: model.estimator.holdsFactors ? model.forecast().sigma.factors?.loadings.cols : undefined,
  };
}
