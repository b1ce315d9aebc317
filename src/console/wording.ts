// The API's messages name its fields. The console says the same with the labels of its own controls.
import { reword, type Advice, type Advised } from '../core/advice.js';
import { words } from './format.js';

/** Controls, and their choices, whose labels are not the API's words. */
const LABELS: Partial<Record<string, string>> = {
  revise: 'Rows that the model has',
  'revise=true': 'Correct them',
  extraAssets: 'Unknown assets',
  'extraAssets=ignore': 'Ignore them',
  'extraAssets=add': 'Add them',
  'adjusted=true': 'Yes',
  'adjusted=false': 'No',
  actions: 'Record a split or a dividend',
  confirm: 'Suspect values',
  remove: 'Take a row out',
  rename: 'Rename an asset',
  retire: 'Retire an asset',
  by: 'Break down by',
  budget: 'Share invested',
  longOnly: 'Long only',
};

export const labelOf = (name: string): string => LABELS[name] ?? words(name);

function asLabel({ option, values = [] }: Advice): string {
  const name = option.slice(option.lastIndexOf('.') + 1);
  const label = `“${labelOf(name)}”`;
  const choices = values.map((value) => `“${LABELS[`${name}=${value}`] ?? value}”`);
  return choices.length > 0 ? `${label}: ${choices.join(' or ')}` : label;
}

export const inPlainWords = (text: Advised): string => reword(text, asLabel);
