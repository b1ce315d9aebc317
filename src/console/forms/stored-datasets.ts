import { get } from '../api.js';
import { element, fill } from '../dom.js';
import { count, moment } from '../format.js';
import type { Dataset, Page } from '../types.js';

const LISTED = 30;

export interface DatasetChooser {
  /** Its value is the dataset's id, or empty for the first entry. */
  node: HTMLSelectElement;
  read(): Dataset | undefined;
  refresh(): Promise<void>;
}

/** The latest stored datasets, after an entry for none of them. */
export function datasetChooser(none: string): DatasetChooser {
  const node = element('select', {}, new Option(none, ''));
  let items: Dataset[] = [];
  const refresh = async (): Promise<void> => {
    const latest = (await get<Page<Dataset>>(`v1/datasets?limit=${LISTED}`)).items;
    if (latest.map(({ id }) => id).join() === items.map(({ id }) => id).join()) return;
    items = latest;
    const entries = items.map(({ id, label, assets, rows, createdAt }) => {
      const shape = `${count(assets.length, 'asset')} × ${count(rows, 'row')}, ${moment(createdAt)}`;
      return new Option(label ? `${label}: ${shape}` : shape, id, false, id === node.value);
    });
    fill(node, node.options[0], ...entries);
  };
  return { node, read: () => items[node.selectedIndex - 1], refresh };
}
