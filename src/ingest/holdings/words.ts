// What the words in a positions file mean.
import type { Cell } from '../grid.js';
import { assetWordRank, fold } from '../layout/words.js';

/** "MarketValue (USD)" is market, value, usd. */
export function wordsOf(text: Cell): string[] {
  return String(text)
    .slice(0, 200)
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .split(/[^\p{L}\p{M}\p{N}]+/u)
    .map(fold)
    .filter(Boolean);
}

const oneOf = (words: string): RegExp => new RegExp(`^(?:${words.replaceAll(' ', '|')})$`);
const has = (text: Cell, pattern: RegExp): boolean => wordsOf(text).some((word) => pattern.test(word));

const CURRENCY = oneOf('usd eur gbp jpy chf cad aud nzd cny hkd sgd inr sek nok dkk pln czk huf brl mxn zar krw');
const OTHER = oneOf(
  'cost costs basis gain loss pnl pl profit change chg return yield income dividend accrued beta unrealized ' +
    'unrealised realized realised book par face previous prior target benchmark active limit fx rate date einstand\\w*',
);
const PRICE = oneOf('price px kurs cours prix precio prezzo close last');
const QUANTITY = oneOf(
  'quantity qty shares? units? contracts lots nominal stuck stuckzahl anzahl quantite cantidad 数量 株数',
);
const WEIGHT = oneOf(
  'weights? weighting wgt wt allocation percent percentage pct gewicht gewichtung anteil poids peso 比率',
);
const MONEY = oneOf(
  'marketvalue mktval value val mv nmv exposure notional money dollars wert marktwert kurswert betrag valeur ' +
    'valorisation montant valor importe valore controvalore wartosc стоимость 評価額 市值',
);

/** `unsure` stands over money in some files and over shares in others. */
export type AmountRole = 'money' | 'weight' | 'quantity' | 'price' | 'unsure' | 'other';

export const saysPercent = (title: string): boolean =>
  /[%％]/.test(title) || has(title, oneOf('percent percentage pct'));

export function amountRole(title: string): AmountRole | undefined {
  if (has(title, OTHER) || /p ?[&/] ?l\b/i.test(title)) return 'other';
  if (has(title, PRICE)) return 'price';
  if (saysPercent(title) || has(title, WEIGHT)) return 'weight';
  if (has(title, QUANTITY)) return 'quantity';
  if (has(title, MONEY) || namesCurrency(title) || fold(title) === 'amount') return 'money';
  return has(title, oneOf('positions? holdings? size amount balance net bestand')) ? 'unsure' : undefined;
}

export const namesCurrency = (title: string): boolean => /\p{Sc}/u.test(title) || has(title, CURRENCY);
export const namesBaseCurrency = (title: string): boolean => namesCurrency(title) || has(title, /^base$/);
export const namesCurrencies = (title: string): boolean => has(title, oneOf('currency ccy curr crncy wahrung devise'));

const SIDE_TITLE = oneOf('side direction longshort ls buysell');
export const namesSides = (title: string): boolean => SIDE_TITLE.test(fold(title));

const MATURITY = oneOf('term dated duration maturity');

/** "Short equities" is a side, and "Short-term bonds" and "Long/short" are none. */
export function sideOf(cell: Cell): 1 | -1 | undefined {
  if (/^(?:l|buy|b)$/.test(fold(cell))) return 1;
  if (/^(?:s|sell|ss)$/.test(fold(cell))) return -1;
  const [long, short] = [has(cell, /^longs?$/), has(cell, /^shorts?$/)];
  if (long === short || wordsOf(cell).length > 4 || has(cell, MATURITY)) return undefined;
  return long ? 1 : -1;
}

const GROUPS = [
  'groups? gruppe groupe grupo',
  'sector sektor branche secteur settore 業種',
  'industry',
  'class',
  'strategy desk book category',
  'region country',
].map(oneOf);

/** Lower for a likelier column of groups; Infinity if the title is not such. */
export function groupRank(title: string): number {
  const rank = GROUPS.findIndex((pattern) => has(title, pattern));
  return rank < 0 ? Infinity : rank;
}

export function isTitle(cell: Cell): boolean {
  const title = String(cell);
  return Math.min(assetWordRank(title), groupRank(title)) < Infinity || amountRole(title) !== undefined;
}

const CASH = oneOf('cash kasse barmittel bargeld liquiditat liquidites tresorerie efectivo liquidita 現金 现金');
const BESIDE_CASH = oneOf('and equivalents? investments? balance account at bank in net free settled money market us');

/** "USD Cash" and "Cash & equivalents" are cash. "Cash Converters" is a company. */
export function namesCash(cell: Cell): boolean {
  return (
    has(cell, CASH) && wordsOf(cell).every((word) => [CASH, BESIDE_CASH, CURRENCY].some((kind) => kind.test(word)))
  );
}

const TOTAL = oneOf(
  '(?:sub|grand)?totals? totale sum summe zwischensumme gesamt gesamtsumme nav net gross 合計 合计 итого',
);
const BESIDE_TOTAL = oneOf(
  'grand sub account portfolio fund book assets? market value exposure longs? shorts? general',
);

/** As "Energy total" does, but also "Total SA". */
export const mentionsTotal = (cell: Cell): boolean => has(cell, TOTAL);

/** What a label says beside "total". */
export const totalOf = (cell: Cell): string =>
  wordsOf(cell)
    .filter((word) => !TOTAL.test(word) && !BESIDE_TOTAL.test(word))
    .join('');

/** "Total" and "Total shorts" say nothing else, unlike "Energy total" and "Total SA". */
export const isPlainTotal = (cell: Cell): boolean => mentionsTotal(cell) && totalOf(cell) === '';
