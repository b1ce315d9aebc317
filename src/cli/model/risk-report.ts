// A book's risk for people, and as CSV.
import { toCsv, type Cell } from '../../core/csv.js';
import { counted } from '../../ingest/report.js';
import type { Reply } from './kept.js';
import { bold, over, percent, standing, table } from '../text.js';

type Risk = Reply<'riskOfFile'>;

const LISTED = 15;
const NO_GROUP = '(no group)';

/** A group or an asset, with its contributions. */
interface Part {
  name: string;
  group?: string;
  amount: number;
  volatility: number;
  valueAtRisk: number;
  expectedShortfall: number;
}

const sumOf = (entries: readonly { amount: number }[]): number => entries.reduce((sum, { amount }) => sum + amount, 0);

function assetParts(risk: Risk): Part[] {
  const columns = new Map(risk.assets.map((name, j) => [name, j]));
  return risk.book.amounts.map(({ asset, amount, group }) => {
    const j = columns.get(asset) as number;
    return {
      name: asset,
      group,
      amount,
      volatility: risk.contributions[j],
      valueAtRisk: risk.valueAtRiskContributions[j],
      expectedShortfall: risk.expectedShortfallContributions[j],
    };
  });
}

function groupParts({ groups = [], book }: Risk): Part[] {
  return groups.map(({ name, contribution, valueAtRiskContribution, expectedShortfallContribution }) => ({
    name: name ?? NO_GROUP,
    amount: sumOf(book.amounts.filter(({ group = null }) => group === name)),
    volatility: contribution,
    valueAtRisk: valueAtRiskContribution,
    expectedShortfall: expectedShortfallContribution,
  }));
}

/** Money has as many decimals as give the volatility four digits. */
function formatter({ book, volatility }: Risk): (value: number) => string {
  if (book.kind === 'weights') return (value) => percent(value, 3);
  const digits = Math.min(10, Math.max(0, 3 - Math.floor(Math.log10(volatility))));
  const format = new Intl.NumberFormat('en', {
    minimumFractionDigits: digits,
    maximumFractionDigits: digits,
    signDisplay: 'negative',
  });
  return (value) => format.format(value);
}

function partTable(title: string, parts: Part[], risk: Risk): string[] {
  if (parts.length === 0) return [];
  const show = formatter(risk);
  const largest = parts
    .toSorted((a, b) => Math.abs(b.valueAtRisk) - Math.abs(a.valueAtRisk))
    .slice(0, LISTED)
    .sort((a, b) => b.valueAtRisk - a.valueAtRisk);
  const rows = largest.map(({ name, amount, valueAtRisk, expectedShortfall }) => [
    name,
    show(amount),
    show(valueAtRisk),
    percent(valueAtRisk / risk.valueAtRisk, 1),
    show(expectedShortfall),
  ]);
  const more = parts.length > LISTED ? [`… and ${parts.length - LISTED} smaller, which --csv lists`] : [];
  return ['', table([title, 'held', 'value at risk', 'share', 'shortfall'], rows), ...more];
}

export function riskSummary(risk: Risk, period?: string): string {
  const {
    book,
    level,
    horizon,
    method = 'parametric',
    outcomes,
    approximate,
    trackingError,
    beta,
    scenarios = [],
  } = risk;
  const show = formatter(risk);
  const [long, short] = [1, -1].map((side) => sumOf(book.amounts.filter(({ amount }) => side * amount > 0)));
  const at = `${Number((100 * level).toPrecision(8))}%`;
  const figures = [
    [`${at} value at risk`, show(risk.valueAtRisk)],
    [`${at} expected shortfall`, show(risk.expectedShortfall)],
    ['Volatility', show(risk.volatility)],
    ...(trackingError === undefined
      ? []
      : [
          ['Tracking error', show(trackingError)],
          ['Beta', (beta as number).toFixed(2)],
        ]),
  ];
  return [
    bold(`Risk of ${counted(book.amounts.length, 'position')} ${over(horizon, period)}, ${standing(risk)}`),
    `Long ${show(long)}, short ${show(Math.abs(short))}${book.cash === 0 ? '' : `, and cash of ${show(book.cash)}, which carries no risk`}.`,
    `The method is ${method}${outcomes ? `, on ${outcomes.toLocaleString('en')} outcomes` : ''}${approximate ? ', and the tail figures are approximate' : ''}.\n`,
    table(figures[0], figures.slice(1)),
    ...partTable('group', groupParts(risk), risk),
    ...partTable('asset', assetParts(risk), risk),
    ...(scenarios.length > 0
      ? [
          '',
          table(
            ['scenario', 'profit'],
            scenarios.map(({ label, profit }) => [label, show(profit)]),
          ),
        ]
      : []),
  ].join('\n');
}

/** Each line says what it is, and of which day, so that the files of many days can be stacked. */
export function riskCsv(risk: Risk): string {
  const { book, asOf, version, level, horizon, trackingError, beta, scenarios = [] } = risk;
  const columns = [
    'name',
    'group',
    'amount',
    'volatility',
    'valueAtRisk',
    'expectedShortfall',
    'profit',
    'trackingError',
    'beta',
  ] as const;
  const line = (type: string, cells: Partial<Record<(typeof columns)[number], Cell>>): Cell[] => [
    asOf,
    version,
    level,
    horizon,
    type,
    ...columns.map((column) => cells[column]),
  ];
  const { volatility, valueAtRisk, expectedShortfall } = risk;
  return toCsv([
    ['asOf', 'version', 'level', 'horizon', 'type', ...columns],
    line('book', {
      amount: sumOf(book.amounts) + book.cash,
      volatility,
      valueAtRisk,
      expectedShortfall,
      trackingError,
      beta,
    }),
    ...groupParts(risk).map((part) => line('group', part)),
    ...assetParts(risk).map((part) => line('asset', part)),
    ...(book.cash === 0
      ? []
      : [line('cash', { amount: book.cash, volatility: 0, valueAtRisk: 0, expectedShortfall: 0 })]),
    ...scenarios.map(({ label, profit }) => line('scenario', { name: label, profit })),
  ]);
}
