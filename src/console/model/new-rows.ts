// Today's file.
import { box, element, fill } from '../dom.js';
import { dropZone, filesName, formData } from '../forms/drop-zone.js';
import { exampleButton, isExampleModel } from '../forms/examples.js';
import { liveForm, revealAdvised } from '../forms/live-form.js';
import { schemaForm, type Form } from '../forms/schema-form.js';
import type { JsonSchema, Model } from '../types.js';
import { card, choices, disclosure, field, hint, switcher } from '../widgets.js';
import { preview, type Setting } from './preview.js';
import { proposeUpdate } from './proposals.js';

const KINDS = ['prices', 'returns'];

type Choice = [name: string, value: string | boolean | undefined];

function rulesForm({ takesGaps, takesPrices }: Model): Form {
  const withGaps = (choice: Choice): Choice[] => (takesGaps ? [choice] : []);
  const rules: [name: string, label: string, entries: Choice[]][] = [
    [
      'missing',
      'Missing values',
      [
        ...withGaps(['Use the values that are there', 'allow']),
        ['Refuse the file', 'refuse'],
        ['Leave out their rows', 'skip'],
        ['Fill them in from the other assets', 'impute'],
      ],
    ],
    [
      'extraAssets',
      'Unknown assets',
      [['Refuse the file', 'refuse'], ['Ignore them', 'ignore'], ...withGaps(['Add them', 'add'])],
    ],
    [
      'revise',
      'Rows that the model has',
      [
        ['Must agree', undefined],
        ['Correct them', true],
      ],
    ],
    [
      'adjusted',
      'Adjusted',
      [
        ['If their column says so', undefined],
        ['Yes', true],
        ['No', false],
      ],
    ],
  ];
  const controls = rules
    .filter(([name]) => name !== 'adjusted' || takesPrices !== false)
    .map(([name, label, entries]) => ({ name, label, ...choices(entries) }));
  return {
    node: box('fields', ...controls.map(({ name, label, node }) => field(label, Object.assign(node, { name })))),
    read: () => Object.fromEntries(controls.map(({ name, read }) => [name, read()])),
  };
}

export function newRowsCard(setting: Setting, schema: JsonSchema): HTMLElement {
  const { model } = setting;
  const place = box('stack');
  const take = (files: File[]): void => {
    const [rules, reading] = [rulesForm(model), schemaForm(schema)];
    // A model takes what it was fitted from. Release 0.1.0 did not say which that was.
    let kind = model.takesPrices === undefined ? null : Number(!model.takesPrices);
    const tried = preview(setting, () => fill(place, tried.node));
    const run = async (): Promise<void> => {
      if (kind === null) return tried.clear(hint('Say whether these are prices or returns: it is never guessed.'));
      const options = (): object => ({ ...reading.read(), ...rules.read(), kind: KINDS[kind as number] });
      const fault = await tried.show(() => proposeUpdate(setting, formData(files), options()));
      more.open ||= fault !== undefined;
      revealAdvised(entry, fault);
    };
    const kinds = switcher('The file holds', ['Prices', 'Returns'], kind, (index) => (kind = index));
    const more = disclosure('Options', rules.node, disclosure('Reading options', reading.node));
    const entry = liveForm(run, box('file', element('strong', {}, filesName(files)), kinds), tried.node, more);
    entry.oninput = tried.outdate;
    fill(place, entry);
    void run();
  };
  // The second of the example days has a bad price.
  const beside =
    isExampleModel(model) && exampleButton(() => (model.version === 1 ? 'today.csv' : 'tomorrow.csv'), take);
  const what = model.takesPrices === false ? 'returns' : 'prices';
  const advice = 'One row or many, in any layout that an upload takes. Rows that the model has are not applied twice.';
  return card(
    { title: 'New rows', wide: true },
    dropZone(`Drop today’s ${what} here`, advice, take, { beside }),
    place,
  );
}
