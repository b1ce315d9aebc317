import type { Advised } from '../core/advice.js';
import { box, element, fill, uniqueId, type Child } from './dom.js';
import { count } from './format.js';
import type { Warning } from './types.js';
import { inPlainWords } from './wording.js';

const WARNINGS_SHOWN = 4;

export function button(label: string, act: () => unknown, className: string = ''): HTMLButtonElement {
  return element('button', { type: 'button', className, onclick: () => void act() }, label);
}

export const linkButton = (label: string, href: string): HTMLElement =>
  element('a', { className: 'button', href }, label);

export const hint = (...text: Child[]): HTMLElement => element('p', { className: 'hint' }, ...text);

export const loading = (text: string = 'Loading…'): HTMLElement =>
  element('p', { className: 'loading', role: 'status' }, text);

export const badge = (text: string, tone: string = text): HTMLElement =>
  element('span', { className: `badge ${tone}` }, text);

/** Shows an error, a text, or a text with its advice. */
export function failure(error: unknown): HTMLElement {
  return element(
    'p',
    { className: 'notice error', role: 'alert' },
    error instanceof Object && 'message' in error ? inPlainWords(error as Advised) : `${error}`,
  );
}

/** Fills a place when its content comes, or with the reason why it did not. Only the latest request counts. */
export function slot(): { node: HTMLElement; show(content: Promise<Child[]>): Promise<void> } {
  const node = box('slot', loading());
  let latest: Promise<Child[]>;
  const show = async (content: Promise<Child[]>): Promise<void> => {
    latest = content;
    node.ariaBusy = 'true';
    const children = await content.catch((error: unknown) => [failure(error)]);
    if (latest !== content) return;
    fill(node, ...children);
    node.ariaBusy = null;
  };
  return { node, show };
}

export function field(label: string, control: HTMLElement, description?: string): HTMLElement {
  control.id = uniqueId();
  const help = description ? Object.assign(hint(description), { id: uniqueId() }) : undefined;
  if (help) control.setAttribute('aria-describedby', help.id);
  return box('field', element('label', { htmlFor: control.id }, label), control, help);
}

/** A list to choose from. Its `selectedIndex` says which, so that no name has to serve as a key. */
export function chooser(label: string, names: string[], chosen?: (index: number) => void): HTMLSelectElement {
  const select = element('select', { ariaLabel: label }, ...names.map((name) => element('option', {}, name)));
  select.onchange = (): void => chosen?.(select.selectedIndex);
  return select;
}

/** A list whose entries stand for values. */
export function choices<Value>(entries: [name: string, value: Value][]): { node: HTMLSelectElement; read(): Value } {
  const node = element('select', {}, ...entries.map(([name]) => element('option', {}, name)));
  return { node, read: () => entries[node.selectedIndex][1] };
}

export function form(submit: () => unknown, ...content: Child[]): HTMLFormElement {
  const node = element('form', { className: 'stack' }, ...content);
  node.onsubmit = (event): void => {
    event.preventDefault();
    void submit();
  };
  // A control that the browser finds at fault must be in view, or it cannot say why.
  node.addEventListener(
    'invalid',
    ({ target }) => (target as Element).closest('details')?.setAttribute('open', ''),
    true,
  );
  return node;
}

/** Radio buttons in a row. */
export function switcher(
  label: string,
  names: string[],
  initial: number | null,
  chosen: (index: number) => void,
): HTMLElement {
  const group = uniqueId();
  const radio = (index: number): HTMLInputElement =>
    element('input', { type: 'radio', name: group, checked: index === initial, onchange: () => chosen(index) });
  const labels = names.map((name, index) => element('label', {}, radio(index), name));
  return element('div', { className: 'switcher', role: 'radiogroup', ariaLabel: label }, ...labels);
}

export function disclosure(summary: string, ...content: Child[]): HTMLDetailsElement {
  return element('details', {}, element('summary', {}, summary), ...content);
}

export interface CardHead {
  title: string;
  caption?: Child;
  tools?: Child[];
  wide?: boolean;
}

export function card({ title, caption, tools = [], wide }: CardHead, ...content: Child[]): HTMLElement {
  const head = element('header', {}, element('h2', {}, title), box('tools', ...tools));
  const className = wide ? 'card wide' : 'card';
  return element('section', { className, ariaLabel: title }, head, caption && hint(caption), ...content);
}

export type Figure = [label: string, value: Child] | false;

export function figures(entries: Figure[]): HTMLElement {
  const pairs = entries
    .filter((entry) => !!entry)
    .map(([label, value]) => box('', element('dt', {}, label), element('dd', {}, value)));
  return element('dl', { className: 'figures' }, ...pairs);
}

/** The first `textColumns` columns are set left, and the others, as numbers, right. */
export function table(
  label: string,
  head: string[],
  rows: Child[][],
  textColumns: number = 1,
  foot: Child[][] = [],
): HTMLElement {
  const className = (column: number): string => (column < textColumns ? '' : 'numeric');
  const titles = head.map((text, j) => element('th', { scope: 'col', className: className(j) }, text));
  const line = (cells: Child[]): HTMLElement =>
    element('tr', {}, ...cells.map((cell, j) => element('td', { className: className(j) }, cell)));
  const grid = element(
    'table',
    { ariaLabel: label },
    element('thead', {}, element('tr', {}, ...titles)),
    element('tbody', {}, ...rows.map(line)),
    foot.length > 0 && element('tfoot', {}, ...foot.map(line)),
  );
  return box('scroll', grid);
}

export function warningList(warnings: Warning[], shown: number = WARNINGS_SHOWN): Child {
  const list = (some: Warning[]): HTMLElement =>
    element('ul', {}, ...some.map((warning) => element('li', {}, inPlainWords(warning))));
  const rest = warnings.slice(shown);
  return (
    warnings.length > 0 &&
    element(
      'section',
      { className: 'notice warning', ariaLabel: 'Warnings' },
      element('strong', {}, count(warnings.length, 'warning')),
      list(warnings.slice(0, shown)),
      rest.length > 0 && disclosure(`${rest.length} more`, list(rest)),
    )
  );
}

/** A card that shows one of several things, chosen from a list. */
export function choiceCard(
  head: CardHead,
  label: string,
  names: string[],
  draw: (index: number) => Child[],
): HTMLElement {
  const place = box('stack', ...draw(0));
  const list = names.length > 1 && chooser(label, names, (index) => fill(place, ...draw(index)));
  return card({ ...head, tools: [list, ...(head.tools ?? [])] }, place);
}
