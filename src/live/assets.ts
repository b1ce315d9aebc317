// A change of assets, in all that a model keeps by asset.
import type { ModelSnapshot } from '../estimators/contract/model.js';
import { returnTypes } from '../ingest/dataset.js';
import { LIMITS } from '../ingest/options.js';
import { selectRhythm } from '../ingest/rhythm.js';
import { selectWatch } from '../ingest/watch.js';
import { selectScorecard } from './calibration/scorecard.js';
import { quantile, selectValues } from '../numerics/vector.js';
import type { UniverseChange } from './journal/steps.js';
import { typesOf, type LiveModel } from './model.js';
import { keepOpen, openModel } from './open.js';

/** The fields of options, parameters, signs and suspects in which a text is an asset's name, as it is in any list. */
const NAME_FIELDS = new Set(['asset', 'follower', 'leader']);

/** Plain data with other names. */
function withNames<Value>(value: Value, names: ReadonlyMap<string, string>, isName: boolean = false): Value {
  if (typeof value === 'string') return isName ? ((names.get(value) ?? value) as Value) : value;
  if (Array.isArray(value)) return value.map((item: unknown) => withNames(item, names, true)) as Value;
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return value;
  const entries = Object.entries(value).map(([key, own]) => [key, withNames(own, names, NAME_FIELDS.has(key))]);
  return Object.fromEntries(entries) as Value;
}

export function rename(live: LiveModel, renamed: [from: string, to: string][]): void {
  const names = new Map(renamed);
  const taken = new Set(names.values());
  const { state, ...snapshot } = live.snapshot;
  const { summary, recipe, signs, pending } = live;
  // What was suspect about an earlier bearer of the name is not about this asset, and nor is its kind.
  const suspects = live.suspects.filter(({ asset = '' }) => !taken.has(asset));
  const differences = live.differences?.filter((name) => !taken.has(name));
  Object.assign(live, {
    ...withNames({ summary, recipe, signs, suspects, pending, differences }, names),
    snapshot: { ...withNames(snapshot, names), state },
    retired: live.retired.filter((name) => !taken.has(name)),
    renamed: [...(live.renamed ?? []), ...renamed].slice(-LIMITS.assets),
  } satisfies Partial<LiveModel>);
}

/** Prices and differences have no unit in common, so a newcomer without a peer takes the usual scale of its own kind. */
function scaleByKind(live: LiveModel, before: ModelSnapshot, isNew: (column: number) => boolean): void {
  const earlier = returnTypes(live, before.assets);
  typesOf(live).forEach((type, j) => {
    const alike = isNew(j) ? before.scales.filter((_, k) => earlier[k] === type) : [];
    if (alike.length > 0) live.snapshot.scales[j] = quantile(alike, 0.5);
  });
}

/** With `withoutState`, the estimator's state is left behind, for a fit to replace. */
export function changeAssets(live: LiveModel, change: UniverseChange, withoutState?: boolean): void {
  const { after, renamed, peers, differences = [] } = change;
  if (renamed) rename(live, renamed);
  const { snapshot, lastPrices, priceAges, recentMeans, digests } = live;
  const before = snapshot.assets;
  const positions = new Map(before.map((name, j) => [name, j]));
  const columns = after.map((name) => positions.get(name) ?? -1);
  if (after.length === before.length && columns.every((j, k) => j === k)) return;
  const staying = new Set(after);
  const peerOf = new Map(peers);
  const like = peers && after.map((name) => positions.get(peerOf.get(name) ?? '') ?? -1);
  Object.assign(live, {
    snapshot: withoutState ? { ...snapshot, assets: after } : keepOpen(openModel(snapshot).withAssets(after, like)),
    lastPrices: lastPrices && Float64Array.from(columns, (j) => lastPrices[j] ?? NaN),
    priceAges: priceAges && Uint16Array.from(columns, (j) => priceAges[j] ?? 0),
    recentMeans: recentMeans && {
      weights: selectValues(recentMeans.weights, columns),
      sums: selectValues(recentMeans.sums, columns),
      squares: selectValues(recentMeans.squares, columns),
    },
    scorecard: live.scorecard && selectScorecard(live.scorecard, columns),
    watch: selectWatch(live.watch, columns),
    rhythm: selectRhythm(live.rhythm, columns),
    retired: [...live.retired, ...before].filter((name) => !staying.has(name)).slice(-LIMITS.assets),
    pending: live.pending?.filter(({ asset }) => staying.has(asset)),
    digests: { ...digests, otherAssetsUntil: digests.times.at(-1) },
    differences: live.differences && [...live.differences, ...differences],
  } satisfies Partial<LiveModel>);
  if (live.differences && !withoutState) scaleByKind(live, snapshot, (j) => columns[j] < 0 && !peerOf.has(after[j]));
}
