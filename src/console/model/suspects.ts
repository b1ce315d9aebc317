// What looks wrong in a model, each with the ways to settle it.
import { get } from '../api.js';
import { box, type Child } from '../dom.js';
import { words } from '../format.js';
import { pagedTable } from '../long-lists.js';
import { hasOwnUnit, returnFormat } from '../periods.js';
import type { Model, Schemas } from '../types.js';
import { button, card, hint, slot } from '../widgets.js';
import type { Edit } from './edits.js';
import { preview, type Setting } from './preview.js';
import { proposeUpdate } from './proposals.js';

type Suspect = Schemas['Suspect'];

/** Those not confirmed, the newest first. A value that drew two warnings counts once. */
export async function openSuspects({ id }: Model, left: AbortSignal): Promise<Suspect[]> {
  const { suspects } = await get<Schemas['Suspects']>(`v1/models/${id}/suspects`, left);
  const open = new Map<string, Suspect>();
  for (const suspect of suspects.filter(({ confirmed }) => !confirmed)) {
    const key = JSON.stringify([suspect.asset, suspect.date]);
    if (!open.has(key) || suspect.code === 'likely-split') open.set(key, suspect);
  }
  return [...open.values()];
}

export const hasSuspects = ({ warnings = [] }: Model): boolean => warnings.some(({ code }) => code === 'suspect-rows');

/** A log return is shown as the move of its price. */
const moveOf = (model: Model, value: number, asset?: string): string =>
  returnFormat(model, asset)(model.returns === 'log' && !hasOwnUnit(model, asset) ? Math.expm1(value) : value);

/** It stays out of sight until there is one. */
export function suspectsCard(
  setting: Setting,
  { correct, split }: Partial<Record<'correct' | 'split', Edit | false>>,
): { node: HTMLElement; refresh(): void } {
  const { model, left } = setting;
  const [content, tried] = [slot(), preview(setting, () => undefined)];
  const inReach = (date: string): boolean => date > (model.reach?.date ?? '');
  const cells = ({ code, asset, date, lastDate, value }: Suspect): Child[] => [
    asset ?? 'The whole row',
    date === lastDate ? date : `${date} to ${lastDate}`,
    words(code.replaceAll('-', ' ')) + (value === undefined ? '' : `: ${moveOf(model, value, asset)}`),
    box(
      'actions',
      button('It is real', () => tried.show(() => proposeUpdate(setting, { confirm: [{ date, asset }] })), 'small'),
      asset && correct && inReach(date) && button('Correct', () => correct.begin({ asset, date }), 'small'),
      asset &&
        split &&
        inReach(date) &&
        value !== undefined &&
        button('A split', () => split.begin({ asset, date }), 'small'),
    ),
  ];
  const title = 'Suspect values';
  const draw = (items: Suspect[]): Child[] => {
    const text = ({ asset, date }: Suspect): string => `${asset} ${date}`;
    const head = ['Asset', 'When', 'Why', ''];
    return [pagedTable({ label: title, head, items, text, cells, textColumns: 4, pageSize: 5 })];
  };
  const node = card(
    {
      title,
      caption:
        'They still weigh on the model. The newest first. To mend one among the fitted rows, refit on the right data.',
    },
    box('suspects by-name', content.node),
    tried.node,
  );
  node.hidden = true;
  const refresh = (): void => {
    node.hidden &&= !hasSuspects(model);
    void content.show(
      hasSuspects(model) ? openSuspects(model, left).then(draw) : Promise.resolve([hint('None is left.')]),
    );
  };
  refresh();
  return { node, refresh };
}
