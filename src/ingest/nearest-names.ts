import { distance } from 'fastest-levenshtein';
import { fold } from './layout/words.js';

/** Up to three assets that the name may stand for: a slip of a letter or two, another case, or with a suffix such as .L. */
export function nearestNames(name: string, assets: readonly string[]): string[] {
  const stem = (text: string): string => fold(text.split(/[ .:]/)[0]);
  const [own, ownStem] = [fold(name), stem(name)];
  const sorted = (text: string): string => [...text].sort().join('');
  const gaps = assets.map((asset) => {
    const other = fold(asset);
    if (other === own) return 0;
    if (stem(asset) === own || other === ownStem) return 0.5;
    const edits = distance(own, other);
    // Two letters that have changed places are one slip.
    return edits === 2 && sorted(own) === sorted(other) ? 1 : edits;
  });
  const least = gaps.reduce((a, b) => Math.min(a, b), Infinity);
  return least > Math.max(1, own.length / 3) ? [] : assets.filter((_, j) => gaps[j] === least).slice(0, 3);
}
