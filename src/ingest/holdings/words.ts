// What the words in the lines of a positions file mean.
import type { Cell } from '../grid.js';
import { fold } from '../layout/words.js';

/** The same few labels are asked about on every line. */
const remembered = new Map<string, readonly string[]>();

/** "MarketValue (USD)" is market, value, usd. */
export function wordsOf(cell: Cell): readonly string[] {
  const text = String(cell).slice(0, 200);
  if (remembered.size > 20_000) remembered.clear();
  const words = remembered.get(text) ?? splitWords(text);
  remembered.set(text, words);
  return words;
}

function splitWords(text: string): string[] {
  return text
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .split(/[^\p{L}\p{M}\p{N}]+/u)
    .map(fold)
    .filter(Boolean);
}

export const oneOf = (words: string): RegExp => new RegExp(`^(?:${words.replaceAll(' ', '|')})$`);
export const has = (text: Cell, pattern: RegExp): boolean => wordsOf(text).some((word) => pattern.test(word));
export const hasOnly = (text: Cell, ...patterns: RegExp[]): boolean =>
  wordsOf(text).every((word) => patterns.some((pattern) => pattern.test(word)));

export const CURRENCY = oneOf(
  'usd eur gbp gbx jpy chf cad aud nzd cny cnh hkd sgd inr sek nok dkk pln czk huf brl mxn zar krw twd ils thb idr myr ' +
    'php ars clp sar aed rub',
);

const MATURITY = oneOf('term dated duration maturity');

/** "Short equities" is a side, and "Short-term bonds" and "Long/short" are none. */
export function sideOf(cell: Cell): 1 | -1 | undefined {
  if (/^(?:l|buy|b)$/.test(fold(cell))) return 1;
  if (/^(?:s|sell|ss)$/.test(fold(cell))) return -1;
  const [long, short] = [has(cell, /^longs?$/), has(cell, /^shorts?$/)];
  if (long === short || wordsOf(cell).length > 4 || has(cell, MATURITY)) return undefined;
  return long ? 1 : -1;
}

const CASH = oneOf(
  'cash kasse barmittel bargeld liquiditat liquidites tresorerie especes efectivo liquidita liquiditeiten contanten ' +
    'caixa kontanter likvider 現金 现金 현금',
);
const BESIDE_CASH = oneOf(
  'and equivalents? equiv investments? balances? account at bank in net free settled unsettled us funds? ftx other ' +
    'others collateral margins? sweeps? deposits? available total core reserves? futures alternatives position money market liquido disponible',
);
const OTHER_CASH =
  /^(?:pendingactivity|(?:net)?otherassets(?:(?:and|less)?liabilities)?|netcurrentassets|other(?:payables?|receivables?|and){2,3}|(?:margin|debit|credit)balance|usdollars?|moneymarket(?:funds?)?)$/;

/** "USD Cash" and "Cash & equivalents" are cash. "Cash Converters" is a company. */
export const namesCash = (cell: Cell): boolean =>
  (has(cell, CASH) && hasOnly(cell, CASH, BESIDE_CASH, CURRENCY)) || OTHER_CASH.test(fold(cell));

const BESIDE_BALANCE = oneOf('total net ending closing balances? and equivalents? equiv sweep vehicle investments');

/** All of an account's cash, unlike "Starting cash" or "Cash collateral". */
export const namesCashBalance = (cell: Cell): boolean =>
  has(cell, CASH) && hasOnly(cell, CASH, BESIDE_BALANCE, CURRENCY);

export const mentionsCash = (cell: Cell): boolean => has(cell, CASH);

export const namesMoneyFund = (cell: Cell): boolean =>
  /\b(?:money (?:market|mkt|fund)|mmkt|mmf|geldmarkt\w*|sweep|csh fnd|cash (?:mgmt|management|reserves?|collateral))\b/.test(
    wordsOf(cell).join(' '),
  );

const TOTAL = oneOf(
  '(?:sub|grand)?totals? totale totaal totalt sum summa summe zwischensumme gesamt gesamtsumme nav net gross 合計 合计 합계 итого',
);
const BESIDE_TOTAL = oneOf(
  'grand sub accounts? portfolio fund book assets? market value exposure longs? shorts? general of for all overall ' +
    'positions holdings investments',
);

/** As "Energy total" and "All investments" do, but also "Total SA". */
export const mentionsTotal = (cell: Cell): boolean =>
  has(cell, TOTAL) || /^all (?:investments|holdings|positions)$/i.test(String(cell));

/** What a label says beside "total". */
export const totalOf = (cell: Cell): string =>
  wordsOf(cell)
    .filter((word) => !TOTAL.test(word) && !BESIDE_TOTAL.test(word))
    .join('');

/** "Total" and "Total shorts" say nothing else, unlike "Energy total" and "Total SA". */
export const isPlainTotal = (cell: Cell): boolean => mentionsTotal(cell) && totalOf(cell) === '';
