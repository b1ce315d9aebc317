// The forecast's correlations: all of them, or of a wide model those of some of its assets.
import { get, query } from '../api.js';
import { positions } from '../charts/chart.js';
import { heatMap } from '../charts/heat-map.js';
import { clusterOrder, correlationOf, reorder } from '../cluster.js';
import { box, element, type Child } from '../dom.js';
import { csvButton, matrixCells } from '../download.js';
import { count, fixed, number } from '../format.js';
import { assetField } from '../long-lists.js';
import { aloneAt, type Rhythm } from '../periods.js';
import type { Model, Rows } from '../types.js';
import { card, form, hint, slot } from '../widgets.js';

/** A stored model of more assets is never asked for its whole matrix. */
const MOST_ASKED = 200;
const SAMPLED = 100;
/** Servers refuse an address that is much longer. */
const LONGEST_QUERY = 6000;

const captionOf = (horizon: number, rhythm: Rhythm): string =>
  `For ${aloneAt(horizon, rhythm)}, with like assets side by side.`;

/** `order` puts like assets side by side. */
function correlationMap(assets: string[], covariance: Rows): { map: HTMLElement; csv: HTMLElement; order: number[] } {
  const correlation = correlationOf(covariance);
  const order = clusterOrder(correlation);
  const names = order.map((i) => assets[i]);
  const values = reorder(correlation, order);
  return {
    map: heatMap({ quantity: 'Correlation', rows: names, columns: names, values, limit: 1, format: fixed }),
    csv: csvButton('correlation', () => matrixCells(assets, assets, correlation)),
    order,
  };
}

/** Of a matrix that is at hand. */
export function matrixCorrelation(
  assets: string[],
  covariance: Rows,
  horizon: number,
  rhythm: Rhythm,
): { node: HTMLElement; order: number[] } {
  const { map, csv, order } = correlationMap(assets, covariance);
  return { node: card({ title: 'Correlation', caption: captionOf(horizon, rhythm), tools: [csv] }, map), order };
}

/** Of a stored model, at its version. */
export function correlationCard(model: Model, horizon: number, left: AbortSignal): HTMLElement {
  const { id, assets, version } = model;
  const [content, download] = [slot(), box('')];
  const wide = assets.length > MOST_ASKED;
  const longest = assets.reduce((most, name) => Math.max(most, `&${query({ assets: name })}`.length), 0);
  const size = Math.min(SAMPLED, Math.max(2, Math.floor(LONGEST_QUERY / longest)));
  const spread = positions(size).map((k) => assets[Math.floor((k * assets.length) / size)]);
  const chosen = new Set<string>();
  const load = async (): Promise<Child[]> => {
    const some = chosen.size > 1 ? [...chosen].slice(-size) : [...new Set([...chosen, ...spread])].slice(0, size);
    const asked = query({ horizon, version, assets: wide ? some : undefined });
    const { covariance } = await get<{ covariance: Rows }>(`v1/models/${id}/forecast?${asked}`, left);
    const { map, csv } = correlationMap(wide ? some : assets, covariance);
    download.replaceChildren(csv);
    const which = chosen.size > 1 ? 'as chosen' : 'evenly spread. Add two or more by name to see those alone';
    return [wide && hint(`${number(some.length)} of ${count(assets.length, 'asset')}, ${which}.`), map];
  };
  const { input, list } = assetField('Asset to compare', () => assets);
  const add = (): void => {
    chosen.add(input.value);
    input.value = '';
    content.show(load());
  };
  const search = wide && form(add, box('actions', input, list, element('button', { className: 'small' }, 'Add')));
  content.show(load());
  return card({ title: 'Correlation', caption: captionOf(horizon, model), tools: [search, download] }, content.node);
}
