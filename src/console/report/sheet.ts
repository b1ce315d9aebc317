// The report as one spreadsheet: a table below a table, with every number in full.
import type { Cells } from '../download.js';
import { modelTitle } from '../model/names.js';
import { nounOf } from '../periods.js';
import type { Warning } from '../types.js';
import { inPlainWords } from '../wording.js';
import { sampleNote } from './breaches.js';
import { groupParts, total, type Part } from './contributions.js';
import type { Played } from './scenarios.js';
import type { Past, Report } from './types.js';

const FIGURES = ['Value at risk', 'Expected shortfall', 'Volatility'];

const figuresOf = ({ amount, valueAtRisk, expectedShortfall, volatility }: Part): number[] => [
  amount,
  valueAtRisk,
  expectedShortfall,
  volatility,
];

export function reportCells(
  report: Report,
  assets: Part[],
  scenarios: Played['results'],
  past: Past | undefined,
  warnings: Warning[],
): Cells {
  const { model, fileName, risk } = report;
  const amount = risk.book.kind === 'weights' ? 'Weight' : 'Position';
  const tables: Cells[] = [
    [
      ['Risk report', fileName],
      ['Model', modelTitle(model)],
      ['Estimator', model.name],
      ['Version', risk.version],
      ['As of', risk.asOf],
      ['Level', risk.level],
      [`Horizon in ${nounOf(model)}s`, risk.horizon],
      ['Method', risk.method ?? 'parametric'],
      ['Value at risk', risk.valueAtRisk],
      ['Expected shortfall', risk.expectedShortfall],
      ['Volatility', risk.volatility],
      ['Gross exposure', total(assets.map((part) => Math.abs(part.amount)))],
      ['Net exposure', total(assets.map((part) => part.amount))],
      ['Cash', risk.book.cash],
      ...(past
        ? [
            ['Past breaches', past.coverage.breaches],
            ['Past rows', sampleNote(report, past)],
          ]
        : []),
      ...warnings.map((warning) => ['Warning', inPlainWords(warning)]),
    ],
    [['Group', amount, ...FIGURES], ...groupParts(assets).map((part) => [part.name, ...figuresOf(part)])],
    [
      ['Asset', amount, ...FIGURES, 'Group'],
      ...assets.map((part) => [part.name, ...figuresOf(part), part.group ?? null]),
    ],
    [['Scenario', 'Profit'], ...scenarios.map(({ label, profit }) => [label, profit])],
    [
      [past?.dates ? 'Date' : 'Row', 'Profit', 'Value at risk', 'Breach', 'Fitted'],
      ...(past?.profit.map((profit, t) => [
        past.dates?.[t] ?? t + 1,
        profit,
        past.valueAtRisk[t],
        Number(-profit > past.valueAtRisk[t]),
        Number(t < past.fittedRows),
      ]) ?? []),
    ],
  ];
  const lines = tables
    .filter(({ length }) => length > 1)
    .flatMap((rows) => [[], ...rows])
    .slice(1);
  // Readers of CSV expect lines of one length.
  const width = Math.max(...tables.map(([head]) => head.length));
  return lines.map((cells) => [...cells, ...Array<null>(width - cells.length).fill(null)]);
}
