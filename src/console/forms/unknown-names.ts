// Names in a file that the model lacks: each is matched to one of its assets, or left out.
import { nearestNames } from '../../ingest/nearest-names.js';
import { box, element } from '../dom.js';
import { count } from '../format.js';
import { assetField, pagedTable } from '../long-lists.js';
import { button, form, hint } from '../widgets.js';

const PAGE_SIZE = 10;
/** Each name is compared with every asset, so only so many get a suggestion. */
const MOST_SUGGESTED = 500;

/** A suggestion is never taken unasked: a name one letter away may be another firm's. */
export function unknownNames(
  unknown: string[],
  assets: string[],
  decide: (matched: [from: string, to: string][], leftOut: string[]) => void,
): HTMLElement {
  const rows = unknown.map((name, k) => {
    const { input, list } = assetField(`The model’s name for ${name}`, () => assets);
    Object.assign(input, { required: false, placeholder: 'Leave it out' });
    const take = (asset: string): void => ((input.value = asset), input.setCustomValidity(''));
    return { name, input, list, take, nearest: k < MOST_SUGGESTED ? nearestNames(name, assets) : [] };
  });
  const clear = rows.filter(({ nearest }) => nearest.length === 1);
  const list = pagedTable({
    label: 'Unknown names',
    head: ['In the file', 'In the model', 'Suggested'],
    items: rows,
    text: ({ name }) => name,
    cells: ({ name, input, list, take, nearest }) => [
      name,
      box('', input, list),
      box('actions', ...nearest.map((asset) => button(asset, () => take(asset), 'small'))),
    ],
    textColumns: 3,
    pageSize: PAGE_SIZE,
  });
  const takeAll = (): void => clear.forEach(({ take, nearest }) => take(nearest[0]));
  const submit = (): void =>
    decide(
      rows.filter(({ input }) => input.value).map(({ name, input }) => [name, input.value]),
      rows.filter(({ input }) => !input.value).map(({ name }) => name),
    );
  return form(
    submit,
    hint('Give the model’s name for each. Those that stay empty are left out, and the figures then say so.'),
    box('names by-name', list),
    box(
      'actions',
      element('button', { className: 'primary' }, 'Go on'),
      clear.length > 1 && button(`Take ${count(clear.length, 'suggestion')}`, takeAll),
    ),
  );
}
