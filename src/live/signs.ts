// The warnings about a model itself that go with each answer that they bear on.
import { movedMean } from '../analysis/signs/recent-means.js';
import type { Lag, Overnight } from '../analysis/signs/timing.js';
import { field, say } from '../core/advice.js';
import { listNames, warning, type Warning } from '../core/errors.js';
import { doubtsOf } from '../estimators/contract/doubts.js';
import type { Model } from '../estimators/contract/model.js';
import { shortHistoryWarnings } from '../estimators/contract/short-history.js';
import { range } from '../numerics/vector.js';
import { calibrationWarnings } from './calibration/report.js';
import type { LiveModel } from './model.js';
import { stoppedWarnings } from './stopped.js';
import { suspectWarnings } from './suspects.js';

function lagWarnings(lags: Lag[], name: string): Warning[] {
  if (lags.length === 0) return [];
  const [{ follower, leader, correlation }] = lags;
  const more = lags.length > 1 ? `, and ${lags.length - 1} more lag likewise` : '';
  const message = `${listNames([follower])} follows ${listNames([leader])} by one row (correlation ${correlation.toFixed(2)})${more}, as when markets close at different hours. ${name} leaves that out, so over several periods it understates how far they move together. Use auto, or weekly rows.`;
  return [{ code: 'markets-out-of-step', message, assets: lags.map((lag) => lag.follower) }];
}

function overnightWarnings(found: Overnight[]): Warning[] {
  if (found.length === 0) return [];
  const assets = found.map(({ asset }) => asset);
  const message = `The first bar after a night or break is far more volatile than the others for ${listNames(assets)}: at least ${found[0].ratio.toPrecision(2)} times for the first. The model takes all bars alike, so it understates the risk of holding overnight and overstates it within the day. Use auto or daily rows, or leave those bars out.`;
  return [{ code: 'overnight-gaps', message, assets }];
}

function meanWarnings({ recentMeans }: LiveModel, model: Model, columns: readonly number[]): Warning[] {
  if (!recentMeans) return [];
  const { mean } = model.forecast();
  const moved = columns.filter((j) => movedMean(recentMeans, j, mean[j]) !== undefined);
  if (moved.length === 0) return [];
  const assets = moved.map((j) => model.assets[j]);
  const [recent, used] = [movedMean(recentMeans, moved[0], mean[moved[0]]), mean[moved[0]]];
  const text = say`The mean return of ${listNames(assets)} is plainly not the model’s: for the first it has lately been ${recent?.toPrecision(3) ?? ''} a period, where the model has ${used.toPrecision(3)}. The gap is missing from the expected return and counts as volatility, so for a calm asset, such as a bill after a change of rates, the value at risk may be off by a multiple. Fit on recent rows, with ${field('data.from')}.`;
  return [warning('mean-moved', text, assets)];
}

/** For an answer about these columns (default all). `summed` says that it adds up several periods. */
export function signWarnings(
  live: LiveModel,
  model: Model,
  summed: boolean,
  columns: readonly number[] = range(model.assets.length),
): Warning[] {
  const { lags = [], overnight = [] } = live.signs ?? {};
  const held = new Set(lags.length + overnight.length > 0 ? columns.map((j) => model.assets[j]) : []);
  const followers = new Set(lags.map(({ follower }) => follower));
  const leaders = new Set(lags.map(({ leader }) => leader));
  // Assets that all lag are in step with one another.
  const mixed = summed && held.size > 1 && [...held].some((name) => !followers.has(name) || leaders.has(name));
  return [
    ...suspectWarnings(live, columns),
    ...stoppedWarnings(live, columns),
    ...calibrationWarnings(live, columns),
    ...doubtsOf(model, columns),
    ...shortHistoryWarnings(model.snapshot, live.rows, columns),
    ...lagWarnings(mixed ? lags.filter(({ follower }) => held.has(follower)) : [], model.estimator.name),
    ...overnightWarnings(overnight.filter(({ asset }) => held.has(asset))),
    ...meanWarnings(live, model, columns),
  ];
}
