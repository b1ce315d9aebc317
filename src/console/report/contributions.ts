// Where a book's risk comes from, by group and by asset.
import { box, element, type Child } from '../dom.js';
import { count, percent } from '../format.js';
import { pagedTable } from '../long-lists.js';
import { card } from '../widgets.js';
import type { Report, Risk } from './types.js';

const NO_GROUP = 'No group';

export interface Part {
  name: string;
  group?: string;
  amount: number;
  volatility: number;
  valueAtRisk: number;
  expectedShortfall: number;
}

/** Hedges matter as much as risks, so size decides. */
const largestFirst = (parts: Part[]): Part[] => parts.sort((a, b) => Math.abs(b.valueAtRisk) - Math.abs(a.valueAtRisk));

export const total = (values: number[]): number => values.reduce((sum, value) => sum + value, 0);

function sumOf(name: string, parts: Part[]): Part {
  const [amount, volatility, valueAtRisk, expectedShortfall] = (
    ['amount', 'volatility', 'valueAtRisk', 'expectedShortfall'] as const
  ).map((figure) => total(parts.map((part) => part[figure])));
  return { name, amount, volatility, valueAtRisk, expectedShortfall };
}

export function assetParts(risk: Risk): Part[] {
  const columns = new Map(risk.assets.map((name, j) => [name, j]));
  const parts = risk.book.amounts.map(({ asset: name, amount, group }) => {
    const j = columns.get(name) as number;
    const losses = {
      valueAtRisk: risk.valueAtRiskContributions[j],
      expectedShortfall: risk.expectedShortfallContributions[j],
    };
    return { name, group, amount, volatility: risk.contributions[j], ...losses };
  });
  return largestFirst(parts);
}

export function groupParts(assets: Part[]): Part[] {
  const groups = new Map<string | undefined, Part[]>();
  for (const part of assets) (groups.get(part.group) ?? groups.set(part.group, []).get(part.group))?.push(part);
  if (assets.every(({ group }) => group === undefined)) return [];
  return largestFirst([...groups].map(([name, parts]) => sumOf(name ?? NO_GROUP, parts)));
}

export function contributionCard({ risk, format }: Report, noun: 'Asset' | 'Group', parts: Part[]): Child {
  const [least, most] = [Math.min, Math.max].map((end) => end(0, ...parts.map(({ valueAtRisk }) => valueAtRisk)));
  const bar = ({ valueAtRisk }: Part): HTMLElement => {
    const mark = element('span', { className: valueAtRisk < 0 ? 'negative' : '' });
    mark.style.left = `${(100 * (Math.min(0, valueAtRisk) - least)) / (most - least)}%`;
    mark.style.width = `${(100 * Math.abs(valueAtRisk)) / (most - least)}%`;
    return box('track', mark);
  };
  const line = (part: Part, drawn: Child): Child[] => [
    box('', part.name, part.group && element('span', { className: 'aside' }, part.group)),
    format(part.amount),
    format(part.valueAtRisk),
    percent(part.valueAtRisk / risk.valueAtRisk, 1),
    drawn,
    format(part.expectedShortfall),
    format(part.volatility),
  ];
  const title = `Contributions by ${noun.toLowerCase()}`;
  const list = pagedTable({
    label: title,
    head: [
      noun,
      risk.book.kind === 'weights' ? 'Weight' : 'Position',
      'Value at risk',
      'Share',
      '',
      'Shortfall',
      'Volatility',
    ],
    items: parts,
    text: ({ name, group = '' }) => `${name} ${group}`,
    cells: (part) => line(part, bar(part)),
    foot: (others) =>
      [...(others.length > 0 ? [sumOf(count(others.length, 'other'), others)] : []), sumOf('Total', parts)].map(
        (part) => line(part, ''),
      ),
    pageSize: 20,
  });
  const caption = 'The largest first. They add up to the book’s figures, and a negative one is a hedge.';
  return parts.length > 0 && card({ title, caption }, box('contributions by-name', list));
}
