// What the words in a header mean. They are hints: behaviour.ts and bars.ts judge by the values, in any language.
import type { Cell } from '../grid.js';

/** Lower case, with letters and digits alone: "Adj. Close*" is "adjclose". */
export function fold(name: Cell): string {
  return String(name)
    .slice(0, 200)
    .normalize('NFD')
    .replace(/[^\p{L}\p{N}]/gu, '')
    .normalize()
    .toLowerCase();
}

const among = (words: string): ((name: Cell) => boolean) => {
  const known = new Set(words.split(' '));
  return (name) => known.has(fold(name));
};

export const namesDates = among(
  'date dates datetime timestamp time day month year period week quarter dt ts datum fecha data jour tag asof asofdate tradedate ' +
    'tradingday pricedate observationdate timeperiod datadate caldt opentime unix yyyymm yyyymmdd dlycaldt mthcaldt trddt дата 日付 日期',
);

/** DAY, TS and DATA are tickers too. */
export function namesDatesSurely(name: string): boolean {
  return (
    namesDates(name) &&
    (name !== name.toUpperCase() || /DATE|YEAR|MONTH|TIME|\P{ASCII}/u.test(name)) &&
    fold(name) !== 'data'
  );
}

export const namesTimes = among('time tradetime hhmm hhmmss zeit uhrzeit heure hora время 时间 時刻');

export const namesRowNumbers = among(
  'index indexlevel0 unnamed0 row rownumber rownames obs observation id no nr n t x i',
);

/** Identifiers that last come before those that are reused. */
const ASSET_WORDS =
  'permno ticker symbol tic ric isin cusip sedol gvkey secid asset security instrument stock code id name'.split(' ');

/** The rank of a name for a column of assets, lower for a better one; Infinity if it is not such a name. */
export function assetWordRank(name: Cell): number {
  const rank = ASSET_WORDS.indexOf(
    fold(name).replace(/^(?:asset|security|stock|ticker|ts)(?=id|code|name|symbol)/, ''),
  );
  return rank < 0 ? Infinity : rank;
}

/** "Stock", "code", "id" and "name" stand over other things too. */
export function namesAssetsSurely(name: Cell): boolean {
  return assetWordRank(name) < ASSET_WORDS.indexOf('stock');
}

export function namesSummary(cell: Cell): boolean {
  return /^(?:(?:grand |sub)?totals?|sum|summe|gesamt|average|avg|mean|median|min(?:imum)?|max(?:imum)?|count|std|stdev)\b/i.test(
    String(cell),
  );
}

const FIELDS = {
  adjusted: among(
    'adjclose adjustedclose closeadj closeadjusted adjusted adjprice adjustedprice adjclosingprice adjprc',
  ),
  close: among(
    'close closeprice closingprice closelast clsprc prccd schluss schlusskurs cloture cierre zamkniecie 終値 收盘 收盘价',
  ),
  settle: among('settle settlement'),
  last: among('last lastprice pxlast dernier ultimo'),
  price: among('price prices prc dlyprc mthprc px nav kurs prix precio'),
  return: among('return returns ret dlyret mthret dailyreturn logreturn logret totalreturn'),
  open: among(
    'open openprice opnprc pxopen adjopen adjustedopen eroffnung erster ouverture apertura otwarcie 始値 开盘',
  ),
  high: among('high highprice pxhigh adjhigh adjustedhigh hoch haut plushaut maximo najwyzszy 高値 最高'),
  low: among('low lowprice pxlow adjlow adjustedlow tief bas plusbas minimo najnizszy 安値 最低'),
  volume: among('volume vol pxvolume adjvolume adjustedvolume volumen wolumen umsatz stucke turnover 出来高 成交量'),
  quote: among('vwap bid ask prevclose'),
  size: among('openint openinterest trades marketcap shrout'),
  other: among(
    'dividend dividends dividendamount divcash stocksplits splitfactor splitratio splitcoefficient capitalgains ' +
      'change chg changepercent pctchange',
  ),
};
export type Field = keyof typeof FIELDS;

/** What a column of a quote file holds, if its name tells. */
export function fieldOf(name: Cell): Field | undefined {
  const bare = String(name).replace(/^\d\. /, '');
  return (Object.keys(FIELDS) as Field[]).find((field) => FIELDS[field](bare));
}

/** In the order of preference. */
export const PRICE_FIELDS: readonly Field[] = ['adjusted', 'close', 'settle', 'last', 'price'];

export function isValueField(field: Field | undefined): boolean {
  return field === 'return' || PRICE_FIELDS.includes(field as Field);
}

/** "AAPL.Close", "Close_AAPL" or "('Close', 'AAPL')" as an asset and a field; the longest field wins. */
export function splitCompound(name: string): { asset: string; field: string } | undefined {
  const text = name
    .slice(0, 200)
    .replace(/^\('(.*)', '(.*)'\)$/, '$1|$2')
    .replace(/ \((.*)\)$/, '|$1');
  return [...text.matchAll(/[ ._|:/-]+/g)]
    .flatMap(({ index, 0: gap }) => {
      const [left, right] = [text.slice(0, index), text.slice(index + gap.length)];
      return [
        { asset: left, field: right },
        { asset: right, field: left },
      ];
    })
    .filter(({ asset, field }) => asset && fieldOf(field))
    .sort((a, b) => b.field.length - a.field.length)[0];
}
