import { isUtf8 } from 'node:buffer';
import { option, say } from '../../core/advice.js';
import { badOption, quote, unreadable, type Report } from '../report.js';

const SAMPLE_BYTES = 2 ** 18;

const BYTE_ORDER_MARKS = [
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
] as const;

function unicodeEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 4);
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark));
  if (marked) return marked[1];
  // In UTF-16, every other byte of a digit or separator is zero.
  const sample = bytes.subarray(0, 4096);
  const zeros = (parity: number): number => sample.filter((byte, k) => byte === 0 && k % 2 === parity).length;
  if (zeros(1) > sample.length / 4) return 'utf-16le';
  if (zeros(0) > sample.length / 4) return 'utf-16be';
  return isUtf8(bytes) ? 'utf-8' : undefined;
}

function lineAt(text: string, index: number): number {
  let line = 1;
  for (let i = 0; i < index; i++) if (text.charCodeAt(i) === 10) line++;
  return line;
}

/** Text that is UTF-8 but for a stray byte would be garbled all through by any code page. */
function refuseDamagedUtf8(bytes: Buffer): void {
  const text = bytes.toString('utf8');
  const sample = text.slice(0, SAMPLE_BYTES);
  const [sound, broken] = [/[\x80-\ufffc]/g, /\ufffd/g].map((pattern) => sample.match(pattern)?.length ?? 0);
  if (sound <= 2 * broken && !text.startsWith('\ufeff')) return;
  const line = lineAt(text, text.indexOf('\ufffd'));
  unreadable(say`The text is UTF-8, except in line ${line}. Correct it, or set ${option('encoding')}.`);
}

/** Western text has its accents one or two at a time, among plain letters. Other scripts come in runs. */
async function guessCodePage(bytes: Buffer, report: Report): Promise<string> {
  refuseDamagedUtf8(bytes);
  const sample = bytes.toString('latin1', 0, SAMPLE_BYTES);
  const cells = sample.split(/[\r\n,;\t]/).filter((cell) => /[\x80-\xff]/.test(cell));
  let encoding = 'windows-1252';
  if (cells.some((cell) => /[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d\xa6\xa8\xac\xaf\xb3\xb8\xb9]/.test(cell))) {
    const { analyse } = await import('chardet');
    const words = Buffer.from(`${[...new Set(cells)].join(' ')} `.repeat(8).slice(0, SAMPLE_BYTES), 'latin1');
    encoding = analyse(words).find(({ name }) => !/^(UTF|ASCII|ISO-2022|IBM)/.test(name))?.name ?? encoding;
    report.warn(
      'guessed-encoding',
      say`The text is not Unicode, and ${encoding} is a guess. If names look wrong, set ${option('encoding')}.`,
    );
  }
  report.note(`The text was read as ${encoding}. Another encoding can be chosen.`);
  return encoding;
}

export async function decodeText(input: Uint8Array, given: string | undefined, report: Report): Promise<string> {
  const bytes = Buffer.from(input.buffer, input.byteOffset, input.length);
  const unicode = given ?? unicodeEncoding(bytes);
  if (unicode && unicode !== 'utf-8') report.note(`The text was read as ${unicode}.`);
  const encoding = unicode ?? (await guessCodePage(bytes, report));
  let text: string;
  if (encoding === 'utf-8') text = bytes.toString('utf8', bytes.toString('hex', 0, 3) === 'efbbbf' ? 3 : 0);
  else {
    const { default: iconv } = await import('iconv-lite');
    if (/hex|base64/i.test(encoding) || !iconv.encodingExists(encoding))
      badOption(`There is no encoding ${quote(encoding)}. Try utf-8, utf-16le or windows-1252.`);
    text = iconv.decode(bytes, encoding);
  }
  // DOS ends a file with Ctrl-Z.
  if (text.endsWith('\x1a')) text = text.slice(0, -1);
  const start = text.slice(0, 4096);
  const controls = [...start.matchAll(/[^\P{Cc}\s\x80-\x9f]/gu)];
  if (controls.length > start.length / 50)
    unreadable('The file is not text, and not Excel, Parquet, Arrow, gzip or zip either.');
  if (controls.length > 0)
    unreadable(`There is a control character in line ${lineAt(start, controls[0].index)}. Remove it.`);
  return text;
}
