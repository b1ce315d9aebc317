import { stringify, type Options } from 'csv-stringify/browser/esm/sync';
import { element } from './dom.js';
import type { Rows } from './types.js';
import { button } from './widgets.js';

export type Cells = (string | number | null)[][];

/** A page says what it shows, so that the files of two models, days or jobs have different names. */
export function nameDownloads(page: HTMLElement, ...parts: (string | null | undefined)[]): void {
  page.dataset.subject = parts.filter(Boolean).join('-');
}

/** A file's name without its ending. */
export const stemOf = (name: string): string => name.replace(/\.\w+$/, '').slice(0, 50);

export function save(name: string, content: Blob): void {
  const subject = document.querySelector<HTMLElement>('[data-subject]')?.dataset.subject;
  const href = URL.createObjectURL(content);
  element('a', { href, download: `${subject}-${name}`.replace(/[^\p{L}\p{N}._]+/gu, '-') }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Text that a spreadsheet would run as a formula gets a leading apostrophe. Numbers keep their sign and digits. */
function defuse(text: string): string {
  return /^[=+\-@\t\r＝＋－＠]/.test(text) ? `'${text}` : text;
}

export function saveCsv(name: string, cells: Cells, options: Options = {}): void {
  save(`${name}.csv`, new Blob([stringify(cells, { ...options, cast: { string: defuse } })], { type: 'text/csv' }));
}

export function csvButton(name: string, cells: () => Cells, label: string = 'CSV'): HTMLButtonElement {
  const write = (): void => saveCsv(name, cells());
  return Object.assign(button(label, write, 'small'), { ariaLabel: `Download ${name} as CSV` });
}

export function matrixCells(rows: string[], columns: string[], values: Rows): Cells {
  return [['asset', ...columns], ...values.map((row, i) => [rows[i], ...row])];
}
