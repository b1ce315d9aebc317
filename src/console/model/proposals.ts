// What a change would do, as the service's dry run tells it.
import { ApiError, ask, get, post, query, send } from '../api.js';
import { positions } from '../charts/chart.js';
import { box, element, type Child } from '../dom.js';
import { count, percent } from '../format.js';
import { aloneAt, returnFormat } from '../periods.js';
import type { Model, Schemas } from '../types.js';
import { table, warningList } from '../widgets.js';
import { deedList, someOf } from './deeds.js';
import { modelTitle } from './names.js';
import type { Proposal, Setting } from './preview.js';

const MOVERS_SHOWN = 5;

type Update = Schemas['CompactUpdate'];

const lead = (title: string, text: string): HTMLElement => element('p', {}, element('strong', {}, `${title} `), text);

function inShort({ applied, repeated, skipped, revised, added = [], asOf }: Update): string {
  const parts = [
    applied > 0 && `${count(applied, 'new row')}${asOf ? `, up to ${asOf}` : ''}`,
    revised && `${count(revised, 'row')} corrected`,
    skipped > 0 && `${count(skipped, 'row')} left out`,
    repeated > 0 && `${count(repeated, 'row')} that the model already has`,
    added.length > 0 && `${someOf(added)} added`,
  ].filter(Boolean);
  return parts.length > 0 ? `${parts.join('; ')}.` : '';
}

function movers(model: Model, before: number[], after: number[]): Child {
  const size = (j: number): number => Math.abs(Math.log(after[j] / before[j]));
  const rows = positions(before.length)
    .filter((j) => size(j) > 1e-9)
    .sort((a, b) => size(b) - size(a))
    .slice(0, MOVERS_SHOWN)
    .map((j) => [
      model.assets[j],
      ...[before[j], after[j]].map(returnFormat(model, model.assets[j])),
      `${after[j] > before[j] ? '+' : ''}${percent(after[j] / before[j] - 1, 0)}`,
    ]);
  const title = `The volatilities for ${aloneAt(1, model)} that change most`;
  return rows.length > 0 && box('', element('h3', {}, title), table(title, ['Asset', 'Now', 'After', 'Change'], rows));
}

/** Rows, corrections, splits and all else that is an update. `options` go in the query. */
export async function proposeUpdate({ model, left }: Setting, body: object, options: object = {}): Promise<Proposal> {
  const { id, version } = model;
  const path = (rules: object): string =>
    `v1/models/${id}/observations?${query({ ...options, form: 'volatility', ...rules })}`;
  // The service says what is suspect: it is what it would refuse.
  let suspect = false;
  const [tried, now] = await Promise.all([
    ask<Update>(path({ dryRun: true, onSuspect: 'refuse' }), body, left).catch((error: Error) => {
      suspect = error instanceof ApiError && error.code === 'suspect-row';
      return suspect ? ask<Update>(path({ dryRun: true }), body, left) : Promise.reject(error);
    }),
    get<Update['forecast']>(`v1/models/${id}/forecast?form=volatility`, left),
  ]);
  // Those that are open already stand at the top of the page, and so do those that these rows would open.
  const found = warningList(tried.warnings.filter(({ code }) => code !== 'suspect-rows'));
  const deeds = deedList(tried);
  if (tried.applied + tried.skipped + (tried.revised ?? 0) + (tried.added?.length ?? 0) + deeds.length === 0)
    return { content: [element('p', { className: 'notice' }, `Nothing to apply. ${inShort(tried)}`), found] };
  return {
    content: [
      lead(suspect ? 'Some values look wrong.' : 'Preview.', inShort(tried)),
      box('', ...deeds),
      found,
      movers(model, now.volatility, tried.forecast.volatility),
    ],
    grave: suspect ? 'Apply anyway' : undefined,
    async apply() {
      const update = await post<Update>(path({ expectedVersion: version }), body);
      return { text: `Done. ${inShort(update)} The model is at version ${update.version}.` };
    },
  };
}

export async function proposeAssets({ model, left }: Setting, request: Schemas['UniverseRequest']): Promise<Proposal> {
  const path = `v1/models/${model.id}/universe`;
  const tried = await ask<Schemas['Universe']>(path, { ...request, dryRun: true }, left);
  const { retired, assets, warnings } = tried;
  const leaving = `${someOf(retired)} will leave, and ${count(assets.length, 'asset')} will stay. A book that holds it will be refused.`;
  return {
    content: [lead('Preview.', retired.length > 0 ? leaving : ''), box('', ...deedList(tried)), warningList(warnings)],
    grave: retired.length > 0 ? `Retire ${someOf(retired)}` : undefined,
    apply: async () => ({
      text: `Done. The model is at version ${(await post<Schemas['Universe']>(path, request)).version}.`,
    }),
  };
}

export function proposeDeletion({ model }: Setting): Proposal {
  const { id, alias, version } = model;
  const callers = alias ? ` Programs that ask for ${alias} will fail.` : '';
  return {
    content: [
      lead('This cannot be undone.', `The model goes, with its journal of ${count(version, 'version')}.${callers}`),
    ],
    grave: `Delete ${modelTitle(model)}`,
    async apply() {
      await send(`v1/models/${id}`, { method: 'DELETE' });
      location.hash = '#/';
      return { text: 'The model was deleted.' };
    },
  };
}
