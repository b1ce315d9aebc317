// The API's messages name its fields. The console says the same with the labels of its own controls.
import { words } from './format.js';

const READING =
  'unit|returns|frequency|maxGap|encoding|separator|decimal|dateOrder|sheet|table|header|\\w+Column|ignore|missing|name|cash';
const label = (field: string): string => `“${words(field)}”`;

type Rule = [pattern: string, say: (...parts: string[]) => string];

const RULES: Rule[] = [
  // As release 0.1.0 stored it.
  [
    'In (\\d+) of (\\d+) fits, the first time as: ',
    (some, all) => `${some} of the ${all} fits warned. The first said: `,
  ],
  ['If they are wrong, revise them', () => 'If they are wrong, correct them under “Update”'],
  ['set "revise" to correct the model', () => 'set “Rows that the model has” to “Correct them”'],
  ['Set extraAssets to "ignore" or "add"', () => 'Set “Unknown assets” to “Ignore them” or “Add them”'],
  ['set "missing" to [^.]*', () => 'choose another way under “Missing values”'],
  ['Send positions in place of weights', () => 'Give amounts of money in place of weights'],
  [' Send dates, an Idempotency-Key header or expectedVersion\\.', () => ''],
  ['"mean": "sample"', () => '“Mean” set to sample'],
  ['\\bkind=(prices|returns)', (kind) => label(kind)],
  ['\\bkind=(positions|weights)', (kind) => `“Kind” set to ${kind}`],
  [`\\b(${READING})=(?=[.,]?(?:\\s|$))`, label],
  [`\\b(${READING})=`, (field) => `${label(field)} set to `],
  ['\\b(?:data|model|losses)\\.([a-z]\\w+) ("[\\w-]+")', (field, value) => `${label(field)} set to ${value}`],
  ['\\b(?:data|model|losses)\\.([a-z]\\w+)', label],
  ['\\b([a-z]{3,}(?:[A-Z][a-z]+)+)\\b', label],
  // Whatever else stands in quotes is a user's own text.
  ['("(?:[^"\\\\]|\\\\.)*")', (text) => text],
];

const ANY = new RegExp(RULES.map(([pattern]) => `(?:${pattern})`).join('|'), 'g');
const EACH = RULES.map(([pattern, say]) => ({ pattern: new RegExp(pattern, 'y'), say }));

export function inPlainWords(message: string): string {
  let [plain, done] = ['', 0];
  for (const { index } of message.matchAll(ANY))
    for (const { pattern, say } of EACH) {
      pattern.lastIndex = index;
      const found = pattern.exec(message);
      if (!found) continue;
      plain += message.slice(done, index) + say(...found.slice(1));
      done = pattern.lastIndex;
      break;
    }
  return plain + message.slice(done);
}
