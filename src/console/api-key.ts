import { box, element } from './dom.js';
import { button, field } from './widgets.js';

const SLOT = 'covaria-api-key';
let asking: Promise<void> | undefined;

/** The key lasts as long as the tab, and never enters an address. */
export const storedKey = (): string => sessionStorage.getItem(SLOT) ?? '';

/**
 * Resolves if none is given. A key starts the console afresh, since it may be another tenant's: nothing on the page, and
 * no request under way, carries over. Requests that are refused together share one dialog.
 */
export function askForKey(reason: string): Promise<void> {
  return (asking ??= new Promise((resolve) => {
    const input = element('input', { type: 'password', autocomplete: 'off', pattern: '\\s*[!-~]*\\s*' });
    const form = element(
      'form',
      {},
      element('h2', {}, 'API key'),
      element('p', { className: 'hint' }, reason),
      field('Key', input),
      box(
        'actions',
        element('button', { className: 'primary' }, 'Use this key'),
        button('Cancel', () => dialog.close()),
      ),
    );
    const dialog: HTMLDialogElement = element('dialog', { ariaLabel: 'API key' }, form);
    form.onsubmit = (event): void => {
      event.preventDefault();
      sessionStorage.setItem(SLOT, input.value.trim());
      document.body.replaceChildren();
      location.reload();
    };
    dialog.onclose = (): void => {
      dialog.remove();
      asking = undefined;
      resolve();
    };
    document.body.append(dialog);
    dialog.showModal();
  }));
}
