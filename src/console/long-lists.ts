// Thousands of assets, a few at a time.
import { box, element, fill, uniqueId, type Child } from './dom.js';
import { number } from './format.js';
import { button, hint, table } from './widgets.js';

const SUGGESTED = 20;

const matching = (text: string): ((name: string) => boolean) => {
  const wanted = text.trim().toLowerCase();
  return (name) => name.toLowerCase().includes(wanted);
};

export interface Listing<Item> {
  label: string;
  head: string[];
  items: Item[];
  cells(item: Item): Child[];
  /** What a search looks in. */
  text(item: Item): string;
  /** Rows that follow a page, given the items that it does not show. */
  foot?(others: Item[]): Child[][];
  textColumns?: number;
  pageSize: number;
}

/** A table with a search and pages, if it is longer than one. Paper always gets the first page. */
export function pagedTable<Item>(listing: Listing<Item>): HTMLElement {
  const { label, head, items, cells, text, foot, textColumns, pageSize } = listing;
  const place = box('whole');
  const search = element('input', { type: 'search', placeholder: 'Search', ariaLabel: `Search ${label}` });
  const extent = Object.assign(hint(), { ariaLive: 'polite' });
  let first = 0;
  const draw = (page: Set<Item>): HTMLElement =>
    table(label, head, [...page].map(cells), textColumns, foot?.(items.filter((item) => !page.has(item))));
  const show = (from: number): void => {
    const matches = matching(search.value);
    const found = items.filter((item) => matches(text(item)));
    const page = new Set(found.slice((first = from), first + pageSize));
    if (first === 0 && found.length === items.length) fill(place, draw(page));
    else fill(place, box('whole screen-only', draw(page)), box('print-only', draw(new Set(items.slice(0, pageSize)))));
    extent.textContent =
      page.size > 0 ? `${number(first + 1)}–${number(first + page.size)} of ${number(found.length)}` : 'No match';
    back.disabled = first === 0;
    on.disabled = first + pageSize >= found.length;
  };
  const back = button('Previous', () => show(first - pageSize), 'small');
  const on = button('Next', () => show(first + pageSize), 'small');
  search.oninput = (): void => show(0);
  // In a form, Enter would submit it.
  search.onkeydown = (event): void => void (event.key === 'Enter' && event.preventDefault());
  show(0);
  if (items.length <= pageSize) return place;
  const cut = !foot && box('print-only', hint(`The first ${number(pageSize)} of ${number(items.length)}.`));
  return box('stack', place, cut, box('spread pager', search, box('actions', extent, back, on)));
}

/** A field for one asset's name, which suggests those that match what has been typed. */
export function assetField(label: string, assets: () => string[]): { list: HTMLElement; input: HTMLInputElement } {
  const list = element('datalist', { id: uniqueId() });
  const input = element('input', { ariaLabel: label, placeholder: label, required: true, autocomplete: 'off' });
  input.setAttribute('list', list.id);
  input.oninput = input.onfocus = (): void => {
    const found = assets().filter(matching(input.value)).slice(0, SUGGESTED);
    fill(list, ...found.map((value) => element('option', { value })));
    input.setCustomValidity(
      input.value === '' || assets().includes(input.value) ? '' : 'The model has no asset of that name.',
    );
  };
  return { list, input };
}
