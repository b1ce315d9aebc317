// Rows are tried before they are applied, so that a bad one is seen while it can still be kept out.
import { ApiError, get, post, query } from '../api.js';
import { positions } from '../charts/chart.js';
import { box, element, fill, type Child } from '../dom.js';
import { count, percent } from '../format.js';
import { aloneAt, returnFormat } from '../periods.js';
import type { Model, Warning } from '../types.js';
import { button, failure, hint, linkButton, loading, table, warningList } from '../widgets.js';
import { someOf } from './journal.js';
import { modelAddress } from './names.js';

const MOVERS_SHOWN = 5;

interface Update {
  version: number;
  asOf: string | null;
  forecast: { volatility: number[] };
  applied: number;
  repeated: number;
  skipped: number;
  revised?: number;
  added?: string[];
  warnings: Warning[];
}

export interface Preview {
  node: HTMLElement;
  /** `options` go in the query. Resolves to whether the rows could be tried. */
  show(body: object, options: object): Promise<boolean>;
  clear(...content: Child[]): void;
}

function inShort({ applied, repeated, skipped, revised, added = [], asOf }: Update): string {
  const parts = [
    applied > 0 && `${count(applied, 'new row')}${asOf ? `, up to ${asOf}` : ''}`,
    revised && `${count(revised, 'row')} corrected`,
    skipped > 0 && `${count(skipped, 'row')} left out`,
    repeated > 0 && `${count(repeated, 'row')} that the model already has`,
    added.length > 0 && `${someOf(added)} added`,
  ];
  return `${parts.filter(Boolean).join('; ')}.`;
}

function movers(model: Model, before: number[], after: number[]): Child {
  const format = returnFormat(model);
  const size = (j: number): number => Math.abs(Math.log(after[j] / before[j]));
  const rows = positions(before.length)
    .filter((j) => size(j) > 0)
    .sort((a, b) => size(b) - size(a))
    .slice(0, MOVERS_SHOWN)
    .map((j) => [
      model.assets[j],
      format(before[j]),
      format(after[j]),
      `${after[j] > before[j] ? '+' : ''}${percent(after[j] / before[j] - 1, 0)}`,
    ]);
  const title = `The volatilities for ${aloneAt(1, model)} that change most`;
  return rows.length > 0 && box('', element('h3', {}, title), table(title, ['Asset', 'Now', 'After', 'Change'], rows));
}

export function preview(model: Model, left: AbortSignal, changed: () => Promise<void>, done: () => void): Preview {
  const node = element('div', { className: 'stack', ariaLive: 'polite' });
  let turn = 0;
  const clear = (...content: Child[]): void => {
    turn++;
    fill(node, ...content);
  };

  async function tryOut(body: object, options: object): Promise<Child[]> {
    const send = (rules: object): Promise<Update> =>
      post(`v1/models/${model.id}/observations?${query({ ...options, form: 'volatility', ...rules })}`, body);
    await changed();
    const { id, version } = model;
    // The service says what is suspect: it is what it would refuse.
    let suspect = false;
    const [tried, now] = await Promise.all([
      send({ dryRun: true, onSuspect: 'refuse' }).catch((error: unknown) => {
        suspect = error instanceof ApiError && error.code === 'suspect-row';
        return suspect ? send({ dryRun: true }) : Promise.reject(error as Error);
      }),
      get<Update['forecast']>(`v1/models/${id}/forecast?form=volatility`, left),
    ]);
    // Those that are open already stand at the top of the page, and so do those that these rows would open.
    const found = warningList(tried.warnings.filter(({ code }) => code !== 'suspect-rows'));
    if (tried.applied + tried.skipped + (tried.revised ?? 0) === 0)
      return [element('p', { className: 'notice' }, `Nothing to apply: ${inShort(tried)}`), found];

    const apply = async (): Promise<void> => {
      clear(loading('Applying…'));
      try {
        const update = await send({ expectedVersion: version });
        done();
        await changed();
        const text = `Done: ${inShort(update)} The model is at version ${update.version}.`;
        const next = linkButton('Risk report', modelAddress(model, 'risk'));
        clear(box('notice success spread', text, next));
      } catch (error) {
        clear(
          failure(error),
          box(
            '',
            button('Preview again', () => show(body, options)),
          ),
        );
      }
    };
    const discard = button('Discard', () => (clear(), done()));
    return [
      element('p', {}, element('strong', {}, suspect ? 'Some values look wrong. ' : 'Preview. '), inShort(tried)),
      found,
      movers(model, now.volatility, tried.forecast.volatility),
      box(
        'actions',
        suspect ? button('Apply anyway', apply) : button('Apply', apply, 'primary'),
        discard,
        hint('Nothing has changed yet.'),
      ),
    ];
  }

  async function show(body: object, options: object): Promise<boolean> {
    clear(loading('Trying the rows…'));
    const mine = turn;
    let sound = true;
    const content = await tryOut(body, options).catch((error: unknown) => ((sound = false), [failure(error)]));
    if (mine === turn) fill(node, ...content);
    return sound;
  }
  return { node, show, clear };
}
