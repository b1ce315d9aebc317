// Changing a model: today's file first, and the rarer changes below it.
import { loadForms, post } from '../api.js';
import { box, element, fill, type Child } from '../dom.js';
import { count } from '../format.js';
import { datasetChooser } from '../forms/stored-datasets.js';
import type { Job, Model } from '../types.js';
import { card, failure, field, form, hint } from '../widgets.js';
import { calendar } from './calendar.js';
import { corporateAction, correction, deletion, removal, renaming, retirement } from './edits.js';
import { newRowsCard } from './new-rows.js';
import type { Setting } from './preview.js';
import { suspectsCard } from './suspects.js';

function refitCard({ model, changed }: Setting, stored: HTMLSelectElement): HTMLElement {
  const window = element('input', { type: 'number', min: '2', step: '1', placeholder: 'all' });
  const fault = box('');
  const start = element('button', {}, 'Refit');
  const run = async (): Promise<void> => {
    start.disabled = true;
    const job = { type: 'refit', modelId: model.id, label: model.alias ?? model.label, form: 'volatility' };
    const rows = {
      ...(window.value && { window: window.valueAsNumber }),
      ...(stored.value && { data: { datasetId: stored.value } }),
    };
    await changed()
      .then(() => post<Job>('v1/jobs', { ...job, ...rows }))
      .then(
        ({ id }) => (location.hash = `#/jobs/${id}`),
        (error: unknown) => fill(fault, failure(error)),
      );
    start.disabled = false;
  };
  const itself = model.refitEvery ? ` It also refits by itself every ${count(model.refitEvery, 'row')}.` : '';
  const caption = `Tunes the parameters again. Updates go on meanwhile.${itself}`;
  return card(
    { title: 'Refit', caption },
    form(
      run,
      box(
        'fields',
        field('Latest rows to fit', window),
        field('Data', stored, 'Upload a corrected history under New job.'),
      ),
      fault,
      box('', start),
    ),
  );
}

export async function updateTab(model: Model, left: AbortSignal, reread: () => Promise<void>): Promise<Child[]> {
  const stored = datasetChooser('The model’s own rows');
  const [forms] = await Promise.all([loadForms(), stored.refresh()]);
  const changed = async (): Promise<void> => {
    const { version } = model;
    await reread();
    if (model.version !== version) suspects.refresh();
  };
  const setting = { model, left, changed };
  const dated = model.asOf !== null;
  const correct = dated && correction(setting);
  const split = dated && model.takesPrices !== false && model.returns !== 'difference' && corporateAction(setting);
  const suspects = suspectsCard(setting, { correct, split });
  const edits = [
    correct,
    split,
    dated && removal(setting),
    dated && model.takesGaps && calendar(setting, forms.events),
    renaming(setting),
    model.takesGaps && retirement(setting),
    deletion(setting),
  ];
  const others = card(
    { title: 'Other changes' },
    !dated && hint('The rows are undated, so none can be named for correction.'),
    box('stack', ...edits.map((own) => own && own.node)),
  );
  return [
    newRowsCard(setting, forms.update),
    suspects.node,
    box('cards details', others, refitCard(setting, stored.node)),
  ];
}
