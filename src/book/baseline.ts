// Why the value at risk differs from that of another book or day: first the market moves, and then the trades are made.
import { NO_RISK, type Figures } from '../analysis/measurement.js';
import { bearsRisk } from '../analysis/position.js';
import { field, say } from '../core/advice.js';
import { codedError, listNames, warning, type Warning } from '../core/errors.js';
import type { Source } from '../live/call.js';
import { pick, sum } from '../numerics/vector.js';
import type { RiskChange } from './answer.js';
import { quotesOf, readBook, type Book, type SentBook } from './book.js';
import { flattened, groupByTags, labellerOf, hasGroups } from './groups.js';
import { measure } from './methods.js';
import { questionOf, type Question } from './question.js';
import type { Baseline, RiskInput } from './request.js';

/** In the logarithm of a price, which a 5-for-4 split changes by 0.22. */
const LEAP = { least: 0.18, deviations: 4 };

export interface MeasuredBook {
  book: Book;
  valueAtRisk: number;
  byLine: readonly Figures[];
}

const namesIn = ({ holdings, positions, weights }: SentBook): string[] =>
  holdings?.flatMap(({ asset }) => asset ?? []) ?? (positions ?? weights ?? []).map(([asset]) => asset);

/** Without the assets that this version of the model lacks, but another has. */
function within(sent: SentBook, lacking: ReadonlySet<string>): SentBook {
  const { holdings, positions, weights } = sent;
  return {
    ...sent,
    holdings: holdings?.filter(({ asset }) => !lacking.has(asset as string)),
    positions: positions?.filter(([asset]) => !lacking.has(asset)),
    weights: weights?.filter(([asset]) => !lacking.has(asset)),
  };
}

function measureOn(source: Source, sent: SentBook, input: RiskInput): MeasuredBook {
  const book = readBook(sent, quotesOf(source.live));
  if (!book.lines.some(bearsRisk)) return { book, valueAtRisk: 0, byLine: book.lines.map(() => NO_RISK) };
  const { risk } = measure(questionOf(source, book, input));
  return { book, valueAtRisk: risk.valueAtRisk, byLine: book.lines.map((line) => risk.contribution(line)) };
}

/** Weights and positions have no tags, so each takes those on which all the book's lines of its asset agree. */
function taggedLike({ lines }: Book, standing: MeasuredBook): MeasuredBook {
  const shared = new Map<string | undefined, [string, string][]>();
  for (const { asset, tags = {} } of lines.map(({ holding }) => holding))
    shared.set(
      asset,
      (shared.get(asset) ?? Object.entries(tags)).filter(([tag, label]) => tags[tag] === label),
    );
  const tagged = standing.book.lines.map((line) => ({
    ...line,
    holding: { ...line.holding, tags: Object.fromEntries(shared.get(line.holding.asset) ?? []) },
  }));
  return { ...standing, book: { ...standing.book, lines: tagged } };
}

/** Quantities from before a split do not fit the prices after it. Only a large leap of the price shows one here. */
function splitWarnings({ book }: MeasuredBook, then: Source, now: Question): Warning[] {
  const earlier = quotesOf(then.live);
  const places = new Map(earlier.assets.map((asset, j) => [asset, j]));
  const { assets: names, prices } = now.book.quotes;
  const { volatility } = now.market.model.forecast();
  const reach = LEAP.deviations * Math.sqrt(Math.max(1, now.live.rows - then.live.rows));
  const leapt = book.lines.filter(({ column, price, holding }) => {
    const leap = Math.log((prices?.[column] ?? NaN) / (earlier.prices?.[places.get(names[column]) ?? -1] ?? NaN));
    return (
      price !== undefined &&
      holding.price === undefined &&
      Math.abs(leap) > Math.max(LEAP.least, reach * volatility[column])
    );
  });
  const assets = [...new Set(leapt.map(({ column }) => names[column]))];
  const text = `The price of ${listNames(assets)} has leapt since the baseline, as at a split. If it is one, the same quantity is another holding on each day, and the split of the change is wrong. Give those lines as amounts.`;
  return assets.length > 0 ? [warning('likely-split', text, assets)] : [];
}

function changeOf([before, moved, now]: number[]): Pick<RiskChange, 'total' | 'market' | 'trades'> {
  return { total: now - before, market: moved - before, trades: now - moved };
}

function byGroup(standings: MeasuredBook[], input: RiskInput): RiskChange['groups'] {
  const tags = input.by ?? (hasGroups(input) ? ['group'] : undefined);
  if (!tags) return undefined;
  // A group may have been closed since, or opened. The lines of all three books are grouped together.
  const lines = standings.toReversed().flatMap(({ book }) => book.lines);
  const parts = standings.map((own) =>
    standings.toReversed().flatMap((other) => other.byLine.map(({ valueAtRisk }) => (other === own ? valueAtRisk : 0))),
  );
  return flattened(groupByTags({ lines }, tags, labellerOf(input))).map(({ path, members }) => ({
    name: path[path.length - 1],
    path,
    ...changeOf(parts.map((own) => sum(pick(own, members)))),
  }));
}

/** `earlier` is the baseline's version of the model, if it names one. */
export function changeSince(
  baseline: Baseline,
  question: Question,
  now: MeasuredBook,
  earlier?: Source,
): { change: RiskChange; warnings: Warning[] } {
  const { input, book } = question;
  const { weights, positions, holdings } = baseline;
  const ownBook = (weights ?? positions ?? holdings) !== undefined;
  const sent: SentBook = ownBook
    ? { weights, positions, holdings, rates: input.rates, baseCurrency: book.baseCurrency }
    : input;
  if (ownBook && book.money === (weights !== undefined))
    throw codedError(
      'invalid-request',
      say`The book and its ${field('baseline')} must both be money, or both weights.`,
    );
  const then = earlier ?? question;
  const [had, has] = [then, question].map(({ live }) => new Set(live.snapshot.assets));
  const [joined, left] = [
    namesIn(sent).filter((name) => has.has(name) && !had.has(name)),
    namesIn(sent).filter((name) => had.has(name) && !has.has(name)),
  ];
  const moved = ownBook ? measureOn(question, within(sent, new Set(left)), input) : { ...now };
  const before = earlier ? measureOn(earlier, within(sent, new Set(joined)), input) : { ...moved };
  const standings = [...[before, moved].map((own) => (ownBook && !holdings ? taggedLike(book, own) : own)), now];
  const { version, asOf } = then.live;
  const assets = [...new Set([...joined, ...left])];
  const text = `Only one of the two versions of the model has ${listNames(assets)}, so the risk of holding them came or went with the market.`;
  return {
    change: {
      baseline: { valueAtRisk: before.valueAtRisk, version, asOf },
      ...changeOf(standings.map(({ valueAtRisk }) => valueAtRisk)),
      groups: byGroup(standings, input),
    },
    warnings: [
      ...(assets.length > 0 ? [warning('partial-books', text, assets)] : []),
      ...(earlier ? splitWarnings(moved, earlier, question) : []),
    ],
  };
}
