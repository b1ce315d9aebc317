// What the titles over the columns of a positions file mean.
import type { Cell } from '../grid.js';
import { fold } from '../layout/words.js';
import { CURRENCY, has, hasOnly, oneOf, wordsOf } from './words.js';

/** `unsure` stands over money in some files and over shares in others. `other` numbers are no size of a position. */
export type NumberRole =
  | 'money'
  | 'notional'
  | 'weight'
  | 'quantity'
  | 'price'
  | 'underlyingPrice'
  | 'multiplier'
  | 'delta'
  | 'gamma'
  | 'strike'
  | 'unsure'
  | 'other';

const OTHER = oneOf(
  'costs? basis gains? loss pnl pl profit change chg chng return yield income div dividends? accrued beta unreali[sz]ed ' +
    'reali[sz]ed book previous prev prior target benchmark active limit fx rate date einstand\\w* avg average purchased? ' +
    'paid buy bought entry open opening invested initial original beginning start starting acquisition outstanding ' +
    'theta vega rho stop high low day days daily ytd fees? commission cap margin intrinsic extrinsic pledged discrepant kauf\\w* ' +
    'gewinn achat revient compra medio promedio moyen pru gak gav 取得\\S* \\S*損益\\S* 成本\\S*',
);
const PRICE = oneOf('price px \\w*kurs \\w*koers cours prix precio prezzo preco ltp cmp 現在値 现价 현재가');
const LAST = oneOf('close closing last mark nav');
const FACE = oneOf('par face nominal nominale principal');
const QUANTITY = oneOf(
  'quantity qty shares? units? contracts lots stuck stuckzahl anzahl aantal antal antall quantite cantidad quantita ' +
    'quantidade prnamt sshprnamt ilosc \\S*数量 \\S*株数 股数 수량',
);
const WEIGHT = oneOf(
  'weights? weighting weightage wgt wt allocation gewicht gewichtung weging anteil poids peso 比率 权重',
);
const PERCENT = oneOf('percent percentage pct');
const WHOLE = oneOf(
  'of in to the net assets? portfolio port account acct nav fund etf index total market mkt value holdings? aum tna equity position share',
);
const SIZE = oneOf('positions? pos holdings? size amount balance net bestand');
const NOTIONAL = oneOf('notional exposure nominalwert');
const MONEY = oneOf(
  'marketvalue mktval value val valuation mv nmv money dollars liq wert marktwert kurswert betrag waarde \\w*varde ' +
    '\\w*verdi valeur valorisation montant valor importe valore controvalore wartosc стоимость \\S*評価額 \\S*市值 평가금액',
);

export const saysPercent = (title: string): boolean => /[%％]/.test(title) || has(title, PERCENT);
export const saysWeight = (title: string): boolean => has(title, WEIGHT);
export const saysPaid = (title: string): boolean =>
  has(title, PRICE) ||
  has(title, oneOf('costs? basis initial paid buy bought entry purchased? avg average kauf\\w* einstand\\w*'));
export const saysFace = (title: string): boolean => has(title, FACE) && !has(title, QUANTITY);
export const saysCurrent = (title: string): boolean =>
  has(title, oneOf('market mkt marketvalue marktwert current cur present ending last close closing'));

export function numberRole(title: string): NumberRole | undefined {
  if (has(title, oneOf('multiplier mult')) || /^(?:contract|lot)size|^pointvalue/.test(fold(title)))
    return 'multiplier';
  if (has(title, /^strike$/)) return 'strike';
  if (has(title, OTHER) || /\b[pg] ?[&/] ?[lv]\b/i.test(title)) return 'other';
  const valued = has(title, MONEY);
  const inMoney = /\p{Sc}/u.test(title) || has(title, CURRENCY);
  const scaled = valued || inMoney || has(title, NOTIONAL);
  if (has(title, /^delta$/)) return scaled ? 'notional' : 'delta';
  if (has(title, /^gamma$/)) return scaled ? 'other' : 'gamma';
  if (
    has(title, PRICE) ||
    (has(title, LAST) && !valued && !saysPercent(title)) ||
    /(?:per share|unit value)/i.test(title)
  )
    return has(title, /^(?:underlying|und|spot)$/) ? 'underlyingPrice' : 'price';
  if (saysWeight(title)) return 'weight';
  if (saysPercent(title)) return hasOnly(title, PERCENT, WHOLE, NOTIONAL) ? 'weight' : undefined;
  if (has(title, NOTIONAL)) return 'notional';
  if (valued && saysCurrent(title)) return 'money';
  if (has(title, QUANTITY) || has(title, FACE)) return 'quantity';
  if (
    valued ||
    fold(title) === 'amount' ||
    (inMoney && hasOnly(title, CURRENCY, SIZE, WHOLE, /^(?:us|long|short|current|[km]|mn|mm|000s?)$/))
  )
    return 'money';
  return inMoney || has(title, SIZE) ? 'unsure' : undefined;
}

