// A rebalance as it prints: what it gains, its trades, and the limits that held it back.
import { tradesOf } from '../../client/trade-sheet.js';
import { box, type Child } from '../dom.js';
import { money, number, percent } from '../format.js';
import { pagedTable } from '../long-lists.js';
import { modelTitle } from '../model/names.js';
import { overNext, returnFormat, yearly } from '../periods.js';
import type { Model, Risk, Schemas, Warning } from '../types.js';
import { badge, card, figures, hint, table, warningList, type Figure } from '../widgets.js';
import { labelOf } from '../wording.js';

export interface Rebalance {
  fileName: string;
  /** Of today's weights. */
  before: Risk;
  portfolio: Schemas['Portfolio'];
  value?: number;
  currency?: string;
  warnings: Warning[];
}

/** The service's own limits go by the names of their fields. */
const OWN_LIMITS = ['maxGross', 'maxTurnover'];

function limitCard({ limits }: Schemas['Portfolio']): Child {
  const rows = limits
    .filter(({ label }) => label !== 'budget')
    .map(({ label, binding, value, max }) => [
      OWN_LIMITS.includes(label) ? labelOf(label) : label,
      binding ? badge('binds', 'late') : '',
      percent(value),
      percent(max),
    ]);
  return rows.length > 0 && card({ title: 'Limits' }, table('Limits', ['Limit', '', 'Value', 'At most'], rows, 2));
}

export function rebalanceView(model: Model, rebalance: Rebalance, tools: Child[]): Child[] {
  const { fileName, before, portfolio, value, currency, warnings } = rebalance;
  const { horizon, turnover, cost, asOf, version } = portfolio;
  const trades = tradesOf(portfolio, value);
  const span = model.periodsPerYear ? 'yearly' : overNext(horizon, model);
  const rate = (volatility: number): string =>
    returnFormat({ returns: model.returns })(yearly(volatility, horizon, model) ?? volatility);
  const move = (label: string, from?: number, to?: number): Figure =>
    from !== undefined && to !== undefined && [`${label}, ${span}`, `${rate(from)} → ${rate(to)}`];
  const list = pagedTable({
    label: 'Trades',
    head: ['Asset', 'Side', 'Now', 'Target', 'Trade', ...(value ? [`Amount${currency ? `, ${currency}` : ''}`] : [])],
    items: trades,
    text: ({ asset }) => asset,
    cells: ({ asset, side, current, target, trade, amount = 0 }) => [
      asset,
      side,
      ...[current, target, trade].map((weight) => percent(weight)),
      ...(value ? [money(amount, value)] : []),
    ],
    textColumns: 2,
    pageSize: 500,
  });
  const weights = value ? `Weights are shares of the net value, ${money(value, value)}. ` : '';
  return [
    card(
      { title: `Rebalance of ${fileName}${asOf ? ` as of ${asOf}` : ''}`, tools },
      hint(`Model ${modelTitle(model)} (${model.name}, version ${version})`),
      figures([
        move('Volatility', before.volatility, portfolio.volatility),
        move('Tracking error', before.trackingError, portfolio.trackingError),
        ['Trades', number(trades.length)],
        ['Turnover, purchases plus sales', percent(turnover)],
        !!cost && ['Cost', percent(cost, 3)],
      ]),
    ),
    warningList(warnings, Infinity),
    card(
      { title: 'Trades', caption: `${weights}Sales come first.` },
      trades.length > 0 ? box('trades by-name', list) : hint('No trade is needed.'),
    ),
    limitCard(portfolio),
  ];
}
