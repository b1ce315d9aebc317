// A book's risk, laid out for people.
import { branchesOf, NO_GROUP, pathName } from '../../client/risk-sheet.js';
import { counted } from '../../ingest/report.js';
import { bold, over, percent, standing, table } from '../text.js';
import type { Reply } from './kept.js';

type Risk = Reply<'riskOfFile'>;
type Show = (value: number) => string;

const LISTED = 15;
const FEWEST_SCORED = 20;

/** Money has as many decimals as give the volatility four digits. */
function formatter({ book, volatility }: Risk): Show {
  if (book.kind === 'weights') return (value) => percent(value, 3);
  const digits = Math.min(10, Math.max(0, 3 - Math.floor(Math.log10(volatility))));
  return new Intl.NumberFormat('en', {
    minimumFractionDigits: digits,
    maximumFractionDigits: digits,
    signDisplay: 'negative',
  }).format;
}

/** With `size`, the largest few, from the greatest down. Without, the first few. */
function section<Item>(
  header: string[],
  items: readonly Item[] = [],
  cells: (item: Item) => string[],
  size?: (item: Item) => number,
): string[] {
  if (items.length === 0) return [];
  const chosen = size
    ? items
        .toSorted((a, b) => Math.abs(size(b)) - Math.abs(size(a)))
        .slice(0, LISTED)
        .sort((a, b) => size(b) - size(a))
    : items.slice(0, 4 * LISTED);
  const more =
    items.length > chosen.length
      ? [`… and ${items.length - chosen.length} ${size ? 'smaller' : 'more'}, which --csv lists`]
      : [];
  return ['', table(header, chosen.map(cells)), ...more];
}

function headline(risk: Risk, show: Show, period?: string): string[] {
  const {
    totals,
    level,
    horizon,
    method = 'parametric',
    outcomes,
    standardError,
    approximate,
    trackingError,
    beta = 0,
  } = risk;
  const at = `${Number((100 * level).toPrecision(8))}%`;
  const error = (figure: 'valueAtRisk' | 'expectedShortfall'): string =>
    standardError ? `± ${show(standardError[figure])}` : '';
  const figures = [
    [`${at} value at risk`, show(risk.valueAtRisk), error('valueAtRisk')],
    [`${at} expected shortfall`, show(risk.expectedShortfall), error('expectedShortfall')],
    ['Volatility', show(risk.volatility), ''],
    ...(trackingError === undefined
      ? []
      : [
          ['Tracking error', show(trackingError), ''],
          ['Beta', beta.toFixed(2), ''],
        ]),
  ];
  const positions = counted(risk.lines?.filter(({ asset }) => asset !== undefined).length ?? 0, 'position');
  return [
    bold(
      `Risk of ${positions}${risk.baseCurrency ? ` in ${risk.baseCurrency}` : ''} ${over(horizon, period)}, ${standing(risk)}`,
    ),
    `Long ${show(totals.long)}, short ${show(Math.abs(totals.short))}${totals.cash === 0 ? '' : `, and cash of ${show(totals.cash)}`}.`,
    `The method is ${method}${outcomes ? `, on ${outcomes.toLocaleString('en')} outcomes` : ''}${approximate ? ', and the tail figures are approximate' : ''}.\n`,
    table(figures[0], figures.slice(1)),
  ];
}

