// What the book makes or loses under shocks and replays: a few of its own, and those that the reader adds.
import { box, element, fill, type Child } from '../dom.js';
import { count, number } from '../format.js';
import type { Question } from '../forms/book-step.js';
import { kept } from '../forms/kept.js';
import { settled } from '../forms/live-form.js';
import { assetField } from '../long-lists.js';
import { hasOwnUnit, nounOf } from '../periods.js';
import type { Model, Schemas } from '../types.js';
import { button, disclosure, failure, field, form, table } from '../widgets.js';
import { rowName } from './contributions.js';
import { part, type Addition, type Part, type Report } from './report.js';

type Scenario = NonNullable<Question['scenarios']>[number];

/** In percent. */
const SHOCK = 10;
const STRETCHES = [1, 10];

/** `move` is in percent of the price, or for a yield or a spread in its own unit. */
function shock(model: Model, asset: string, move: number): Scenario {
  const own = hasOwnUnit(model, asset);
  return {
    label: `${asset.slice(0, 150)} ${move < 0 ? 'falls' : 'rises'} ${number(Math.abs(move))}${own ? '' : '%'}`,
    change: Object.fromEntries([[asset, own ? move : move / 100]]),
  };
}

/** The largest contributor that has a price moves against the book. */
function largestShock({ model, risk }: Report): Scenario[] {
  const { assets, valueAtRiskContributions: parts, book } = risk;
  const sizes = new Map(assets.map((name, j) => [name, Math.abs(parts[j])]));
  const [largest] = book.amounts
    .filter(({ asset }) => !hasOwnUnit(model, asset))
    .sort((a, b) => (sizes.get(b.asset) ?? 0) - (sizes.get(a.asset) ?? 0));
  return largest ? [shock(model, largest.asset, largest.amount > 0 ? -SHOCK : SHOCK)] : [];
}

/** The dates of the worst run of so many past rows, for this book. */
function worstStretch(model: Model, { dates, profit }: Schemas['PastBreaches'], length: number): Scenario[] {
  if (!dates || profit.length < 2 * length) return [];
  const sums = profit.slice(length - 1).map((_, t) => profit.slice(t, t + length).reduce((sum, value) => sum + value));
  const first = sums.indexOf(Math.min(...sums));
  const [from, to] = [dates[first], dates[first + length - 1]];
  const [what, when] = length === 1 ? [nounOf(model), from] : [count(length, nounOf(model)), `${from} to ${to}`];
  return [{ label: `Worst ${what} of the last ${number(profit.length)}: ${when}`, from, to }];
}

function entryForms(model: Model, add: (scenario: Scenario) => unknown): HTMLElement {
  const asset = assetField('Asset', () => model.assets);
  const move = element('input', { type: 'number', step: 'any', required: true });
  const unit = hasOwnUnit(model) ? 'Move in %, or a yield’s in its own unit' : 'Move in %';
  const [from, to] = [0, 1].map(() => element('input', { type: 'date', required: true }));
  const shocks = form(
    () => add(shock(model, asset.input.value, move.valueAsNumber)),
    box(
      'entry',
      field('Asset', asset.input),
      field(model.returns === 'difference' ? 'Change' : unit, move),
      element('button', {}, 'Add the shock'),
    ),
    asset.list,
  );
  const replays = form(
    () => add({ label: `Replay of ${from.value} to ${to.value}`, from: from.value, to: to.value }),
    box('entry', field('From', from), field('To', to), element('button', {}, 'Add the replay')),
  );
  return box('cards', shocks, model.asOf && replays);
}

function byGroup({ scenarios = [] }: Addition, { format }: Report): Child {
  const rows = (scenarios[0]?.groups ?? []).map(({ name, path }, g) => [
    rowName(name, path.length - 1),
    ...scenarios.map(({ groups = [] }) => format(groups[g].profit)),
  ]);
  const head = ['Group', ...scenarios.map(({ label }) => label)];
  return rows.length > 0 && box('screen-only', disclosure('By group', table('Scenarios by group', head, rows)));
}

/** `breaches` tells which past rows were the worst. */
export function scenarioPart(model: Model, breaches: Part): Part {
  const added = kept(`scenarios ${model.id}`, (): Scenario[] => []);
  const fault = box('');
  let shown: Report;
  const ask = async (report: Report): Promise<Addition> => {
    shown = report;
    const { past } = await breaches.addition();
    const worst = past ? STRETCHES.flatMap((length) => worstStretch(model, past, length)) : [];
    const { scenarios, warnings } = await report.ask({ scenarios: [...largestShock(report), ...worst, ...added] });
    return { scenarios, warnings };
  };
  const remove = (from: number, length: number): Promise<void> => (added.splice(from, length), own.show());
  const draw = (addition: Addition, report: Report): Child[] => {
    const rows = (addition.scenarios ?? []).map(({ label, profit, rows: length }, k, all) => {
      const place = k - (all.length - added.length);
      return [
        box('spread', label, place >= 0 && button('Remove', () => remove(place, 1), 'small screen-only')),
        length === undefined ? 'at once' : count(length, nounOf(model)),
        report.format(profit),
      ];
    });
    return [table('Scenarios', ['Scenario', 'Span', 'Profit or loss'], rows), byGroup(addition, report)];
  };
  const explain = (error: unknown): Child[] => [
    failure(error),
    added.length > 0 &&
      box(
        '',
        button('Remove the added scenarios', () => remove(0, Infinity)),
      ),
  ];
  const add = async (scenario: Scenario): Promise<void> => {
    if (!(await settled())) return;
    await shown.ask({ scenarios: [scenario] }).then(
      () => (added.push(scenario), fill(fault), own.show()),
      (error: unknown) => fill(fault, failure(error)),
    );
  };
  const caption =
    'Under a shock, the other assets move as the model expects them to. A replay takes the rows as they were.';
  const own = part(
    { title: 'Scenarios', caption },
    { ask, draw, explain, controls: box('stack', entryForms(model, add), fault) },
  );
  return own;
}
