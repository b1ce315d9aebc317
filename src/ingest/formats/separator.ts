import { option, say } from '../../core/advice.js';
import { isNumber, kindOf } from '../cells/kinds.js';
import { ambiguous, quote } from '../report.js';

/** In the order that breaks a tie. */
export const SEPARATORS = { tab: '\t', semicolon: ';', pipe: '|', comma: ',', space: ' ', colon: ':' } as const;
export type SeparatorName = keyof typeof SEPARATORS;

function sampleLines(text: string): string[] {
  const lines: string[] = [];
  for (const [line] of text.matchAll(/[^\r\n]+/g)) if (lines.push(line.slice(0, 400).trim()) === 200) break;
  // What is quoted cannot separate.
  return lines
    .filter(Boolean)
    .map((line) => line.replace(/"[^"]*"/g, (field) => (kindOf(field.slice(1, -1)) === 'text' ? 'x' : '0.0')));
}

/** The characters that come out as numbers, dates or missing values. */
function score(lines: readonly string[], separator: string): number {
  let total = 0;
  for (const line of lines.filter((candidate) => candidate.includes(separator)))
    for (const field of line.split(separator))
      if (!['text', 'blank'].includes(kindOf(field.trim()))) total += field.trim().length + 1;
  return total;
}

/** Times of day have colons too, so every line must have as many, a number between them, and no other separator. */
function hasColons(lines: readonly string[]): boolean {
  const rows = lines.map((line) => line.split(':').map((field) => field.trim()));
  return (
    rows.length > 1 &&
    rows.every((row, k) => row.length > 1 && row.length === rows[0].length && (k === 0 || row.some(isNumber))) &&
    !lines.some((line) => /[,;|\t]|(?:^|\s|\dT)\d\d?:\d\d/.test(line))
  );
}

/** The separator that makes most sense of the first lines, or null if they have one column. */
export function detectSeparator(text: string): SeparatorName | null {
  const lines = sampleLines(text);
  if (hasColons(lines.filter((line) => !line.startsWith('#')))) return 'colon';
  const numeric = lines.filter((line) => /\d/.test(line));
  const whole = numeric.filter(isNumber);
  const ranked = (Object.keys(SEPARATORS) as SeparatorName[])
    .filter((name) => name !== 'colon')
    .map((name) => ({ name, score: score(lines, SEPARATORS[name]) }))
    .sort((a, b) => b.score - a.score);
  // Any line of prose has spaces, so they must do clearly better, and the other must not stand between titles.
  const other = SEPARATORS[ranked[1].name];
  const titled =
    lines.some((line) => new RegExp(`^\\D*\\p{L}[${other}]\\p{L}\\D*$`, 'u').test(line)) &&
    2 * lines.filter((line) => line.includes(other)).length > lines.length;
  const { name } = ranked[ranked[0].name === 'space' && (titled || 2 * ranked[1].score > ranked[0].score) ? 1 : 0];
  const separator = SEPARATORS[name];
  const split = whole.find((line) => line.includes(separator));
  const firstNumber = lines.findIndex(isNumber);
  if (
    firstNumber < 0 ||
    10 * whole.length < 9 * (lines.length - firstNumber) - 20 ||
    lines.slice(firstNumber).some((line) => !isNumber(line) && score([line], separator) > line.length / 2)
  )
    return ranked[0].score > 0 ? name : null;
  // Every line could be one number, such as 1,5. The header tells.
  if (!split) return null;
  if (firstNumber > 0) return lines[firstNumber - 1].includes(separator) && name !== 'space' ? name : null;
  return ambiguous(
    'layout',
    say`A line like ${quote(split)} may be one number or several. Use ${option('separator', name)} for several, or ${option('separator', 'tab')} for one.`,
  );
}
