// How pages refer to a model.
import { freshness } from '../periods.js';
import type { Model } from '../types.js';
import { badge } from '../widgets.js';

export const modelTitle = ({ alias, label, name, id }: Model): string => alias ?? label ?? `${name} …${id.slice(-6)}`;

/** An alias follows the fit that has taken it over. */
export const modelAddress = ({ alias, id }: Model, tab: string = ''): string =>
  `#/models/${alias ?? id}${tab && `/${tab}`}`;

export function freshnessBadge(model: Model): HTMLElement {
  const { text, tone } = freshness(model, new Date());
  return badge(text, tone);
}
