// Finds a book's names among the model's series, or says what became of them.
import { joinTexts, option, say } from '../core/advice.js';
import { listNames } from '../core/errors.js';
import { locateAssets } from '../ingest/by-name.js';
import type { Quotes } from './line.js';

const FOR_FILES = say`Give the model’s name for one with ${option('names')}, or count it as cash with ${option('cash')}. To measure the rest without them, use ${option('exclude', 'unknown')}.`;

export function locateHeld(names: string[], { assets, retired, renamed }: Quotes, inFile: boolean = false): number[] {
  const [known, held] = [new Set(assets), new Set(names)];
  const isLost = (name: string): boolean => held.has(name) && !known.has(name);
  const gone = retired.filter(isLost);
  const advice = [
    ...(gone.length > 0 ? [`${listNames(gone)} ended, or was retired from the model.`] : []),
    ...renamed
      .filter(([from]) => isLost(from))
      .map(([from, to]) => `${listNames([from])} was renamed ${listNames([to])}.`),
    ...(inFile ? [FOR_FILES] : []),
  ];
  return locateAssets(names, assets, advice.length > 0 ? joinTexts(advice) : undefined);
}
