// Each asset's span in an upload, so that ragged data is seen before it is fitted.
import { get } from '../api.js';
import { box, element, type Child } from '../dom.js';
import { number } from '../format.js';
import { pagedTable } from '../long-lists.js';
import type { Dataset } from '../types.js';
import { hint } from '../widgets.js';

interface Span {
  asset: string;
  count: number;
  firstRow: number | null;
  lastRow: number | null;
  firstDate: string | null;
  lastDate: string | null;
}

const holesOf = ({ count, firstRow, lastRow }: Span): number =>
  firstRow && lastRow ? lastRow - firstRow + 1 - count : 0;

function spanBar(span: Span, rows: number): HTMLElement {
  const { firstRow, lastRow } = span;
  const bar = element('span', { className: holesOf(span) > 0 ? 'broken' : '' });
  bar.style.left = `${(100 * ((firstRow ?? 1) - 1)) / rows}%`;
  bar.style.right = `${100 - (100 * (lastRow ?? 0)) / rows}%`;
  return box('track', firstRow !== null && bar);
}

function inShort(spans: Span[], rows: number): string {
  const kinds: [one: string, many: string, test: (span: Span) => boolean][] = [
    ['starts late', 'start late', ({ firstRow }) => (firstRow ?? 1) > 1],
    ['ends early', 'end early', ({ lastRow }) => (lastRow ?? rows) < rows],
    ['has gaps', 'have gaps', (span) => holesOf(span) > 0],
    ['is empty', 'are empty', ({ count }) => count === 0],
  ];
  const found = kinds.flatMap(([one, many, test]) => {
    const { length } = spans.filter(test);
    return length > 0 ? `${number(length)} ${length === 1 ? one : many}` : [];
  });
  return found.length > 0
    ? `Of ${number(spans.length)}, ${new Intl.ListFormat('en-GB').format(found)}. The fewest values come first.${spans.some(holesOf) ? ' Orange marks gaps.' : ''}`
    : 'Every asset has a value in every row.';
}

export async function spanTable({ id, kind }: Dataset): Promise<Child[]> {
  const { rows, spans } = await get<{ rows: number; spans: Span[] }>(`v1/datasets/${id}/spans`);
  const when = (date: string | null, row: number | null): Child =>
    element('span', { className: 'date' }, date?.slice(0, 10) ?? (row ? `row ${row}` : '–'));
  const list = pagedTable({
    label: 'Assets',
    head: ['Asset', 'Span', 'First', 'Last', kind === 'prices' ? 'Prices' : 'Returns', 'Gaps'],
    items: spans.toSorted((a, b) => a.count - b.count),
    text: ({ asset }) => asset,
    cells: (span) => [
      span.asset,
      spanBar(span, rows),
      when(span.firstDate, span.firstRow),
      when(span.lastDate, span.lastRow),
      number(span.count),
      number(holesOf(span)),
    ],
    textColumns: 4,
    pageSize: 8,
  });
  return [hint(inShort(spans, rows)), box('spans by-name', list)];
}
