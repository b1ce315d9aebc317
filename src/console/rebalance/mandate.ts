// What a rebalance seeks and must keep to. People type percent and basis points, and the service takes shares.
import { box, element } from '../dom.js';
import type { FileRisk } from '../forms/book-step.js';
import { hasOwnUnit } from '../periods.js';
import type { Model, Schemas } from '../types.js';
import { choices, field } from '../widgets.js';

type Request = Partial<Schemas['PortfolioRequest']>;

export interface Weighted {
  weights: Record<string, number>;
  groups: [asset: string, group: string][];
  /** The sum of the weights, which is 1 less the cash. */
  invested: number;
  /** Of a book in money: its net value, with its cash. */
  value?: number;
}

export function asWeights({ book, totals, lines }: FileRisk, model: Model): Weighted {
  const money = book.kind === 'positions';
  if (money && lines.some(({ asset, type = 'spot' }) => type !== 'spot' || (asset && hasOwnUnit(model, asset))))
    throw new Error(
      'The file has futures, options or yields, whose exposure is not their value. Give weights, or leave them out with “Exclude”.',
    );
  if (money && !(totals.net > 0)) throw new Error('The positions have no net value. Give weights.');
  const whole = money ? totals.net : 1;
  return {
    weights: Object.fromEntries(book.amounts.map(({ asset, amount }) => [asset, amount / whole])),
    groups: book.amounts.flatMap(({ asset, group }): Weighted['groups'] => (group ? [[asset, group]] : [])),
    invested: totals.netExposure / whole,
    value: money ? whole : undefined,
  };
}

function limit(
  name: string,
  label: string,
  divisor: number = 100,
  placeholder: string = 'none',
): { node: HTMLElement; read(): number | undefined } {
  const input = element('input', { name, type: 'number', step: 'any', placeholder });
  return { node: field(label, input), read: () => (input.value === '' ? undefined : input.valueAsNumber / divisor) };
}

export interface MandateForm {
  node: HTMLElement;
  /** The controls that are folded away. */
  more: HTMLElement;
  read(held: Weighted, benchmark?: Weighted): Request;
}

export function mandateForm(): MandateForm {
  const objective = choices<Request['objective']>([
    ['The least risk', 'min-variance'],
    ['Equal shares of risk', 'risk-parity'],
    ['Hierarchical risk parity', 'hierarchical-risk-parity'],
  ]);
  const longOnly = choices([
    ['Long only', true],
    ['Long and short', false],
  ]);
  const keepsCash = choices([
    ['As today, keeping the cash', true],
    ['All', false],
  ]);
  const amongAll = choices([
    ['Those in the files', false],
    ['All of the model’s', true],
  ]);
  const limits = {
    maxWeight: limit('maxWeight', 'Max weight, %'),
    maxTurnover: limit('maxTurnover', 'Max turnover, %'),
    minWeight: limit('minWeight', 'Min weight, %'),
    maxGross: limit('maxGross', 'Max gross, %'),
    maxAssets: limit('maxAssets', 'Max assets', 1),
    costs: limit('costs', 'Costs, in basis points', 1e4),
    riskAversion: limit('riskAversion', 'Risk aversion, against costs', 1),
    horizon: limit('horizon', 'Horizon, in rows', 1, '1'),
  };
  const groupShare = limit('limits', 'Max in a group, %');
  const [first, second, ...rest] = Object.values(limits).map(({ node }) => node);
  const read: MandateForm['read'] = (held, benchmark) => {
    const max = groupShare.read();
    const groups = Object.fromEntries([...(benchmark?.groups ?? []), ...held.groups]);
    const names = [...new Set(Object.values(groups))];
    if (max !== undefined && names.length === 0)
      throw new Error('“Max in a group” needs a file with a column of groups.');
    return {
      ...Object.fromEntries(Object.entries(limits).map(([name, own]) => [name, own.read()])),
      objective: objective.read(),
      longOnly: longOnly.read(),
      current: held.weights,
      benchmark: benchmark?.weights,
      budget: keepsCash.read() ? held.invested : 1,
      assets: amongAll.read() ? undefined : Object.keys({ ...held.weights, ...benchmark?.weights }),
      ...(max !== undefined && { groups, limits: names.map((group) => ({ group, max })) }),
    };
  };
  return {
    node: box('fields', field('Objective', objective.node), field('Positions', longOnly.node), first, second),
    more: box(
      'fields',
      field('Share invested', keepsCash.node),
      field('Assets', amongAll.node),
      groupShare.node,
      ...rest,
    ),
    read,
  };
}
