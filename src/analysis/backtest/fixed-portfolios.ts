// The part of a backtest that no model affects: the assets scored, and what equal weights and the caller's books earned.
import { field, say } from '../../core/advice.js';
import { codedError } from '../../core/errors.js';
import { sum } from '../../numerics/vector.js';
import { heldIn } from '../portfolio/few-assets.js';
import { bearsRisk, columnsOf, profitOf } from '../position.js';
import { equalWeightsOf, heldPart } from './allocation.js';
import { isMoney, positionsAmong, positionsAt, weightsAt, type TestedBook } from './books.js';
import type { Experiment } from './experiment.js';
import { earnInPlace, holdInPlace, joinHoldings, noHoldings, type Rebalanced } from './holdings.js';
import { outcomeAt, type Outcome } from './outcome.js';
import { universeAt } from './universe.js';
import { idleColumns, windowAt } from './walk-forward.js';

export interface FixedPortfolios {
  assetsScored: number[];
  equalWeights: Rebalanced;
  /** `partial` counts the forecasts at which some of a book's assets could not be held. */
  books: { label: string; money: boolean; holdings: Rebalanced; partial: number }[];
  /** The assets that sat out after some fit, because they never varied in its window. */
  idle: string[];
}

function requireTwo(count: number, what: string, { settings }: Experiment): void {
  if (count >= 2) return;
  const detail = `${what} a return after ${settings.minHistory} earlier ones at ${count} of the forecasts, and a backtest needs 2.`;
  throw codedError('too-few-rows', say`${detail} Lower ${field('minHistory')} or the window, or give more rows.`);
}

/** Gives the columns on which the book depends. Money earns a halt's move on what is held when the price is back. */
function holdBookInPlace(
  holdings: Rebalanced,
  book: TestedBook,
  day: { origin: number; outcome: Outcome; universe: number[] },
  experiment: Experiment,
): number[] {
  const { origin, outcome, universe } = day;
  const size = outcome.row.length;
  const weights = weightsAt(book, origin, size);
  const columns = 'history' in book ? columnsOf(positionsAt(book, origin)) : heldIn(weights);
  if (columns.length === 0) earnInPlace(holdings, NaN);
  else if (isMoney(book)) {
    const positions = positionsAmong(positionsAt(book, origin), universe, size);
    const profit = sum(positions.map((position) => profitOf(position, (k) => outcome.gains[universe[k]])));
    earnInPlace(holdings, positions.some(bearsRisk) ? profit : NaN, heldPart(weights, universe));
  } else holdInPlace(holdings, heldPart(weights, universe), day, experiment);
  return columns;
}

/** Throws if there is nothing to score, in the panel or in a book. */
export function holdFixedPortfolios(experiment: Experiment, forecasts: number): FixedPortfolios {
  const { panel, listings, settings, compounding } = experiment;
  const assetsScored: number[] = [];
  const equalWeights = noHoldings();
  const books = experiment.books.map((book) => ({ book, holdings: noHoldings(), partial: 0, scored: 0 }));
  const everIdle = new Set<number>();
  let idle = new Set<number>();
  for (let k = 0; k < forecasts; k++) {
    const origin = settings.window + k;
    if (k % settings.refitEvery === 0) idle = idleColumns(windowAt(panel, origin, settings));
    for (const j of idle) everIdle.add(j);
    const universe = universeAt(listings, origin).filter((j) => !idle.has(j));
    const day = { origin, universe, outcome: outcomeAt(panel, origin, settings, compounding) };
    const scored = universe.filter((j) => !Number.isNaN(day.outcome.row[j]));
    assetsScored.push(scored.length);
    holdInPlace(equalWeights, equalWeightsOf(panel, universe), day, experiment);
    const alive = new Set(books.length > 0 ? universe : []);
    for (const own of books) {
      const columns = holdBookInPlace(own.holdings, own.book, day, experiment);
      own.partial += Number(columns.some((j) => !alive.has(j)));
      own.scored += Number(columns.some((j) => alive.has(j) && !Number.isNaN(day.outcome.row[j])));
    }
  }
  requireTwo(assetsScored.filter(Boolean).length, 'Some asset has', experiment);
  for (const { book, scored } of books)
    requireTwo(scored, `An asset of the book ${JSON.stringify(book.label)} has`, experiment);
  return {
    assetsScored,
    equalWeights: joinHoldings([equalWeights]),
    books: books.map(({ book, holdings, partial }) => ({
      label: book.label,
      money: isMoney(book),
      holdings: joinHoldings([holdings]),
      partial,
    })),
    idle: panel.assets.filter((_, j) => everIdle.has(j)),
  };
}
