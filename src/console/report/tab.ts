// A positions file and the question asked of it.
import { loadForms, post, query, ApiError } from '../api.js';
import { box, element, fill, type Child } from '../dom.js';
import { money } from '../format.js';
import { dropZone, formData } from '../forms/drop-zone.js';
import { exampleButton, isExampleModel } from '../forms/examples.js';
import { schemaForm } from '../forms/schema-form.js';
import { nounOf, returnFormat } from '../periods.js';
import type { Model } from '../types.js';
import { choices, disclosure, failure, field, form, loading, slot } from '../widgets.js';
import { total } from './contributions.js';
import type { Wish } from './scenarios.js';
import type { Report, Risk } from './types.js';
import { reportView } from './view.js';

/** Each model's last book and added scenarios, until the tab is reloaded. */
const kept = new Map<string, { file?: File; wishes: Wish[] }>();

function reportOf(model: Model, fileName: string, risk: Risk, left: AbortSignal): Report {
  const { book, level, horizon, version } = risk;
  const gross = total(book.amounts.map(({ amount }) => Math.abs(amount)));
  const held = Object.fromEntries(book.amounts.map(({ asset, amount }) => [asset, amount]));
  const ask = async (question: object): Promise<Risk> => {
    const answer = await post<Risk>(
      `v1/models/${model.id}/risk`,
      { [book.kind]: held, level, horizon, version, ...question },
      left,
    );
    // These two are about the parametric value at risk, of which the report has said what applies.
    const isNew = ({ code, message }: Risk['warnings'][number]): boolean =>
      !/^(approximate-|linear-approximation)/.test(code) && !risk.warnings.some((said) => said.message === message);
    return { ...answer, warnings: answer.warnings.filter(isNew) };
  };
  const format = book.kind === 'positions' ? (amount: number): string => money(amount, gross) : returnFormat(model);
  return { model, fileName, risk, format, ask };
}

export async function reportTab(model: Model, left: AbortSignal, changed: () => Promise<void>): Promise<Child[]> {
  const memory = kept.get(model.id) ?? { wishes: [] };
  kept.set(model.id, memory);
  const reading = schemaForm((await loadForms()).positions);
  const level = choices([
    ['99%', 0.99],
    ['97.5%', 0.975],
    ['95%', 0.95],
  ]);
  const method = choices([
    ['Parametric', 'parametric'],
    ['Historical', 'historical'],
    ['Monte Carlo', 'monte-carlo'],
  ]);
  const horizon = element('input', { type: 'number', min: '1', max: '1000', step: '1', value: '1', required: true });
  const more = disclosure('Reading options', reading.node);
  const content = slot();
  const [node, fault] = [Object.assign(content.node, { hidden: true }), box('')];
  let asking: AbortController | undefined;

  async function measure(file: File, signal: AbortSignal): Promise<Child[]> {
    const options = { ...reading.read(), level: level.read(), horizon: horizon.value, method: method.read() };
    try {
      await changed();
      const risk = await post<Risk>(`v1/models/${model.id}/risk?${query(options)}`, formData([file]), signal);
      return reportView(reportOf(model, file.name, risk, signal), memory.wishes);
    } catch (error) {
      if (signal.aborted) return [];
      fill(fault, failure(error));
      more.open ||= error instanceof ApiError && error.advice !== undefined;
      return [];
    }
  }
  const run = (): void => {
    if (!memory.file) return;
    asking?.abort();
    asking = new AbortController();
    fill(fault);
    fill(node, loading('Measuring the risk…'));
    node.hidden = false;
    zone.classList.add('used');
    content.show(measure(memory.file, AbortSignal.any([left, asking.signal])));
  };
  const advice = 'A column of names, one of money or weights, and perhaps one of groups. CSV or Excel.';
  const take = ([file]: File[]): void => {
    memory.file = file;
    settings.requestSubmit();
  };
  const beside = isExampleModel(model) && exampleButton(() => 'book.csv', take);
  const zone = dropZone('Drop a file of positions here', advice, take, { multiple: false, beside });
  const question = [
    field('Level', level.node),
    field(`Horizon in ${nounOf(model)}s, summed`, horizon),
    field('Method', method.node),
  ];
  const settings = form(run, box('fields', ...question), more);
  settings.onchange = (): void => settings.requestSubmit();
  run();
  return [box('card screen-only', zone, fault, settings), node];
}
