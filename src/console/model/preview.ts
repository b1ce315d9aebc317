// Every change to a model is tried before it is applied, so that a bad one is seen while it can still be kept out.
import { box, element, fill, type Child } from '../dom.js';
import type { Model, Warning } from '../types.js';
import { button, failure, hint, linkButton, loading, warningList } from '../widgets.js';
import { modelAddress } from './names.js';

export interface Setting {
  model: Model;
  left: AbortSignal;
  /** Reads the model again. It fails if the page's alias now names another. */
  changed(): Promise<void>;
}

export interface Proposal {
  content: Child[];
  /** Absent if nothing would change. It resolves to what was done. */
  apply?(): Promise<{ text: string; warnings?: Warning[] }>;
  /** For a change that should not be made lightly, in place of "Apply". */
  grave?: string;
}

export interface Preview {
  node: HTMLElement;
  /** Resolves to the error, if the change could not be tried. */
  show(propose: () => Promise<Proposal> | Proposal): Promise<unknown>;
  clear(...content: Child[]): void;
  /** Says that the form has been edited, so that what is shown can no longer be applied. */
  outdate(): void;
}

export function preview({ model, changed }: Setting, done: () => void): Preview {
  const node = element('div', { className: 'stack', ariaLive: 'polite' });
  let turn = 0;
  let outdate = (): void => undefined;
  const clear = (...content: Child[]): void => {
    turn++;
    fill(node, ...content);
  };

  async function tryOut(propose: () => Promise<Proposal> | Proposal): Promise<Child[]> {
    await changed();
    const { version } = model;
    const { content, apply, grave } = await propose();
    if (!apply) return content;
    const again = (): Promise<unknown> => show(propose);
    const commit = async (): Promise<void> => {
      clear(loading('Applying…'));
      try {
        await changed();
        if (model.version !== version) throw new Error('The model has changed since the preview, so nothing was done.');
        const { text, warnings = [] } = await apply();
        done();
        // The change stands, whether or not the page can catch up with it.
        await changed().catch(() => undefined);
        clear(
          box('notice success spread', text, linkButton('Risk report', modelAddress(model, 'risk'))),
          warningList(warnings),
        );
      } catch (error) {
        clear(failure(error), box('', button('Preview again', again)));
      }
    };
    const go = button(grave ?? 'Apply', commit, grave ? '' : 'primary');
    outdate = (): void => go.replaceWith(button('Preview again', again));
    const discard = button('Discard', () => (clear(), done()));
    return [...content, box('actions', go, discard, hint('Nothing has changed yet.'))];
  }

  async function show(propose: () => Promise<Proposal> | Proposal): Promise<unknown> {
    clear(loading('Trying it…'));
    const mine = turn;
    let fault: unknown;
    const content = await tryOut(propose).catch((error: unknown) => [failure((fault = error))]);
    if (mine !== turn) return undefined;
    fill(node, ...content);
    node.scrollIntoView({ block: 'nearest' });
    return fault;
  }
  return { node, show, clear, outdate: () => outdate() };
}
