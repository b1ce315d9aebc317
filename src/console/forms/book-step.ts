// A file of positions, and how to read it. It tells the form around it of a new file as any control would.
import { say } from '../../core/advice.js';
import { ApiError, ask } from '../api.js';
import { box, element, fill, type Child } from '../dom.js';
import type { JsonSchema, Model, Risk, Schemas, Warning } from '../types.js';
import { button, disclosure, failure, field, hint } from '../widgets.js';
import { dropZone, formData } from './drop-zone.js';
import { exampleButton, isExampleModel } from './examples.js';
import { kept } from './kept.js';
import { advisedOptions, revealAdvised } from './live-form.js';
import { schemaForm } from './schema-form.js';
import { unknownNames } from './unknown-names.js';

const NO_CURRENCY = 'such as USD';

export type Question = Partial<Schemas['RiskRequest']>;
export type FileRisk = Risk & Required<Pick<Risk, 'book' | 'lines'>>;

/** A file with its reading options, as they stood at one time. */
export interface Book {
  file: File;
  measure(question: Question, signal: AbortSignal): Promise<FileRisk>;
}

export interface BookStep {
  node: HTMLElement;
  read(): Book | undefined;
  /** Why the file was refused, with a way to settle unknown names. That is a form, and belongs outside the step's. */
  explain(error: unknown, model: Model): Child[];
}

/** Warnings that name their file, for a page that reads several. */
export const fromFile = ({ file }: Book, warnings: Warning[]): Warning[] =>
  warnings.map((own) => ({ ...own, ...say`${file.name}: ${own}` }));

/** The option `names` with more pairs. Only its JSON form takes names with commas, but what was typed keeps its form. */
function withPairs(text: string, pairs: [string, string][]): string {
  if (!/^\s*(\{|$)/.test(text)) return [text, ...pairs.map((pair) => pair.join('='))].join();
  return JSON.stringify({ ...(JSON.parse(text.trim() || '{}') as object), ...Object.fromEntries(pairs) });
}

export function bookStep(model: Model, schema: JsonSchema, title: string, example?: () => string): BookStep {
  const details = box('stack');
  // Unlike the reading options, the base currency is the desk's and not the file's. It shows once a file has needed it.
  const currency = element('input', { maxLength: 8, placeholder: NO_CURRENCY, autocomplete: 'off' });
  const base = Object.assign(box('fields', field('Base currency', currency)), { hidden: true });
  let file: File | undefined;
  let reading = schemaForm(schema);
  const announce = (): boolean => node.dispatchEvent(new Event('change', { bubbles: true }));
  const take = ([given]: File[]): void => {
    [file, reading] = [given, schemaForm(schema)];
    zone.classList.toggle('used', !!file);
    const when = hint(`As it was at ${new Date().toLocaleTimeString()}. After saving it, drop it again.`);
    const head =
      file &&
      box(
        'actions',
        element('strong', {}, file.name),
        when,
        button('Put away', () => take([]), 'small'),
      );
    fill(details, head, file && disclosure('Reading options', reading.node));
    announce();
  };
  const advice = 'A column of names, one of money, quantities or weights, and perhaps currencies, desks or sectors.';
  const beside = example && isExampleModel(model) && exampleButton(example, take);
  const zone = dropZone(title, advice, take, { multiple: false, beside });
  const node = box('stack', zone, details, base);

  const read = (): Book | undefined => {
    if (!file) return undefined;
    const [own, options] = [file, { ...reading.read(), baseCurrency: currency.value.trim() || undefined }];
    const measure: Book['measure'] = async (question, signal) => {
      const body = formData([own]);
      body.append('request', JSON.stringify({ ...options, ...question }));
      const risk = await ask<FileRisk>(`v1/models/${model.id}/risk`, body, signal);
      currency.placeholder = risk.baseCurrency ?? NO_CURRENCY;
      if (risk.baseCurrency && !question.baseCurrency) base.hidden = false;
      return risk;
    };
    return { file, measure };
  };
  const decide = (matched: [string, string][], leftOut: string[]): void => {
    const [names, exclude] = ['names', 'exclude'].map(
      (name) => reading.node.querySelector(`[name=${name}]`) as HTMLInputElement,
    );
    if (matched.length > 0) names.value = withPairs(names.value, matched);
    if (leftOut.length > 0) exclude.value = [exclude.value || [], 'unknown'].flat().join();
    announce();
  };
  const explain = (error: unknown, { assets }: Model): Child[] => {
    const unknown = error instanceof ApiError && error.code === 'unknown-asset' && error.assets;
    if (advisedOptions(error).includes('baseCurrency')) base.hidden = false;
    else if (!unknown) revealAdvised(node, error);
    return [failure(error), unknown && unknownNames(unknown, assets, decide)];
  };
  return { node, read, explain };
}

/** The report's example has a future, which a rebalance refuses. */
const heldExample = (): string => (location.hash.endsWith('/rebalance') ? 'fund.csv' : 'book.csv');

/** Today's positions, which the report and the rebalance share. */
export const heldBook = (model: Model, schema: JsonSchema): BookStep =>
  kept(`book ${model.id}`, () => bookStep(model, schema, 'Drop a file of positions here', heldExample));
