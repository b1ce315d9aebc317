// Labels for a chart's axis, which must be short and must still tell the names apart.
const letters = (text: string): string[] => [...text];
const isDistinct = (labels: string[]): boolean => new Set(labels).size === labels.length;

const cutEnd = (name: string, most: number): string =>
  letters(name).length > most
    ? `${letters(name)
        .slice(0, most - 1)
        .join('')}…`
    : name;

/** The length of the start that all share, less a word that they share only in part, if it is short. */
function sharedStart(names: string[][]): number {
  const [first] = names;
  let length = 0;
  while (length < first.length && names.every((name) => name[length] === first[length])) length++;
  const word = first.slice(0, length).findLastIndex((letter) => /[^\p{L}\p{N}]/u.test(letter)) + 1;
  return length - word <= 4 ? word : length - 2;
}

/** Names that would read the same keep `head` letters, and go on from where they part. */
function cutMiddle(names: string[], most: number, head: number): string[] {
  const labels = names.map((name) => cutEnd(name, most));
  const alike = new Map<string, number[]>();
  labels.forEach((label, i) => (alike.get(label) ?? alike.set(label, []).get(label))?.push(i));
  for (const group of alike.values()) {
    if (group.length === 1) continue;
    const spelt = group.map((i) => letters(names[i]));
    const shared = sharedStart(spelt);
    if (shared <= head || most - head <= 3) continue;
    const rests = spelt.map((name) => name.slice(shared).join(''));
    const start = spelt[0].slice(0, head).join('');
    cutMiddle(rests, most - head - 1, Math.min(head, 3)).forEach((rest, k) => (labels[group[k]] = `${start}…${rest}`));
  }
  return labels;
}

/** Distinct labels of at most `most` letters. Where no cut tells the names apart, their places in the list do. */
export function shortNames(names: string[], most: number): string[] {
  for (let head = 3; head < most - 3; head++) {
    const labels = cutMiddle(names, most, head);
    if (isDistinct(labels)) return labels;
  }
  const labels = names.map((name) => cutEnd(name, most));
  return isDistinct(labels) ? labels : names.map((name, i) => cutEnd(`${i + 1} ${name}`, most));
}
