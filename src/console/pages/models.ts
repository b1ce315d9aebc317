// The home page: every model that the service holds, with the named ones first.
import { get, query } from '../api.js';
import { box, element, fill, type Child } from '../dom.js';
import { count, moment } from '../format.js';
import { pagedTable } from '../long-lists.js';
import { freshnessBadge, modelAddress, modelTitle } from '../model/names.js';
import { openSuspects } from '../model/suspects.js';
import type { Model, Page } from '../types.js';
import { badge, card, hint, linkButton } from '../widgets.js';
import { inPlainWords } from '../wording.js';

async function listModels(left: AbortSignal): Promise<Model[]> {
  const models: Model[] = [];
  for (let before: string | null | undefined; before !== null;) {
    const page: Page<Model> = await get(`v1/models?${query({ limit: 200, before })}`, left);
    models.push(...page.items);
    before = page.next;
  }
  return models;
}

/** Suspect values are counted and dated, so that a new one shows among the old. */
function warningBadges(model: Model, left: AbortSignal): Child {
  const badges = (model.warnings ?? []).map((warning) => {
    const node = Object.assign(badge(warning.code.replaceAll('-', ' '), 'bad'), { title: inPlainWords(warning) });
    // Asking about a model without an alias would put off its expiry.
    if (warning.code === 'suspect-rows' && model.alias)
      openSuspects(model, left).then(
        (open) => open[0] && fill(node, `${count(open.length, 'suspect value')}, to ${open[0].lastDate.slice(0, 10)}`),
        () => undefined,
      );
    return node;
  });
  return badges.length > 0 ? box('actions', ...badges) : 'no warnings';
}

function modelCard(title: string, caption: string, items: Model[], left: AbortSignal): Child {
  const cells = (model: Model): Child[] => {
    const { alias, label, name, assets, asOf } = model;
    const about = [alias && label, name, count(assets.length, 'asset')].filter(Boolean).join(' · ');
    return [
      box('', element('a', { href: modelAddress(model) }, modelTitle(model)), hint(about)),
      box('actions', asOf && element('span', { className: 'date' }, asOf.slice(0, 10)), freshnessBadge(model)),
      warningBadges(model, left),
      moment(model.updatedAt ?? model.createdAt),
    ];
  };
  const head = ['Model', 'Last row', 'Warnings', 'Changed'];
  const text = ({ alias, label, name, id }: Model): string => [alias, label, name, id].join(' ');
  const list = pagedTable({ label: title, head, items, cells, text, textColumns: 4, pageSize: 25 });
  return items.length > 0 && card({ title, caption }, list);
}

function firstSteps(): HTMLElement {
  const steps = [
    'Fit a model to a file of past prices, and give it an alias. Each step has an example file to try.',
    'Each day, drop today’s prices on its page.',
    'Drop in a file of positions for their value at risk.',
  ];
  const list = element('ol', {}, ...steps.map((step) => element('li', {}, step)));
  return card({ title: 'There are no models yet' }, list);
}

export async function modelsPage(left: AbortSignal): Promise<HTMLElement> {
  const models = await listModels(left);
  const named = models.filter(({ alias }) => alias).sort((a, b) => modelTitle(a).localeCompare(modelTitle(b)));
  const others = models.filter(({ alias }) => !alias);
  return box(
    'page models by-name',
    box('title', element('h1', {}, 'Models'), linkButton('Fit a model', '#/new')),
    models.length === 0 && firstSteps(),
    modelCard('Live models', 'Each has an alias, and stays until it is deleted.', named, left),
    modelCard('Other models', 'They have no alias, and expire when they go unused.', others, left),
  );
}
