// A model as it stands now, with a tab for each thing that a desk does with it.
import { get } from '../api.js';
import { box, element, fill, type Child } from '../dom.js';
import { nameDownloads } from '../download.js';
import { count, moment } from '../format.js';
import { journalTab } from '../model/journal.js';
import { freshnessBadge, modelAddress, modelTitle } from '../model/names.js';
import { overviewTab } from '../model/overview.js';
import { updateTab } from '../model/update.js';
import { rebalanceTab } from '../rebalance/tab.js';
import { reportTab } from '../report/tab.js';
import type { Model } from '../types.js';
import { hint, slot, warningList } from '../widgets.js';

/** `changed` reads the model again, into the same object and the page's head. It fails if the alias has moved on. */
type Tab = (model: Model, left: AbortSignal, changed: () => Promise<void>) => Promise<Child[]>;

const TABS: [path: string, title: string, draw: Tab][] = [
  ['', 'Overview', overviewTab],
  ['update', 'Update', updateTab],
  ['risk', 'Risk report', reportTab],
  ['rebalance', 'Rebalance', rebalanceTab],
  ['journal', 'Journal', journalTab],
];

function headOf(model: Model): Child[] {
  const { alias, label, name, assets, asOf, version, expiresAt } = model;
  const facts = [
    alias && label,
    name,
    count(assets.length, 'asset'),
    asOf && `last row ${asOf}`,
    `version ${version}`,
    expiresAt && `expires ${moment(expiresAt)} unless it is used`,
  ];
  return [
    box('actions', element('h1', {}, modelTitle(model)), freshnessBadge(model)),
    hint(facts.filter(Boolean).join(' · ')),
  ];
}

export async function modelPage(name: string, path: string, left: AbortSignal): Promise<HTMLElement> {
  const model = await get<Model>(`v1/models/${name}`, left);
  const [head, open] = [box('screen-only'), box('screen-only')];
  const [current, , draw] = TABS.find(([own]) => own === path) ?? TABS[0];
  const show = (): void => {
    fill(head, ...headOf(model));
    // A report carries the warnings that bear on its book.
    fill(open, draw !== reportTab && draw !== rebalanceTab && warningList(model.warnings ?? []));
    nameDownloads(
      head,
      model.alias ?? `${model.name}-${model.id.slice(-6)}`,
      model.asOf?.slice(0, 10),
      `v${model.version}`,
    );
  };
  const changed = async (): Promise<void> => {
    const latest = await get<Model>(`v1/models/${name}`, left);
    if (latest.id !== model.id)
      throw new Error(
        `A later fit has taken over the name ${name}, so nothing was done. Reload to work on that model.`,
      );
    for (const key of Object.keys(model)) Reflect.deleteProperty(model, key);
    Object.assign(model, latest);
    show();
  };
  const links = TABS.map(([own, title]) =>
    element('a', { href: modelAddress(model, own), ariaCurrent: own === current ? 'page' : null }, title),
  );
  const content = slot();
  show();
  content.show(draw(model, left, changed));
  return box('page', head, element('nav', { className: 'tabs', ariaLabel: 'Model' }, ...links), open, content.node);
}
