// Changing a model: today's file, a correction, a refit, and its assets.
import { loadForms, post } from '../api.js';
import { box, element, fill, type Child } from '../dom.js';
import { count } from '../format.js';
import { dropZone, filesName, formData } from '../forms/drop-zone.js';
import { exampleButton, isExampleModel } from '../forms/examples.js';
import { schemaForm } from '../forms/schema-form.js';
import { assetField } from '../long-lists.js';
import type { Job, JsonSchema, Model, Warning } from '../types.js';
import { card, choices, disclosure, failure, field, form, hint, switcher, warningList } from '../widgets.js';
import { preview } from './preview.js';

interface Setting {
  model: Model;
  takesGaps: boolean;
  left: AbortSignal;
  changed(): Promise<void>;
}

const KINDS = ['prices', 'returns'];

function fileCard({ model, takesGaps, left, changed }: Setting, schema: JsonSchema): HTMLElement {
  const missing = choices<string>([
    ...(takesGaps ? [['Use the values that are there', 'allow'] as [string, string]] : []),
    ['Refuse the file', 'refuse'],
    ['Leave out their rows', 'skip'],
    ['Fill them in from the other assets', 'impute'],
  ]);
  const extra = choices<string>([
    ['Refuse the file', 'refuse'],
    ['Ignore them', 'ignore'],
    ...(takesGaps ? [['Add them', 'add'] as [string, string]] : []),
  ]);
  const revise = choices([
    ['Must agree', undefined],
    ['Correct them', true],
  ]);
  const reading = schemaForm(schema);
  const rules = [
    field('Missing values', missing.node),
    field('Unknown assets', extra.node),
    field('Rows that the model has', revise.node),
  ];
  const more = disclosure('Options', box('fields', ...rules), disclosure('Reading options', reading.node));
  const head = box('file');
  let files: File[] = [];
  let kind: number | null = null;
  const tried = preview(model, left, changed, () => (settings.hidden = head.hidden = true));
  const run = async (): Promise<void> => {
    if (kind === null) return tried.clear(hint('Say whether these are prices or returns: it is never guessed.'));
    const chosen = { kind: KINDS[kind], missing: missing.read(), extraAssets: extra.read(), revise: revise.read() };
    if (!(await tried.show(formData(files), { ...reading.read(), ...chosen }))) more.open = true;
  };
  const settings = Object.assign(form(run, more), { hidden: true });
  more.onchange = (): void => settings.requestSubmit();
  const take = (dropped: File[]): void => {
    files = dropped;
    // A model takes what it was fitted from. Release 0.1.0 did not say which that was.
    kind ??= model.takesPrices === undefined ? null : Number(!model.takesPrices);
    const kinds = switcher('The file holds', ['Prices', 'Returns'], kind, (index) => ((kind = index), void run()));
    fill(head, element('strong', {}, filesName(files)), kinds);
    settings.hidden = head.hidden = false;
    void run();
  };
  // The second of the example days has a bad price.
  const beside =
    isExampleModel(model) && exampleButton(() => (model.version === 1 ? 'today.csv' : 'tomorrow.csv'), take);
  const what = model.takesPrices === false ? 'returns' : 'prices';
  const advice = 'One row or many, in any layout that an upload takes. Rows that the model has are not applied twice.';
  return card(
    { title: 'New rows', wide: true },
    dropZone(`Drop today’s ${what} here`, advice, take, { beside }),
    head,
    tried.node,
    settings,
  );
}

function correctionCard({ model, takesGaps, left, changed }: Setting): HTMLElement {
  const title = 'Correct a row';
  if (model.asOf === null) return card({ title }, hint('The rows are undated, so none can be named for correction.'));
  const date = element('input', { required: true, defaultValue: model.asOf, autocomplete: 'off' });
  const asset = assetField('Asset', () => model.assets);
  const value = element('input', { type: 'number', step: 'any', required: true });
  const kind = choices<string>([
    ...(model.takesPrices === false ? [] : [['A price', 'prices'] as [string, string]]),
    ['A return, as a decimal', 'returns'],
  ]);
  const tried = preview(model, left, changed, () => entry.reset());
  const run = (): Promise<boolean> => {
    const row = { dates: [date.value.trim()], assets: [asset.input.value], values: [[value.valueAsNumber]] };
    // A later date would be a new row, in which all the other assets are missing.
    if (row.dates[0].slice(0, 10) > (model.asOf as string).slice(0, 10)) {
      tried.clear(failure(`The model’s last row is of ${model.asOf}. Drop later rows above, as a file.`));
      return Promise.resolve(false);
    }
    return tried.show({ kind: kind.read(), ...row, revise: true, missing: takesGaps ? 'allow' : 'refuse' }, {});
  };
  const controls = [
    field('Date', date),
    field('Asset', asset.input),
    field('Right value', value),
    field('It is', kind.node),
  ];
  const entry = form(run, box('fields', ...controls), asset.list, box('', element('button', {}, 'Preview')));
  // Unless another has been typed, the date is that of the last row, which a file may have moved on.
  entry.addEventListener('focusin', () => (date.defaultValue = model.asOf as string));
  entry.oninput = (): void => tried.clear();
  return card({ title, caption: 'The model becomes one that never saw the wrong value.' }, entry, tried.node);
}

function refitCard({ model }: Setting): HTMLElement {
  const window = element('input', { type: 'number', min: '2', step: '1', placeholder: 'all' });
  const fault = box('');
  const start = element('button', {}, 'Refit');
  const run = async (): Promise<void> => {
    start.disabled = true;
    const job = { type: 'refit', modelId: model.id, label: model.alias ?? model.label, form: 'volatility' };
    await post<Job>('v1/jobs', { ...job, ...(window.value && { window: window.valueAsNumber }) }).then(
      ({ id }) => (location.hash = `#/jobs/${id}`),
      (error: unknown) => fill(fault, failure(error)),
    );
    start.disabled = false;
  };
  const itself = model.refitEvery ? ` It also refits by itself every ${count(model.refitEvery, 'row')}.` : '';
  const caption = `Tunes the parameters again on the model’s own rows. Updates go on meanwhile.${itself}`;
  return card(
    { title: 'Refit', caption },
    form(run, box('fields', field('Latest rows to fit', window)), fault, box('', start)),
  );
}

function retireCard({ model, changed }: Setting): HTMLElement {
  const asset = assetField('Asset to retire', () => model.assets);
  const outcome = element('div', { ariaLive: 'polite' });
  const run = async (): Promise<void> => {
    const retire = [asset.input.value];
    try {
      const { warnings } = await post<{ warnings: Warning[] }>(`v1/models/${model.id}/universe`, { retire });
      await changed();
      entry.reset();
      fill(outcome, box('notice success', `${retire[0]} was retired.`), warningList(warnings));
    } catch (error) {
      fill(outcome, failure(error));
    }
  };
  const caption =
    'It leaves at once, with all that the model has learnt of it. To add an asset, drop a file that has it, and set “Unknown assets”.';
  const entry = form(run, box('actions', asset.input, asset.list, element('button', {}, 'Retire')));
  return card({ title: 'Retire an asset', caption }, entry, outcome);
}

export async function updateTab(model: Model, left: AbortSignal, changed: () => Promise<void>): Promise<Child[]> {
  const forms = await loadForms();
  const { takesGaps = false } = model;
  const setting = { model, takesGaps, left, changed };
  const rare = box('stack', refitCard(setting), takesGaps && retireCard(setting));
  return [fileCard(setting, forms.update), box('cards details', correctionCard(setting), rare)];
}
