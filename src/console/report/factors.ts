// A book's volatility by factor.
import { box, element, type Child } from '../dom.js';
import { percent } from '../format.js';
import type { Question } from '../forms/book-step.js';
import { kept } from '../forms/kept.js';
import { liveForm } from '../forms/live-form.js';
import { parseEntry } from '../forms/schema-form.js';
import { pagedTable } from '../long-lists.js';
import type { Model, Schemas } from '../types.js';
import { choices, field } from '../widgets.js';
import { part, type Addition, type Part, type Report } from './report.js';

function factorTable({ attribution }: Addition, { risk, format }: Report): Child[] {
  const { factors, specific, specificShare } = attribution as Schemas['Attribution'];
  const list = pagedTable({
    label: 'Factors',
    head: ['Factor', 'Exposure', 'Volatility', 'Share'],
    items: factors.toSorted((a, b) => Math.abs(b.share) - Math.abs(a.share)),
    text: ({ name }) => name,
    cells: ({ name, exposure, contribution, share }) => [
      name,
      exposure === null ? '' : format(exposure),
      format(contribution),
      percent(share, 1),
    ],
    foot: () => [
      ['Specific to the assets', '', format(specific), percent(specificShare, 1)],
      ['Total', '', format(risk.volatility), percent(1, 1)],
    ],
    pageSize: Infinity,
  });
  return [list];
}

export function factorPart(model: Model): Part {
  const { source, series } = kept(`factors ${model.id}`, () => ({
    source: choices([
      ['None', 'none'],
      ['The model’s own', 'own'],
      ['The file’s groups', 'groups'],
    ]),
    series: element('input', { placeholder: 'separated by commas', autocomplete: 'off', spellcheck: false }),
  }));
  const ask = async ({ risk, ask: further }: Report): Promise<Addition | undefined> => {
    const factors: Question['factors'] = {};
    if (series.value)
      factors.series = parseEntry(series.value, { type: 'array', items: { type: 'string' } }) as string[];
    if (source.read() === 'none' && !factors.series) return undefined;
    if (source.read() === 'own' && factors.series)
      throw new Error('The model’s own factors cannot be joined by series.');
    if (source.read() === 'groups') {
      const groups = risk.book.amounts.flatMap(({ asset, group }) => (group ? [[asset, group] as const] : []));
      if (groups.length === 0)
        throw new Error('The file gives its assets no groups. Name a group column under Reading options.');
      factors.groups = Object.fromEntries(groups);
    }
    const { attribution, warnings } = await further({ factors });
    return { attribution, warnings };
  };
  const fields = box('fields', field('Split the volatility by', source.node), field('Series as factors', series));
  const own = part({ title: 'Factors' }, { ask, draw: factorTable, controls: liveForm(() => own.show(), fields) });
  return own;
}