/** By how much the amounts under a title such as "Value (x$1000)" are to be multiplied. */
export function scaleOf(title: string): number {
  if (has(title, oneOf('millions? mn mm mio')) || /[(\p{Sc} _]m\)?$/iu.test(title)) return 1e6;
  return has(title, oneOf('thousands? x?1?000s? tsd teur')) || /[(\p{Sc} _]k\)?$/iu.test(title) ? 1e3 : 1;
}

export type TextRole =
  'code' | 'description' | 'underlying' | 'account' | 'currency' | 'side' | 'putCall' | 'class' | 'market' | 'group';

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

const CODES = [
  '\\w*ticker symbol symbool simbolo symbole tic ric permno',
  'isin cusip sedol wkn figi',
  'identifier code id',
].map(oneOf);

/** Lower for a likelier column of the model's names. */
export function nameRank(title: string): number {
  const role = textRole(title);
  if (role === 'code') return CODES.findIndex((pattern) => has(title, pattern));
  return role === 'description' || role === 'underlying' ? CODES.length : Infinity;
}

const ACCOUNT = oneOf(
  'account acct portfolio konto depot compte cuenta client customer investor broker manager filer cik owner',
);
const CLASS = oneOf('type typ tipo class category kind anlageklasse assetclass sectype');
const DESCRIPTION = oneOf(
  'name description desc company issuer security securities instrument stock product produkt holdings? investments? ' +
    'asset bezeichnung titel wertpapier naam namn navn nom nombre libelle 銘柄\\S* \\S*名称 종목명',
);

export function textRole(title: string): TextRole | undefined {
  const folded = fold(title);
  if (/^(?:side|direction|longshort|longorshort|ls|buysell|positionside)$/.test(folded)) return 'side';
  if (/putcall|callput|^(?:right|cp|pc|optiontype)$/.test(folded)) return 'putCall';
  if (has(title, oneOf('currency ccy curr crncy \\w*wahrung devise valuta moneda'))) return 'currency';
  if (has(title, /^underlying$/)) return 'underlying';
  if (has(title, ACCOUNT) || /^(?:fund|etf)(?:ticker|id|code)?$/.test(folded)) return 'account';
  if (has(title, CLASS)) return 'class';
  if (has(title, oneOf('exchange exch borse country location standort  mic')) || folded === 'market') return 'market';
  if (groupRank(title) < Infinity) return 'group';
  if (has(title, oneOf('lot trade order transaction row basket'))) return undefined;
  if (CODES.some((pattern) => has(title, pattern))) return 'code';
  return has(title, DESCRIPTION) ? 'description' : undefined;
}

export const isTitle = (cell: Cell): boolean =>
  wordsOf(cell).length <= 6 && (numberRole(String(cell)) ?? textRole(String(cell))) !== undefined;

/** Over the dates of a lot or a contract, which do not date the book. */
export const datesLots = (title: string): boolean =>
  has(
    title,
    oneOf(
      'acquired acquisition purchased? bought buy open opened entry added trade lot first since maturity exp expiry ' +
        'expiration expires ex dividend pay earnings kauf\\w* compra achat acquisto aankoop\\w*',
    ),
  );

export const datesBooks = (title: string): boolean =>
  !has(title, PRICE) &&
  /asof|report|period|quarter|snapshot|valuation|rebalanc|filing|(?:position|holding|portfolio)s?date|^(?:year|month)$/.test(
    fold(title),
  );
