// What the book makes or loses under shocks and replays: a few of its own, and those that the reader adds.
import { box, element, fill, type Child } from '../dom.js';
import { count, fixed, number } from '../format.js';
import { assetField } from '../long-lists.js';
import { nounOf } from '../periods.js';
import type { Warning } from '../types.js';
import { button, card, failure, field, form, slot, table, warningList } from '../widgets.js';
import { total, type Part } from './contributions.js';
import type { Past, Report, Scenario } from './types.js';

/** In percent. */
const SHOCK = 10;
const STRETCHES = [1, 10];

/** As the reader put it: a move is in percent of the price, or for yields and spreads in their own unit. */
export type Wish = { asset: string; move: number } | { from: string; to: string };

export interface Played {
  results: { label: string; profit: number }[];
  warnings: Warning[];
}

function scenarioOf(wish: Wish, { model, risk }: Report): Scenario {
  if ('from' in wish) return { label: `Replay of ${wish.from} to ${wish.to}`, ...wish };
  const { asset, move } = wish;
  // Release 0.1.0 did not note whether the returns are logs, so no move of the price can be promised.
  if (model.takesPrices === undefined)
    return {
      label: `${asset.slice(0, 150)} has a return of ${number(move / 100)}`,
      given: Object.fromEntries([[asset, move / 100]]),
    };
  const own = model.returns === 'difference';
  // Money is revalued from a log return, and weights are linear in whatever they are given.
  const logs = model.returns === 'log' && risk.book.kind === 'positions';
  const given = Object.fromEntries([[asset, own ? move : logs ? Math.log1p(move / 100) : move / 100]]);
  return {
    label: `${asset.slice(0, 150)} ${move < 0 ? 'falls' : 'rises'} ${number(Math.abs(move))}${own ? '' : '%'}`,
    given,
  };
}

/** The worst run of so many past rows, for this book. */
function worstStretch({ model }: Report, { dates, profit }: Past, length: number): Scenario[] {
  if (!dates || profit.length < 2 * length) return [];
  const sums = profit.slice(length - 1).map((_, t) => total(profit.slice(t, t + length)));
  const first = sums.indexOf(Math.min(...sums));
  const [from, to] = [dates[first], dates[first + length - 1]];
  const [what, when] = length === 1 ? [nounOf(model), from] : [count(length, nounOf(model)), `${from} to ${to}`];
  return [{ label: `Worst ${what} of the last ${number(profit.length)}: ${when}`, from, to }];
}

function entryForms({ model }: Report, add: (wish: Wish) => unknown): HTMLElement {
  const asset = assetField('Asset', () => model.assets);
  const own = model.returns === 'difference';
  const move = element('input', { type: 'number', step: 'any', required: true, ...(!own && { min: '-99.99' }) });
  const [from, to] = [0, 1].map(() => element('input', { type: 'date', required: true }));
  const shock = form(
    () => add({ asset: asset.input.value, move: move.valueAsNumber }),
    box(
      'entry',
      field('Asset', asset.input),
      field(own ? 'Change' : 'Move in %', move),
      element('button', {}, 'Add the shock'),
    ),
    asset.list,
  );
  const replay = form(
    () => add({ from: from.value, to: to.value }),
    box('entry', field('From', from), field('To', to), element('button', {}, 'Add the replay')),
  );
  return box('cards screen-only', shock, model.asOf && replay);
}

/** `wishes` outlast the card, so that they apply to the next book too. */
export function scenarioCard(
  report: Report,
  [largest]: Part[],
  past: Promise<Past | undefined>,
  wishes: Wish[],
): { node: HTMLElement; played(): Promise<Played> } {
  const { model, risk, format, ask } = report;
  const [content, fault] = [slot(), box('screen-only')];
  const against = { asset: largest.name, move: largest.amount > 0 ? -SHOCK : SHOCK };
  const play = async (): Promise<Played> => {
    const known = await past;
    const standing = [
      ...(model.returns === 'difference' ? [] : [scenarioOf(against, report)]),
      ...(known ? STRETCHES.flatMap((length) => worstStretch(report, known, length)) : []),
    ];
    const { scenarios = [], warnings } = await ask({
      scenarios: [...standing, ...wishes.map((wish) => scenarioOf(wish, report))],
    });
    return { results: scenarios, warnings };
  };
  const draw = ({ results, warnings }: Played): Child[] => {
    const rows = results.map(({ label, profit }, k) => {
      const own = k - (results.length - wishes.length);
      const remove = own >= 0 && button('Remove', () => (wishes.splice(own, 1), show()), 'small screen-only');
      return [box('spread', label, remove), format(profit), profit < 0 ? fixed(-profit / risk.valueAtRisk, 1) : '–'];
    });
    return [table('Scenarios', ['Scenario', 'Profit or loss', 'Times the value at risk'], rows), warningList(warnings)];
  };
  let played: Promise<Played>;
  const show = (): void => {
    const reset =
      wishes.length > 0 &&
      box(
        '',
        button('Remove the added scenarios', () => (wishes.splice(0), show())),
      );
    content.show((played = play()).then(draw, (error: unknown) => [failure(error), reset]));
  };
  const add = (wish: Wish): Promise<void> =>
    ask({ scenarios: [scenarioOf(wish, report)] }).then(
      () => (wishes.push(wish), fill(fault), show()),
      (error: unknown) => fill(fault, failure(error)),
    );
  show();
  const caption =
    'Under a shock, the other assets move as the model expects them to. A replay takes the rows as they were.';
  return {
    node: card({ title: 'Scenarios', caption }, content.node, entryForms(report, add), fault),
    played: () => played,
  };
}
