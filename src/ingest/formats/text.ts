import { isUtf8 } from 'node:buffer';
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

/** Western text has its accents one or two at a time, among plain letters. Other scripts come in runs. */
async function guessCodePage(bytes: Buffer, report: Report): Promise<string> {
  const sample = bytes.toString('latin1', 0, SAMPLE_BYTES);
  const cells = sample.split(/[\r\n,;\t]/).filter((cell) => /[\x80-\xff]/.test(cell));
  let encoding = 'windows-1252';
  if (cells.some((cell) => /[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]/.test(cell))) {
    const { analyse } = await import('chardet');
    const words = Buffer.from(`${[...new Set(cells)].join(' ')} `.repeat(8).slice(0, SAMPLE_BYTES), 'latin1');
    encoding = analyse(words).find(({ name }) => !/^(UTF|ASCII|ISO-2022|IBM)/.test(name))?.name ?? encoding;
    report.warn(
      'guessed-encoding',
      `The text is not Unicode, and ${encoding} is a guess. If names look wrong, set encoding=.`,
    );
  }
  report.note(`The text was read as ${encoding}; encoding= sets another code page.`);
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
  if (/[^\P{Cc}\s\x80-\x9f]/u.test(text.slice(0, 4096)))
    unreadable('The file is not text, and not xlsx, Arrow, gzip or zip either.');
  return text;
}
