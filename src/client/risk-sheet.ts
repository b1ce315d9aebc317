// A risk report as one table, for the command line's CSV and the console's. Each row says what it is and of which day,
// so that the files of many days can be stacked.
import type { components } from './schema.generated.js';

type Schemas = components['schemas'];
type Report = Omit<Schemas['Risk'], 'modelId'>;
type Cell = string | number | null;

/** New ones go last: programs count on the order. */
const COLUMNS = [
  ...([
    'name',
    'group',
    'amount',
    'volatility',
    'valueAtRisk',
    'expectedShortfall',
    'profit',
    'trackingError',
    'beta',
  ] as const),
  ...([
    'share',
    'long',
    'short',
    'exposure',
    'ownVolatility',
    'ownValueAtRisk',
    'ownExpectedShortfall',
    'market',
    'trades',
  ] as const),
  ...(['id', 'currency', 'note'] as const),
];
type Row = [type: string, cells: Partial<Record<(typeof COLUMNS)[number], Cell>>];

export const NO_GROUP = '(no group)';
export const pathName = (path: readonly (string | null)[]): string => path.map((name) => name ?? NO_GROUP).join(' / ');

/** Each group of a breakdown, followed by those within it. */
export function branchesOf(
  branches: readonly Schemas['Breakdown'][] = [],
  path: (string | null)[] = [],
): (Schemas['Breakdown'] & { path: (string | null)[] })[] {
  return branches.flatMap((branch) => [
    { ...branch, path: [...path, branch.name] },
    ...branchesOf(branch.children, [...path, branch.name]),
  ]);
}

function contributionsOf(
  part: Pick<
    Schemas['LineRisk'],
    'contribution' | 'valueAtRiskContribution' | 'expectedShortfallContribution' | 'share'
  >,
): Row[1] {
  const { contribution, valueAtRiskContribution, expectedShortfallContribution, share } = part;
  return {
    volatility: contribution,
    valueAtRisk: valueAtRiskContribution,
    expectedShortfall: expectedShortfallContribution,
    share,
  };
}

const totalsOf = ({ net, long, short, netExposure }: Schemas['Totals']): Row[1] => ({
  amount: net,
  long,
  short,
  exposure: netExposure,
});

function factorRows(type: string, figure: 'volatility' | 'trackingError', attribution?: Schemas['Attribution']): Row[] {
  if (!attribution) return [];
  const { factors, specific, specificShare } = attribution;
  return [...factors, { name: 'specific', exposure: null, contribution: specific, share: specificShare }].map(
    ({ name, exposure, contribution, share }) => [type, { name, exposure, [figure]: contribution, share }],
  );
}

function changeRows(change?: Schemas['RiskChange']): Row[] {
  if (!change) return [];
  const parts = [{ ...change, path: [] }, ...(change.groups ?? [])];
  return [
    ['baseline', { name: change.baseline.asOf, valueAtRisk: change.baseline.valueAtRisk }],
    ...parts.map(({ path, total, market, trades }): Row => [
      'change',
      { name: pathName(path), valueAtRisk: total, market, trades },
    ]),
  ];
}

function pastRows(past?: Schemas['PastBreaches']): Row[] {
  return (past?.profit ?? []).map((profit, t) => {
    const { dates, valueAtRisk, fittedRows } = past as Schemas['PastBreaches'];
    return [
      'past',
      { name: dates?.[t] ?? t + 1, profit, valueAtRisk: valueAtRisk[t], note: t < fittedRows ? 'fitted' : null },
    ];
  });
}

export function riskSheet(report: Report): Cell[][] {
  const { asOf, version, level, horizon, volatility, valueAtRisk, expectedShortfall, trackingError, beta } = report;
  const { groups = [], lines = [], currencies = [], scenarios = [], baseCurrency, method } = report;
  const rows: Row[] = [
    [
      'book',
      {
        ...totalsOf(report.totals),
        volatility,
        valueAtRisk,
        expectedShortfall,
        trackingError,
        beta,
        currency: baseCurrency,
        note: method,
      },
    ],
    ...groups.map((group): Row => [
      'group',
      { name: group.name ?? NO_GROUP, ...totalsOf(group.totals), ...contributionsOf(group) },
    ]),
    ...branchesOf(report.breakdown).map((branch): Row => {
      const own = {
        ownVolatility: branch.volatility,
        ownValueAtRisk: branch.valueAtRisk,
        ownExpectedShortfall: branch.expectedShortfall,
      };
      return [
        'breakdown',
        {
          name: pathName(branch.path),
          ...totalsOf(branch.totals),
          ...contributionsOf(branch),
          ...own,
          note: branch.tag,
        },
      ];
    }),
    ...lines.map((line): Row => {
      const { asset, group, value, exposure, id, currency, type } = line;
      return [
        asset === undefined ? 'cash' : 'asset',
        {
          name: asset,
          group,
          amount: type ? value : value || exposure,
          exposure,
          id,
          currency,
          note: type,
          ...contributionsOf(line),
        },
      ];
    }),
    ...currencies.map((part): Row => [
      'currency',
      { name: part.currency, exposure: part.exposure, ...contributionsOf(part) },
    ]),
    ...factorRows('factor', 'volatility', report.attribution),
    ...factorRows('activeFactor', 'trackingError', report.activeAttribution),
    ...changeRows(report.change),
    ...scenarios.flatMap(({ label: name, profit, groups: parts = [] }): Row[] => [
      ['scenario', { name, profit }],
      ...parts.map((part): Row => ['scenarioGroup', { name, group: pathName(part.path), profit: part.profit }]),
    ]),
    ...(report.marginalValueAtRisk ?? []).map((marginal, j): Row => [
      'marginal',
      { name: report.assets[j], valueAtRisk: marginal },
    ]),
    ...pastRows(report.past),
    ...(report.events ?? []).map(({ asset, date, kind }): Row => [
      'event',
      { name: asset, note: `${kind} at ${date}` },
    ]),
    ...report.warnings.map(({ code, message }): Row => ['warning', { name: code, note: message }]),
  ];
  return [
    ['asOf', 'version', 'level', 'horizon', 'type', ...COLUMNS],
    ...rows.map(([type, cells]) => [
      asOf,
      version,
      level,
      horizon,
      type,
      ...COLUMNS.map((column) => cells[column] ?? null),
    ]),
  ];
}
