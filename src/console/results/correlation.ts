// The forecast's correlations: all of them, or of a wide model those of an even spread of its assets.
import { get } from '../api.js';
import { positions } from '../charts/chart.js';
import { heatMap } from '../charts/heat-map.js';
import { clusterOrder, correlationOf, reorder } from '../cluster.js';
import type { Child } from '../dom.js';
import { csvButton, matrixCells } from '../download.js';
import { count, fixed, number } from '../format.js';
import type { FitResult, Rows } from '../types.js';
import { card, hint, slot } from '../widgets.js';

const MOST_DRAWN = 1000;
const SAMPLED = 100;
/** Servers refuse an address that is much longer. */
const LONGEST_QUERY = 6000;

function correlationMap(assets: string[], correlation: Rows, order: number[]): HTMLElement {
  const names = order.map((i) => assets[i]);
  const values = reorder(correlation, order);
  return heatMap({ quantity: 'Correlation', rows: names, columns: names, values, limit: 1, format: fixed });
}

async function sampledMap({ modelId, assets, forecast }: FitResult, left: AbortSignal): Promise<Child[]> {
  const longest = assets.reduce((most, name) => Math.max(most, `&assets=${encodeURIComponent(name)}`.length), 0);
  const size = Math.min(assets.length, SAMPLED, Math.floor(LONGEST_QUERY / longest));
  const columns = positions(size).map((k) => Math.floor((k * assets.length) / size));
  const names = columns.map((j) => assets[j]);
  const query = new URLSearchParams([['horizon', `${forecast.horizon}`], ...names.map((name) => ['assets', name])]);
  const covariance = forecast.covariance
    ? reorder(forecast.covariance, columns)
    : (await get<{ covariance: Rows }>(`v1/models/${modelId}/forecast?${query}`, left)).covariance;
  const correlation = correlationOf(covariance);
  const source = forecast.covariance ? '' : ', from the model as it stands now';
  return [
    hint(`${number(size)} of ${count(assets.length, 'asset')}, evenly spread${source}.`),
    correlationMap(names, correlation, clusterOrder(correlation)),
  ];
}

/** `order` puts like assets side by side, where the whole matrix is drawn. */
export function correlationView(result: FitResult, left: AbortSignal): { node: HTMLElement; order: number[] } {
  const { assets, forecast } = result;
  const caption = `Forecast ${count(forecast.horizon, 'period')} ahead, with like assets side by side.`;
  const head = { title: 'Correlation', caption };
  if (!forecast.covariance || assets.length > MOST_DRAWN) {
    const content = slot();
    content.show(sampledMap(result, left));
    return { node: card(head, content.node), order: positions(assets.length) };
  }
  const correlation = correlationOf(forecast.covariance);
  const order = clusterOrder(correlation);
  const tools = [csvButton('correlation', () => matrixCells(assets, assets, correlation))];
  return { node: card({ ...head, tools }, correlationMap(assets, correlation, order)), order };
}
