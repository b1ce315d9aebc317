// The changes to a model that are typed: each is a few fields and a preview.
import { box, element, type Child } from '../dom.js';
import { assetField } from '../long-lists.js';
import type { Model } from '../types.js';
import { choices, disclosure, field, form, hint } from '../widgets.js';
import { preview, type Proposal, type Setting } from './preview.js';
import { proposeAssets, proposeDeletion, proposeUpdate } from './proposals.js';

export interface Edit {
  node: HTMLDetailsElement;
  /** Opens it with an asset and a date filled in. */
  begin(known: { asset?: string; date?: string }): void;
}

interface Entry {
  title: string;
  caption: string;
  asset?: ReturnType<typeof assetField>;
  date?: DateField;
  fields?: Child[];
  propose(): Promise<Proposal> | Proposal;
}

interface DateField {
  input: HTMLInputElement;
  read(): string;
  set(date: string): void;
}

/** The browser's own control, which takes a date as its user writes it. Rows with a time have it in UTC. */
function dateField({ asOf }: Model): DateField {
  const timed = (asOf?.length ?? 0) > 10;
  const input = element('input', {
    type: timed ? 'datetime-local' : 'date',
    step: timed ? 'any' : '1',
    required: true,
  });
  return {
    input,
    read: () => (timed ? new Date(`${input.value}Z`).toJSON() : input.value),
    set: (date) => (input.value = date.replace(/Z$/, '')),
  };
}

function edit(setting: Setting, { title, caption, asset, date, fields = [], propose }: Entry): Edit {
  const tried = preview(setting, () => entry.reset());
  const controls = [
    date && field(date.input.type === 'date' ? 'Date' : 'Time, in UTC', date.input),
    asset && field('Asset', asset.input),
    ...fields,
  ];
  const run = (): Promise<unknown> => tried.show(propose);
  const entry = form(run, box('fields', ...controls), asset?.list, box('', element('button', {}, 'Preview')));
  entry.oninput = (): void => tried.clear();
  const node = Object.assign(disclosure(title, hint(caption), entry, tried.node), { ariaLabel: title });
  node.ontoggle = (): void => void (date?.input.value === '' && date.set(setting.model.asOf ?? ''));
  const begin: Edit['begin'] = (known) => {
    tried.clear();
    if (known.date) date?.set(known.date);
    if (known.asset && asset) Object.assign(asset.input, { value: known.asset }).setCustomValidity('');
    node.open = true;
    [...entry.querySelectorAll<HTMLElement>('input[type=number], button')][0].focus();
  };
  return { node, begin };
}

const numberInput = (): HTMLInputElement => element('input', { type: 'number', step: 'any', required: true });

export function correction(setting: Setting): Edit {
  const { model } = setting;
  const [date, asset, value] = [dateField(model), assetField('Asset', () => model.assets), numberInput()];
  const kind = choices<string>([
    ...(model.takesPrices === false ? [] : [['A price', 'prices'] as [string, string]]),
    ['A return, as a decimal', 'returns'],
  ]);
  const propose = (): Promise<Proposal> => {
    const { asOf, takesGaps } = model;
    if (asOf === null) throw new Error('The model’s last row is undated, so no row can be named for correction.');
    // A later date would be a new row, in which all the other assets are missing.
    if (date.read() > asOf) throw new Error(`The model’s last row is of ${asOf}. Drop later rows above, as a file.`);
    const row = { dates: [date.read()], assets: [asset.input.value], values: [[value.valueAsNumber]] };
    return proposeUpdate(setting, { kind: kind.read(), ...row, revise: true, missing: takesGaps ? 'allow' : 'refuse' });
  };
  const caption = 'The model becomes one that never saw the wrong value.';
  const fields = [field('Right value', value), field('It is', kind.node)];
  return edit(setting, { title: 'Correct a row', caption, date, asset, fields, propose });
}

export function corporateAction(setting: Setting): Edit {
  const { model } = setting;
  const [date, asset, size] = [dateField(model), assetField('Asset', () => model.assets), numberInput()];
  const kind = choices([
    ['A split: new shares for one old', 'split'],
    ['A dividend for one share', 'dividend'],
  ]);
  const action = (): object => ({ date: date.read(), asset: asset.input.value, [kind.read()]: size.valueAsNumber });
  return edit(setting, {
    title: 'Record a split or a dividend',
    caption: 'For raw prices. Give the ex-date: a past one corrects the model, and a coming one waits for its row.',
    date,
    asset,
    fields: [field('It is', kind.node), field('Size', size)],
    propose: () => proposeUpdate(setting, { actions: [action()], revise: true }),
  });
}

export function removal(setting: Setting): Edit {
  const date = dateField(setting.model);
  const propose = (): Promise<Proposal> => proposeUpdate(setting, { remove: [date.read()] });
  return edit(setting, {
    title: 'Take a row out',
    caption: 'Such as a holiday that a vendor filled in.',
    date,
    propose,
  });
}

export function renaming(setting: Setting): Edit {
  const asset = assetField('Asset', () => setting.model.assets);
  const name = element('input', { required: true, autocomplete: 'off', spellcheck: false });
  return edit(setting, {
    title: 'Rename an asset',
    caption: 'It keeps its history. From then on, files must use the new name.',
    asset,
    fields: [field('New name', name)],
    propose: () => proposeAssets(setting, { rename: Object.fromEntries([[asset.input.value, name.value.trim()]]) }),
  });
}

export function retirement(setting: Setting): Edit {
  const asset = assetField('Asset', () => setting.model.assets);
  const caption = 'To add an asset, drop a file that has it, and set “Unknown assets”.';
  const propose = (): Promise<Proposal> => proposeAssets(setting, { retire: [asset.input.value] });
  return edit(setting, { title: 'Retire an asset', caption, asset, propose });
}

export function deletion(setting: Setting): Edit {
  const caption = 'Its datasets and jobs stay until they expire.';
  return edit(setting, { title: 'Delete the model', caption, propose: () => proposeDeletion(setting) });
}
