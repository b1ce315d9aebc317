// A form that takes effect whenever one of its controls has changed.
import { ApiError } from '../api.js';
import type { Child } from '../dom.js';
import { pause } from '../outage.js';
import { form } from '../widgets.js';

/** The forms whose changes have not yet taken effect, each with what starts it. */
const due = new Map<HTMLFormElement, () => void>();
let running: Promise<unknown> = Promise.resolve();

/**
 * A field reports its change when the pointer goes down elsewhere. A page that is redrawn before the pointer is up loses
 * that click, so the change waits. An open list or menu keeps the pointer's release to itself.
 */
let released: Promise<unknown> = Promise.resolve();
addEventListener('pointerdown', ({ target, button }) => {
  if (button !== 0 || target instanceof HTMLSelectElement) return;
  released = new Promise((resume) => {
    for (const name of ['pointerup', 'pointercancel']) addEventListener(name, resume, { once: true });
  });
});

export function liveForm(run: () => Promise<unknown>, ...content: Child[]): HTMLFormElement {
  const start = (): void => {
    if (!node.reportValidity()) return;
    due.delete(node);
    running = Promise.allSettled([running, run()]);
  };
  const node = form(start, ...content);
  node.onchange = (): void => {
    due.set(node, start);
    void released.then(() => pause(0)).then(() => due.get(node)?.());
  };
  return node;
}

/** For a click that acts on what the forms give. It waits for them, and is false if one of them is at fault. */
export async function settled(): Promise<boolean> {
  for (const start of [...due.values()]) start();
  await running;
  return [...due.keys()].every(({ isConnected }) => !isConnected);
}

export const advisedOptions = (error: unknown): string[] =>
  error instanceof ApiError ? (error.advice ?? []).map(({ option }) => option) : [];

/** Brings into view the controls that an error's advice names. */
export function revealAdvised(node: HTMLElement, error: unknown): void {
  for (const details of node.querySelectorAll('details'))
    details.open ||= advisedOptions(error).some((name) => details.querySelector(`[name="${CSS.escape(name)}"]`));
}
