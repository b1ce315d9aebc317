// One cell as a number.
export type DecimalMark = 'point' | 'comma';

const LONGEST = 64;
const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));

/** A sign, digits and a decimal mark, which nearly every cell is; else NaN. Rounds as `Number` does. */
export function plainNumber(text: string, mark: DecimalMark): number {
  const markCode = mark === 'point' ? 46 : 44;
  const negative = text.charCodeAt(0) === 45;
  let mantissa = 0;
  let digits = 0;
  let whole = -1;
  for (let i = negative ? 1 : 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code >= 48 && code <= 57) {
      mantissa = 10 * mantissa + (code - 48);
      digits++;
    } else if (code === markCode && whole < 0) whole = digits;
    else return NaN;
  }
  if (digits === 0 || digits > LONGEST) return NaN;
  // Up to 15 digits, both sides of the division are exact.
  if (digits > 15) return Number(mark === 'point' ? text : text.replace(',', '.'));
  const size = whole < 0 ? mantissa : mantissa / POWERS_OF_TEN[digits - whole];
  return negative ? -size : size;
}

const CURRENCY =
  '(?:(?:US|[ACRS]|AU|CA|HK|NZ|NT)?\\p{Sc}|USD|EUR|GBP|GBp|GBX|JPY|CHF|CAD|AUD|NZD|CNY|HKD|SGD|INR|SEK|NOK|DKK|PLN|CZK|' +
  'HUF|BRL|MXN|ZAR|KRW|TRY|RUB|kr\\.?|zł|Kč|Ft|Fr\\.|Rs\\.?|円|元)';
const DECORATED = new RegExp(
  `^([+-]?) ?(?:${CURRENCY} ?)?([+-]?)([\\d.,](?:[\\d.,' ]*\\d)?[.,]?)([eE][+-]?\\d{1,3})?(-?) ?(?:(%)|${CURRENCY})?$`,
  'u',
);

/** Thousands come in threes, or in India in twos before the last three. */
const grouped = (other: string, mark: string): RegExp =>
  new RegExp(
    `^(?:\\d*|[1-9]\\d{0,2}([${other}' ])(?:\\d{3}\\1)*\\d{3}|[1-9]\\d?(?:,\\d\\d)+,\\d{3}(?=\\.|$))(?:[${mark}]\\d*)?$`,
  );
const DIGITS = { point: grouped(',', '.'), comma: grouped('.', ',') };

const COMMON = {
  point: /^[$£€]?(?:\d+|[1-9]\d{0,2}(?:,\d{3})+)(?:\.\d+)?$/,
  comma: /^[1-9]\d{0,2}(?:\.\d{3})+(?:,\d+)?$/,
};

/** A shortcut for what fills whole files, such as $1,234.50; else NaN. */
function commonNumber(text: string, mark: DecimalMark): number {
  if (text.length > 15 || !COMMON[mark].test(text)) return NaN;
  let mantissa = 0;
  for (let i = 0; i < text.length; i++) {
    const digit = text.charCodeAt(i) - 48;
    if (digit >= 0 && digit <= 9) mantissa = 10 * mantissa + digit;
  }
  const at = text.indexOf(mark === 'point' ? '.' : ',');
  return at < 0 ? mantissa : mantissa / POWERS_OF_TEN[text.length - 1 - at];
}

/** The number in a cell with any grouping, sign, currency or percent sign; else NaN. A percent sign does not scale it. */
export function parseNumber(cell: string, mark: DecimalMark): number {
  const plain = plainNumber(cell, mark);
  if (!Number.isNaN(plain) || cell.length > LONGEST) return plain;
  if (mark === 'point' && /^-?\d+(?:\.\d+)?e[+-]?\d{1,3}$/i.test(cell)) return Number(cell);
  const quick = commonNumber(cell, mark);
  if (!Number.isNaN(quick)) return quick;
  let text = /^[ -~]*$/.test(cell) ? cell : cell.normalize('NFKC').replace(/[−–]/g, '-').replace(/’/g, "'");
  // Accountants put a loss in brackets.
  const bracketed = text.endsWith(')') && /^[^\d(]{0,4}\(/.test(text);
  if (bracketed) text = text.replace('(', '').slice(0, -1).trim();
  const match = DECORATED.exec(text);
  if (!match) return NaN;
  const [, before, after, digits, exponent = '', trailing] = match;
  const sign = before + after + trailing + (bracketed ? '-' : '');
  if (sign.length > 1 || !/\d/.test(digits) || !DIGITS[mark].test(digits)) return NaN;
  const bare = mark === 'point' ? digits.replace(/[,' ]/g, '') : digits.replace(/[.' ]/g, '').replace(',', '.');
  return Number(sign + bare + exponent);
}

export function hasPercentSign(cell: string): boolean {
  return /[%％]/.test(cell);
}

const MISSING =
  /^(?:[-–—.?:]{1,12}|n\.?\/?[ad]\.?|nan|nat|null|nil|none|missing|<na>|\\n|k\.a\.|#(?:n\/a.{0,30}|na|nv|[\p{L}/0¡]{3,12}[!?])|\$\$er.{0,60})$/iu;

/** The usual spellings of a missing value, spreadsheets' and terminals' error cells among them. */
export function isMissingWord(cell: string): boolean {
  return MISSING.test(cell);
}

/** Numbers that data libraries write for a missing value. */
export const MISSING_NUMBERS: readonly number[] = [-99.99, -999, -999.99, -9999, -99999];
