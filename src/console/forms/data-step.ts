// Choosing data: a file, the example or a stored dataset, and then how it was read.
import { ApiError, ask, query, send } from '../api.js';
import { box, element, fill, type Child } from '../dom.js';
import { number } from '../format.js';
import type { Dataset, JsonSchema } from '../types.js';
import { card, disclosure, failure, figures, hint, slot, switcher, warningList } from '../widgets.js';
import { dropZone, filesName, formData } from './drop-zone.js';
import { exampleButton } from './examples.js';
import { liveForm } from './live-form.js';
import { schemaForm } from './schema-form.js';
import { spanTable } from './spans.js';
import { datasetChooser } from './stored-datasets.js';

const KINDS = ['prices', 'returns'];

/** Deletes a reading that another has replaced. If that fails, it expires like any dataset. */
function discard(id: string): void {
  send(`v1/datasets/${id}`, { method: 'DELETE' }).catch(() => undefined);
}

function summary(dataset: Dataset): Child[] {
  const { assets, rows, firstDate, lastDate, notes, warnings } = dataset;
  const spans = slot();
  spans.show(spanTable(dataset));
  return [
    figures([
      ['Assets', number(assets.length)],
      ['Rows of returns', number(rows)],
      ['From', firstDate ?? 'undated'],
      ['To', lastDate ?? 'undated'],
    ]),
    spans.node,
    notes.length > 0 && element('h3', {}, 'How it was read'),
    element('ul', { className: 'notes' }, ...notes.map((note) => element('li', {}, note))),
    warningList(warnings),
  ];
}

export interface DataStep {
  node: HTMLElement;
  /** Says that a job uses the dataset, which must then outlive a second reading of its file. */
  keep(): void;
  /** Reads the list of stored datasets again. */
  refresh(): Promise<void>;
}

/** `chosen` gets the same `source` for every reading of one file. */
export function dataStep(options: JsonSchema, chosen: (dataset: Dataset | null, source: unknown) => void): DataStep {
  const reading = box('stack');
  const outcome = element('div', { className: 'stack', ariaLive: 'polite' });
  let turn = 0;
  let source: unknown;
  let unused: string | undefined;

  function settle(dataset: Dataset | null, ...content: Child[]): void {
    fill(outcome, ...(dataset ? summary(dataset) : content));
    chosen(dataset, source);
  }

  function begin(files: File[], kind: number | null): void {
    const [name, body] = [filesName(files), formData(files)];
    turn++;
    source = files;
    unused = undefined;
    stored.node.selectedIndex = 0;
    const settings = schemaForm(options);
    const more = disclosure('Reading options', settings.node, element('button', {}, 'Read again'));
    const upload = async (): Promise<void> => {
      if (kind === null) return settle(null, hint('Say whether these are prices or returns: it is never guessed.'));
      const mine = ++turn;
      settle(null, hint(`Reading ${name}…`));
      if (unused) discard(unused);
      unused = undefined;
      try {
        const dataset = await ask<Dataset>(
          `v1/datasets?${query({ kind: KINDS[kind], label: name.slice(0, 200), ...settings.read() })}`,
          body,
        );
        if (mine !== turn) return discard(dataset.id);
        unused = dataset.id;
        settle(dataset);
      } catch (error) {
        if (mine !== turn) return;
        settle(null, failure(error));
        more.open ||= error instanceof ApiError && [400, 422].includes(error.status);
      }
    };
    const kinds = switcher('The file holds', ['Prices', 'Returns'], kind, (index) => (kind = index));
    const entry = liveForm(upload, box('file', element('strong', {}, name), kinds), outcome, more);
    fill(reading, entry);
    if (kind === null) kinds.querySelector('input')?.focus();
    void upload();
  }

  function showWithoutFile(dataset: Dataset | null): void {
    turn++;
    source = dataset;
    fill(reading, outcome);
    settle(dataset);
  }

  const ofPrices = (files: File[]): void => begin(files, 0);
  // Most models need complete rows, of which the ragged example has too few for a backtest.
  const example = box(
    'actions',
    exampleButton(() => 'history.csv', ofPrices),
    exampleButton(() => 'simulated-prices.csv', ofPrices, 'Backtest example'),
  );
  const stored = datasetChooser('Stored datasets…');
  stored.node.ariaLabel = 'Stored datasets';
  stored.node.onchange = (): void => showWithoutFile(stored.read() ?? null);
  const zone = dropZone(
    'Drop a file of prices or returns here',
    'CSV, TSV, Excel, JSON, Parquet or Arrow. Several files are joined by date.',
    (files) => begin(files, null),
    { beside: example },
  );
  const node = card({ title: '1. Data', tools: [stored.node] }, zone, reading);
  return { node, keep: () => (unused = undefined), refresh: stored.refresh };
}