function contributions(risk: Risk, show: Show): string[] {
  type Part = NonNullable<Risk['currencies'] | Risk['groups'] | Risk['lines']>[number];
  const size = (part: Part): number => part.valueAtRiskContribution;
  const parts = (part: Part): string[] => [
    show(size(part)),
    percent(part.share, 1),
    show(part.expectedShortfallContribution),
  ];
  const header = (title: string): string[] => [title, 'held', 'value at risk', 'share', 'shortfall'];
  const branches = branchesOf(risk.breakdown).filter(({ volatility, totals }) => volatility || totals.grossExposure);
  const tags = [...new Set(branches.map(({ tag }) => tag))].join(' / ');
  const lines = risk.lines?.filter(({ asset, share }) => asset !== undefined || share !== 0);
  return [
    ...section([...header(tags), 'value at risk alone'], branches, (branch) => [
      '  '.repeat(branch.path.length - 1) + (branch.name ?? NO_GROUP),
      show(branch.totals.netExposure),
      ...parts(branch),
      show(branch.valueAtRisk),
    ]),
    ...section(
      header('group'),
      risk.breakdown ? [] : risk.groups,
      (group) => [group.name ?? NO_GROUP, show(group.totals.netExposure), ...parts(group)],
      size,
    ),
    ...section(
      header('asset'),
      lines,
      (line) => [
        [line.asset ?? `${line.currency} cash`, line.type ?? []].flat().join(' '),
        show(line.asset === undefined ? line.value : line.exposure),
        ...parts(line),
      ],
      size,
    ),
    ...section(
      header('currency'),
      risk.currencies,
      (part) => [part.currency, show(part.exposure), ...parts(part)],
      size,
    ),
  ];
}

function factors(attribution: Risk['attribution'], figure: string, show: Show): string[] {
  const specific = attribution && {
    name: 'specific',
    exposure: null,
    contribution: attribution.specific,
    share: attribution.specificShare,
  };
  return section(
    ['factor', 'exposure', figure, 'share'],
    specific && [...attribution.factors, specific],
    ({ name, exposure, contribution, share }) => [
      name,
      exposure === null ? '' : show(exposure),
      show(contribution),
      percent(share, 1),
    ],
    ({ contribution }) => contribution,
  );
}

function change({ change: moved }: Risk, show: Show): string[] {
  if (!moved) return [];
  const parts = [{ ...moved, path: ['the book'] }, ...(moved.groups ?? [])];
  return [
    ...section(['change in value at risk', 'in all', 'market', 'trades'], parts, ({ path, total, market, trades }) => [
      pathName(path),
      ...[total, market, trades].map(show),
    ]),
    `The baseline’s was ${show(moved.baseline.valueAtRisk)}, ${standing(moved.baseline)}.`,
  ];
}

function breaches({ past }: Risk): string[] {
  if (!past) return [];
  const { breaches: count, observations, rate, level } = past.coverage;
  return [
    '',
    `This book would have breached its value at risk on ${count} of the last ${observations} rows: ${percent(rate, 1)}, where ${percent(1 - level, 1)} is expected.`,
  ];
}

function score({ calibration }: Risk): string[] {
  if (!calibration) return [];
  if (calibration.holding && calibration.rows < FEWEST_SCORED)
    return ['', `The model has been scored on ${counted(calibration.rows, 'new row')}: too few to judge it.`];
  return section(
    ['realised ÷ stated volatility', 'rows', 'overall', 'lately', 'alarm'],
    calibration.books,
    ({ book, rows, bias, recentBias, holding }) => [
      book,
      String(rows),
      bias.toFixed(2),
      recentBias.toFixed(2),
      holding ? 'none' : 'RAISED',
    ],
  );
}

export function riskSummary(risk: Risk, period?: string): string {
  const show = formatter(risk);
  const marginals = risk.marginalValueAtRisk?.map((value, j) => ({ asset: risk.assets[j], value }));
  return [
    ...headline(risk, show, period),
    ...contributions(risk, show),
    ...factors(risk.attribution, 'volatility', show),
    ...factors(risk.activeAttribution, 'tracking error', show),
    ...change(risk, show),
    ...section(['event within the horizon', 'of', 'on'], risk.events, ({ kind, asset = 'all', date, time }) => [
      kind,
      asset,
      [date, time ?? []].flat().join(' '),
    ]),
    ...section(['scenario', 'profit'], risk.scenarios, ({ label, profit }) => [label, show(profit)]),
    ...section(
      ['a unit more of', 'adds to the value at risk'],
      marginals,
      ({ asset, value }) => [asset, percent(value, 3)],
      ({ value }) => value,
    ),
    ...breaches(risk),
    ...score(risk),
  ].join('\n');
}
