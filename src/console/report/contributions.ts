// Where a book's risk comes from: by group, by line and by currency.
import { branchesOf, NO_GROUP } from '../../client/risk-sheet.js';
import { box, element, type Child } from '../dom.js';
import { count, percent } from '../format.js';
import { pagedTable } from '../long-lists.js';
import type { Schemas } from '../types.js';
import { card, type CardHead } from '../widgets.js';
import type { Report } from './report.js';

const FIGURES = [
  'exposure',
  'valueAtRiskContribution',
  'share',
  'expectedShortfallContribution',
  'contribution',
] as const;

interface Row extends Pick<Schemas['LineRisk'], (typeof FIGURES)[number]> {
  name: string;
  aside?: string;
  /** Of a group of a breakdown: how many hold it, and its value at risk on its own. */
  depth?: number;
  alone?: number;
}

interface Layout extends CardHead {
  noun: string;
  rows: Row[];
  /** Whether the rows make up the book, each part of it once. */
  whole?: boolean;
}

/** Hedges matter as much as risks, so size decides. */
const largestFirst = <Item extends { share: number }>(items: Item[] = []): Item[] =>
  items.toSorted((a, b) => Math.abs(b.share) - Math.abs(a.share));

/** The rows that a page does not show, as one. */
function folded(rows: Row[]): Row {
  const sums = FIGURES.map((figure) => [figure, rows.reduce((sum, row) => sum + row[figure], 0)]);
  return { name: count(rows.length, 'other'), ...(Object.fromEntries(sums) as Omit<Row, 'name'>) };
}

/** A name with a remark, set in by its depth among nested groups. */
export function rowName(name: string | null, depth: number = 0, aside?: string): HTMLElement {
  const node = box(
    depth > 0 ? 'within' : '',
    name ?? NO_GROUP,
    aside && element('span', { className: 'aside' }, aside),
  );
  node.style.paddingLeft = `${1.2 * depth}em`;
  return node;
}

function contributionCard({ risk, format }: Report, { noun, rows, whole, ...head }: Layout): Child {
  if (rows.length === 0) return null;
  const [least, most] = [Math.min, Math.max].map((end) => rows.reduce((far, { share }) => end(far, share), 0));
  const bar = ({ share }: Row): HTMLElement => {
    const mark = element('span', { className: share < 0 ? 'negative' : '' });
    mark.style.left = `${(100 * (Math.min(0, share) - least)) / (most - least)}%`;
    mark.style.width = `${(100 * Math.abs(share)) / (most - least)}%`;
    return box('track', mark);
  };
  const cells = (row: Row, drawn: Child): Child[] => [
    rowName(row.name, row.depth, row.aside),
    format(row.exposure),
    format(row.valueAtRiskContribution),
    percent(row.share, 1),
    drawn,
    format(row.expectedShortfallContribution),
    format(row.alone ?? row.contribution),
  ];
  const total: Row = {
    name: 'Total',
    exposure: risk.totals.netExposure,
    valueAtRiskContribution: risk.valueAtRisk,
    share: 1,
    expectedShortfallContribution: risk.expectedShortfall,
    contribution: risk.volatility,
  };
  const last = rows[0].alone === undefined ? 'Volatility' : 'Value at risk alone';
  const foot = (others: Row[]): Child[][] =>
    [...(others.length > 0 ? [folded(others)] : []), total].map((row) => cells(row, ''));
  const list = pagedTable({
    label: head.title,
    head: [noun, 'Exposure', 'Value at risk', 'Share', '', 'Shortfall', last],
    items: rows,
    text: ({ name, aside = '' }) => `${name} ${aside}`,
    cells: (row) => cells(row, bar(row)),
    foot: whole ? foot : undefined,
    pageSize: whole ? 20 : 40,
  });
  return card(head, box('contributions by-name', list));
}

const sorted = (branches?: Schemas['Breakdown'][]): Schemas['Breakdown'][] =>
  largestFirst(branches).map((branch) => ({ ...branch, children: sorted(branch.children) }));

export function contributionCards(report: Report): Child[] {
  const { groups, breakdown, lines, currencies, baseCurrency } = report.risk;
  const caption = 'The largest first. They add up to the book’s figures, and a negative one is a hedge.';
  const branches = branchesOf(sorted(breakdown));
  const tags = [...new Set(branches.map(({ tag }) => tag))].join(' and ');
  const ofGroup = (group: NonNullable<typeof groups>[number]): Row => ({
    ...group,
    name: group.name ?? NO_GROUP,
    exposure: group.totals.netExposure,
  });
  const ofLine = (line: Schemas['LineRisk']): Row => {
    const { asset, group, tags: own = {}, type, currency } = line;
    const labels = new Set([
      type,
      currency !== baseCurrency && currency,
      group,
      ...branches.map(({ tag }) => own[tag]),
    ]);
    return { ...line, name: asset ?? 'Cash', aside: [...labels].filter(Boolean).join(' · ') };
  };
  const layouts: Layout[] = [
    breakdown
      ? {
          title: `Contributions by ${tags}`,
          caption,
          noun: 'Group',
          rows: branches.map((branch) => ({
            ...ofGroup(branch),
            depth: branch.path.length - 1,
            alone: branch.valueAtRisk,
          })),
        }
      : {
          title: 'Contributions by group',
          caption,
          noun: 'Group',
          rows: largestFirst(groups).map(ofGroup),
          whole: true,
        },
    {
      title: 'Contributions by asset',
      caption,
      noun: 'Asset',
      rows: largestFirst(lines.filter(({ asset, share }) => asset !== undefined || share !== 0)).map(ofLine),
      whole: true,
    },
    {
      title: 'Currencies',
      caption: `What the moves of each against ${baseCurrency} add. The contributions above include it.`,
      noun: 'Currency',
      rows: largestFirst(currencies).map((own) => ({ ...own, name: own.currency, aside: own.series.join(', ') })),
    },
  ];
  return layouts.map((layout) => contributionCard(report, layout));
}
