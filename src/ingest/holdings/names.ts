// The model's name for a name in a file. Only what can mean one asset is matched.
import { option, say } from '../../core/advice.js';
import { cellsOf } from '../grid.js';
import { splitText } from '../formats/delimited.js';
import { range } from '../../numerics/vector.js';
import { badOption, quote } from '../report.js';
import { CURRENCY, has, oneOf } from './words.js';

/** Bloomberg's codes of markets, and the endings that Yahoo and others give their tickers. */
const MARKETS = new Map(
  (
    'US UN UW UQ UP UA UR LN.L GY.DE GR.DE FP.PA NA.AS IM.MI SM.MC SW.SW SE.SW SS.ST DC.CO NO.OL FH.HE BB.BR JP.T ' +
    'JT.T HK.HK AU.AX AT.AX CN.TO CT.TO IN.NS IS.NS KS.KS TT.TW SP.SI BZ.SA'
  )
    .split(' ')
    .map((entry) => [entry.slice(0, 2), entry.slice(2)]),
);

/** One spelling for BRK.B, BRKB, brk-b and BRK/B US Equity. ABC.L stays apart from ABCL, and from ABC. */
function spelling(name: string): string {
  return (
    name
      .normalize('NFKC')
      .toUpperCase()
      .replace(/^(?:NYSE|NASDAQ|NYSEARCA|AMEX|BATS): ?|^\*+|\*+$|\.US$|-EQ$/g, '')
      .replace(/\/?\s+([A-Z]{2})(?:\s+EQUITY)?$/, (all, market: string) => MARKETS.get(market) ?? all)
      .trim()
      .replace(/[\s./_-]+/g, '.')
      .replace(/(?<=^[A-Z]{2,5})\.(?=[ABC](?:\.|$))/, '')
      // An American ISIN holds the CUSIP, and a spreadsheet drops leading zeros.
      .replace(/^US([\dA-Z]{9})\d$/, '$1')
      .replace(/^0+(?=\d)/, '')
  );
}

/** In brackets behind a name, these tell its class or its home, though they are tickers too. */
const REMARK = oneOf(
  '[abcikr] adr ads gdr etf etc etn reit acc dis dist inc new old the uk us usa de eu ie ch lux sa nv ag plc',
);
const DERIVED = oneOf('calls? puts? options? warrants? rights? bonds? notes? pfd preferred \\d+x');

/** The TSLA of "Tesla (TSLA)". */
function tickerBehind(name: string): string {
  const [, words = '', ticker = ''] = /^(.+?) ?\(((?:[A-Z]+: ?)?[A-Z\d][A-Z\d./-]*)\)$/.exec(name) ?? [];
  const remark = [REMARK, CURRENCY, /^\d{1,3}$/].some((pattern) => pattern.test(ticker.toLowerCase()));
  const derived = (has(words, DERIVED) || words.includes('%')) && !has(words, /^(?:fund|etf|index)$/);
  return remark || derived ? '' : ticker;
}

function parsePairs(text: string, assets: ReadonlySet<string>): string[][] {
  const refuse = (part: string): never =>
    badOption(say`${option('names')} takes pairs such as FB=META, and ${quote(part)} is none.`);
  if (text.trimStart().startsWith('{')) {
    try {
      return Object.entries(JSON.parse(text) as object).map(([from, to]) => [from, String(to)]);
    } catch {
      return refuse(text);
    }
  }
  const separator = /[\r\n]/.test(text) && !/^[^,;\t\r\n]*=/.test(text) && /[,;\t]/.exec(text)?.[0];
  if (separator) {
    const grid = splitText(text, separator);
    const rows = range(grid.rows).map((row) => cellsOf(grid, row).map(String).filter(Boolean));
    const pairs = rows.filter(({ length }) => length > 0).map((row) => (row.length === 2 ? row : refuse(row.join())));
    const known = (side: number): number => pairs.filter((pair) => assets.has(pair[side])).length;
    return known(0) > known(1) ? pairs.map((pair) => pair.toReversed()) : pairs;
  }
  return text
    .split(/[,\r\n]+/)
    .filter((pair) => pair.trim())
    .map((pair) => /^\s*([^=]+?)\s*=\s*(.+?)\s*$/.exec(pair)?.slice(1) ?? refuse(pair));
}

export class Names {
  private readonly exact: Set<string>;
  /** Null where two assets have one spelling. */
  private readonly spelt = new Map<string, string | null>();
  private readonly given: Map<string, string>;

  constructor(
    readonly assets: readonly string[],
    pairs?: string,
  ) {
    this.exact = new Set(assets);
    for (const asset of assets) this.spelt.set(spelling(asset), this.spelt.has(spelling(asset)) ? null : asset);
    const given = pairs ? parsePairs(pairs, this.exact) : [];
    this.given = new Map(given.map(([from, to]) => [spelling(from.replaceAll(',', '')) || '*', to]));
  }

  has(name: string | undefined): boolean {
    return name !== undefined && this.exact.has(name);
  }

  /** What the caller has said that the name stands for. */
  mapped(name: string): string | undefined {
    return this.given.size > 0 && name ? this.given.get(spelling(name.replaceAll(',', ''))) : undefined;
  }

  /** `inBrackets` also looks for a ticker behind the name. */
  find(name: string, inBrackets: boolean = true): string | undefined {
    if (name === '' || name.length > 200) return undefined;
    const own = (text: string): string | undefined =>
      this.exact.has(text) ? text : (this.spelt.get(spelling(text)) ?? undefined);
    return (
      this.mapped(name) ??
      own(name) ??
      own(this.given.get('*')?.split('*').join(name) ?? name) ??
      (inBrackets && name.endsWith(')') ? this.find(tickerBehind(name)) : undefined)
    );
  }
}
