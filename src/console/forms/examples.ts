// The simulated files that the service ships, so that a whole day can be tried without data of one's own.
import { send } from '../api.js';
import { failure, button } from '../widgets.js';
import type { Model } from '../types.js';

export const isExampleModel = ({ assets }: Model): boolean => assets.includes('SIM_PAYMENTS');

export function exampleButton(
  name: () => string,
  take: (files: File[]) => void,
  label: string = 'Use the example',
): HTMLElement {
  const load = async (file: string): Promise<void> =>
    take([new File([await (await send(`console/${file}`)).blob()], file)]);
  const node = button(label, () => load(name()).catch((error: unknown) => node.after(failure(error))));
  return node;
}
