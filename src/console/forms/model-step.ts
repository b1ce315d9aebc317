// Choosing what to compute. Every control comes from the service's own schemas.
import { box, element, fill } from '../dom.js';
import type { Dataset, Estimator, Forms, JsonSchema } from '../types.js';
import { differingOptions, type Options } from '../variants.js';
import { button, card, chooser, disclosure, failure, field, form, hint, switcher } from '../widgets.js';
import { aliasField } from './alias-field.js';
import { settled } from './live-form.js';
import { schemaForm, type Form } from './schema-form.js';

const DEFAULT_MODEL = 'auto';
/** A page cannot use the matrix of more assets, so their fit leaves it out unless the form asks for it. */
const MOST_DENSE_ASSETS = 1000;
const HORIZON = 'The forecast is for that one period alone. The weights are held over all the periods up to it.';
const RIVALS = ['ledoit-wolf', 'ewma', 'dcc'];

/** One model with its options. In a backtest's list they are folded away, beside a button that removes it. */
function modelPicker(estimators: Estimator[], initial: string, remove?: () => void): Form {
  const names = estimators.map(({ name }) => name);
  const details = box('stack');
  let options: Form;
  const show = (index: number): void => {
    const { summary, options: schema } = estimators[index];
    options = schemaForm(schema);
    const controls = options.node.childElementCount > 0 && options.node;
    select.title = summary;
    if (remove) fill(details, controls && disclosure('Options', hint(summary), controls));
    else fill(details, hint(summary), controls);
  };
  const select = chooser('Model', names, show);
  show((select.selectedIndex = Math.max(0, names.indexOf(initial))));
  return {
    node: box('model', box('actions', select, remove && button('Remove', remove, 'small')), details),
    read: () => ({ name: names[select.selectedIndex], ...options.read() }),
  };
}

/** Several of one model are labelled by their options. The service numbers those that are still alike. */
function labelled(models: Options[]): Options[] {
  const labels = differingOptions(models).map((text, k) => text && `${models[k].name}, ${text}`.slice(0, 100));
  return models.map((model, k) =>
    labels[k] && labels.indexOf(labels[k]) === k ? { ...model, label: labels[k] } : model,
  );
}

function modelList(estimators: Estimator[]): Form<unknown[]> {
  const pickers = new Set<Form>();
  const list = box('stack');
  const add = (name: string): Form => {
    const picker = modelPicker(estimators, name, () => {
      pickers.delete(picker);
      picker.node.remove();
      more.focus();
    });
    pickers.add(picker);
    list.append(picker.node);
    return picker;
  };
  const more = button('Add a model', () => add('sample').node.querySelector('select')?.focus(), 'small');
  [DEFAULT_MODEL, ...RIVALS].forEach(add);
  return {
    node: box('stack', list, box('', more)),
    read: () => labelled([...pickers].map((picker) => picker.read() as Options)),
  };
}

function fitForm(estimators: Estimator[], schema: JsonSchema, name: Form): Form {
  const { horizon, ...others } = schema.properties ?? {};
  const model = modelPicker(estimators, DEFAULT_MODEL);
  const settings = schemaForm({ ...schema, properties: { horizon: { ...horizon, description: HORIZON }, ...others } });
  return {
    node: box('stack', model.node, name.node, disclosure('Fit settings', settings.node)),
    read: () => ({ type: 'fit', model: model.read(), ...name.read(), ...settings.read() }),
  };
}

function backtestForm(estimators: Estimator[], schema: JsonSchema): Form {
  const { window, refitEvery, ...others } = schema.properties ?? {};
  const models = modelList(estimators);
  const [main, rest] = [{ window, refitEvery }, others].map((properties) => schemaForm({ ...schema, properties }));
  return {
    node: box('stack', models.node, main.node, disclosure('Backtest settings', rest.node)),
    read: () => ({ type: 'backtest', models: models.read(), ...main.read(), ...rest.read() }),
  };
}

/** It outlasts a second reading of its file. A chosen name that this reading lacks stays, for the service to refuse. */
function selectionForm(forms: Forms): Form & { offer(assets: string[]): void } {
  const rest = schemaForm(forms.selection);
  const list = element('select', { multiple: true, size: 6 });
  rest.node.prepend(field('Assets', list, 'With none selected, all are used.'));
  const picked = (): string[] => [...list.selectedOptions].map(({ value }) => value);
  return {
    node: disclosure('Assets and dates', rest.node),
    read: () => ({ ...(picked().length > 0 && { assets: picked() }), ...rest.read() }),
    offer(assets) {
      const chosen = new Set(picked());
      fill(
        list,
        ...[...new Set([...assets, ...chosen])].map((name) => new Option(name, name, false, chosen.has(name))),
      );
    },
  };
}

export interface ModelStep {
  node: HTMLElement;
  use(dataset: Dataset | null, source: unknown): void;
}

export function modelStep(estimators: Estimator[], forms: Forms, submit: (job: object) => Promise<void>): ModelStep {
  const alias = aliasField();
  const jobs: Form[] = [fitForm(estimators, forms.fit, alias), backtestForm(estimators, forms.backtest)];
  const [jobPlace, selectionPlace, fault] = [box('', jobs[0].node), box(''), box('')];
  const start = element('button', { className: 'primary', disabled: true }, 'Fit the model');
  const waiting = hint('Choose data first.');
  let [job] = jobs;
  let selection = selectionForm(forms);
  let chosen: { dataset: Dataset | null; source?: unknown } = { dataset: null };
  let sending = false;
  const types = switcher('Job', ['Fit', 'Backtest'], 0, (index) => {
    job = jobs[index];
    fill(jobPlace, job.node);
    fill(fault);
    start.textContent = ['Fit the model', 'Run the backtest'][index];
  });
  const clearNames = (): void => {
    alias.clear();
    for (const { node } of jobs) (node.querySelector('[name=label]') as HTMLInputElement).value = '';
  };
  const send = async ({ id, assets, label }: Dataset): Promise<void> => {
    const [request, data]: Record<string, unknown>[] = [job.read(), { datasetId: id, ...selection.read() }];
    const wide = job === jobs[0] && ((data.assets as string[] | undefined) ?? assets).length > MOST_DENSE_ASSETS;
    await submit({ label, ...request, ...(wide && { form: request.form ?? 'volatility' }), data });
    clearNames();
  };
  const sendOnce = async (): Promise<void> => {
    if (sending) return;
    sending = true;
    fill(fault);
    if ((await settled()) && chosen.dataset)
      await send(chosen.dataset).catch((error: unknown) => fill(fault, failure(error)));
    sending = false;
  };
  const entry = form(sendOnce, jobPlace, selectionPlace, fault, box('actions', start, waiting));
  const use: ModelStep['use'] = (dataset, source) => {
    if (source !== chosen.source) fill(selectionPlace, (selection = selectionForm(forms)).node);
    if (dataset) selection.offer(dataset.assets);
    chosen = { dataset, source };
    fill(fault);
    start.disabled = !dataset;
    waiting.hidden = !!dataset;
  };
  return { node: card({ title: '2. Model', tools: [types] }, entry), use };
}
