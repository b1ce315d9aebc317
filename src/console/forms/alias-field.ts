// A fit takes its alias over from the model that has it, so the form says when it would.
import { get } from '../api.js';
import { box, element, fill } from '../dom.js';
import { count } from '../format.js';
import type { Model } from '../types.js';
import { field } from '../widgets.js';
import type { Form } from './schema-form.js';

const PATTERN = '[A-Za-z0-9][\\w.\\-]{0,63}';
const ADVICE = 'A name such as desk keeps the model for daily use. Letters, digits and . _ - will do.';

export function aliasField(): Form & { clear(): void } {
  const input = element('input', { pattern: PATTERN, autocomplete: 'off', spellcheck: false });
  const notice = element('div', { ariaLive: 'polite' });
  input.oninput = async (): Promise<void> => {
    const alias = input.value;
    fill(notice);
    if (alias === '' || !input.validity.valid) return;
    const holder = await get<Model>(`v1/models/${alias}`).catch(() => undefined);
    if (!holder || input.value !== alias) return;
    const text = `This name is in use, by a model of ${count(holder.assets.length, 'asset')}. Whatever asks for ${alias} will get this fit instead.`;
    fill(notice, box('notice warning', text));
  };
  return {
    node: box('stack', field('Alias', input, ADVICE), notice),
    read: () => (input.value ? { alias: input.value } : {}),
    clear: () => ((input.value = ''), fill(notice)),
  };
}
