// A file may hide several currencies behind its tickers, such as VOD.L and RY.TO beside AAPL.
import { option, say } from '../../core/advice.js';
import { ambiguous } from '../report.js';
import { areConverted } from './currencies.js';
import { groupBy, labelIn, labelsOf, type FileLine, type Reading } from './line.js';

/** Tickers' endings and markets' names that share a currency. */
const ZONES = [
  'US USD A B C K U O N OQ NYSE NASDAQ',
  'DE EUR F PA AS MI MC HE BR LS VI IR MU DU SG BE HM HA XETRA EURONEXT',
  'TO CAD V NE CN TSX',
  'L UK LSE',
  'AX AU ASX',
  'NS BO NSE BSE',
  'T JP',
  'HK HKEX',
  'SS SZ SH',
  'KS KQ KR KRX',
  'TW TWO',
].map((zone) => zone.split(' '));

const zoneNamed = (text: string): string | undefined => ZONES.find((zone) => zone.includes(text))?.[0];

function zoneOfName({ asset = '' }: FileLine): string | undefined {
  const ending = /(?<=\.)[A-Z]{1,3}$|(?<=-)(?:USD|EUR|CAD)$/.exec(asset)?.[0];
  return ending && (zoneNamed(ending) ?? ending);
}

function zoneOf(line: FileLine): string {
  const market = line.table.withRole('market').find(({ title }) => /market|exch/i.test(title));
  return zoneOfName(line) ?? (market && zoneNamed(labelIn(line, market).toUpperCase())) ?? 'US';
}

const counts = ({ columns }: FileLine): boolean => columns.size === columns.quantity;

const doubtOf = (zones: Map<string, FileLine[]>): string =>
  `${labelsOf([...zones.values()].map(([first]) => first))} seem to be in different currencies. Add a column Currency`;

function checkQuantities(lines: readonly FileLine[]): void {
  const zones = groupBy(
    lines.filter(({ currency }) => !currency),
    zoneOf,
  );
  const { price } = lines[0].columns;
  const own = price ? say`, and only if the file’s are, ${option('priceColumn', price.key)}` : '';
  if (zones.size > 1)
    ambiguous(
      'numbers',
      say`${doubtOf(zones)}. Only if the model’s prices are all in one, use ${option('priceColumn', 'none')}${own}.`,
    );
  const london = lines.filter((line) => line.currency === 'GBP' && zoneOfName(line) === 'L');
  if (london.length > 0)
    ambiguous(
      'numbers',
      say`London quotes most prices in pence. If those of ${labelsOf(london)} are, write their currency as GBp. If ${price ? 'the file’s' : 'the model’s'} are in pounds, use ${option('priceColumn', price?.key ?? 'none')}.`,
    );
}

/** Values are taken to be in one currency, unless their weights or prices show that they are not. */
function checkValues(lines: readonly FileLine[]): void {
  const { table, columns } = lines[0];
  const zones = groupBy(lines, (line) => zoneOfName(line) ?? 'US');
  if (zones.size < 2 || table.withRole('currency').length > 0 || areConverted(table, zones, lines[0]) !== false) return;
  const [weight] = table.withRole('weight');
  const weights = weight ? say`, or read the weights with ${option('valueColumn', weight.key)}` : '';
  ambiguous(
    'numbers',
    say`${doubtOf(zones)}${weights}. Only if the amounts are all in one, use ${option('valueColumn', columns.size.key)}.`,
  );
}

export function checkMarkets(lines: readonly FileLine[], { options }: Reading): void {
  const held = lines.filter(({ type }) => type !== 'cash');
  const counted = held.filter(counts);
  const valued = held.filter((line) => !counts(line) && !line.currency && line.table === held[0].table);
  if (counted.length > 0 && !options.priceColumn) checkQuantities(counted);
  if (valued.length > 0 && !options.valueColumn) checkValues(valued);
}
