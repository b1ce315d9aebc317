// Finds a book's names among the model's series, or says what became of them.
import { joinTexts, option, say } from '../core/advice.js';
import { listNames } from '../core/errors.js';
import { locateAssets } from '../ingest/by-name.js';
import type { Quotes } from './line.js';

const FOR_FILES = say`Give the model’s name for one with ${option('names')}, or count it as cash with ${option('cash')}. To measure the rest without them, use ${option('exclude', 'unknown')}.`;

export function locateHeld(names: string[], { assets, former }: Quotes, inFile: boolean = false): number[] {
  const [known, held] = [new Set(assets), new Set(names)];
  const isLost = (name: string): boolean => held.has(name) && !known.has(name);
  const { retired, renamed = [], leftOut = [] } = former;
  const told = (some: string[], fate: string): string[] =>
    some.some(isLost) ? [`${listNames(some.filter(isLost))} ${fate}.`] : [];
  const advice = [
    ...told(retired, 'was retired from the model'),
    ...told(leftOut, 'was left out of the fit, for having ended or for its gaps'),
    ...renamed
      .filter(([from]) => isLost(from))
      .map(([from, to]) => `${listNames([from])} was renamed ${listNames([to])}.`),
    ...(inFile ? [FOR_FILES] : []),
  ];
  return locateAssets(names, assets, advice.length > 0 ? joinTexts(advice) : undefined);
}
