// What is asked about a book.
import { box, element, fill } from '../dom.js';
import type { FileRisk, Question } from '../forms/book-step.js';
import type { Form } from '../forms/schema-form.js';
import { nounOf } from '../periods.js';
import type { Model } from '../types.js';
import { choices, field } from '../widgets.js';

export interface QuestionForm extends Form<Question> {
  /** The tags belong to the file: they go with it, and are offered once it has been read. */
  use(file: File | undefined): void;
  offer(risk: FileRisk): void;
}

/** What the lines can be told apart by. */
function tagsOf({ lines }: FileRisk): string[] {
  const varying = (['currency', 'type'] as const).filter((key) => lines.some((line) => line[key] !== lines[0][key]));
  return [...new Set([...lines.flatMap(({ tags = {} }) => Object.keys(tags)), ...varying])];
}

export function questionForm(model: Model): QuestionForm {
  const level = choices([
    ['99%', 0.99],
    ['97.5%', 0.975],
    ['95%', 0.95],
  ]);
  const method = choices<Question['method']>([
    ['Parametric', 'parametric'],
    ['Historical', 'historical'],
    ['Monte Carlo', 'monte-carlo'],
  ]);
  const horizon = element('input', { type: 'number', min: '1', max: '1000', step: '1', value: '1', required: true });
  const mean = choices<Question['mean']>([
    ['The model’s', undefined],
    ['Zero', 'zero'],
  ]);
  // It shows once a warning has said that the mean matters.
  const meanField = Object.assign(field('Mean', mean.node), { hidden: true });
  const levels = [0, 1].map(() => element('select'));
  const tagFields = [field('Break down by', levels[0]), field('Then by', levels[1])];
  const by = (): string[] => [...new Set(levels.map(({ value }) => value).filter(Boolean))];
  let source: File | undefined;

  const showTags = (tags: string[], chosen: string[]): void => {
    const offered = [...new Set([...tags, ...chosen])];
    levels.forEach((select, k) => {
      fill(select, new Option('not set', ''), ...offered.map((tag) => new Option(tag, tag, false, tag === chosen[k])));
      tagFields[k].hidden = offered.length <= k || chosen.length < k;
    });
  };
  showTags([], []);
  return {
    node: box(
      'fields',
      field('Level', level.node),
      field(`Horizon in ${nounOf(model)}s, summed`, horizon),
      field('Method', method.node),
      meanField,
      ...tagFields,
    ),
    read: () => ({
      level: level.read(),
      horizon: horizon.valueAsNumber,
      method: method.read(),
      mean: mean.read(),
      by: by().length > 0 ? by() : undefined,
    }),
    use(file) {
      if (file !== source) showTags([], []);
      source = file;
    },
    offer(risk) {
      showTags(tagsOf(risk), by());
      meanField.hidden &&= !risk.warnings.some(({ advice }) => advice?.some(({ option }) => option === 'mean'));
    },
  };
}
