// The part of a backtest that no model affects: the assets scored, and what equal weights and the caller's books earned.
import { field, say } from '../../core/advice.js';
import { codedError } from '../../core/errors.js';
import { equalWeightsIn, heldPart } from './allocation.js';
import type { Experiment } from './experiment.js';
import { holdInPlace, joinHoldings, noHoldings, type Rebalanced } from './holdings.js';
import { outcomeAt } from './outcome.js';
import { universeAt } from './universe.js';
import { idleColumns, windowAt } from './walk-forward.js';

export interface FixedPortfolios {
  assetsScored: number[];
  equalWeights: Rebalanced;
  /** `partial` counts the forecasts at which some of a book's assets could not be held. */
  books: { label: string; holdings: Rebalanced; partial: number }[];
  /** The assets that sat out after some fit, because they never varied in its window. */
  idle: string[];
}

function requireTwo(count: number, what: string, { settings }: Experiment): void {
  if (count >= 2) return;
  const detail = `${what} a return after ${settings.minHistory} earlier ones at ${count} of the forecasts, and a backtest needs 2.`;
  throw codedError('too-few-rows', say`${detail} Lower ${field('minHistory')} or the window, or give more rows.`);
}

/** Throws if there is nothing to score, in the panel or in a book. */
export function holdFixedPortfolios(experiment: Experiment, forecasts: number): FixedPortfolios {
  const { panel, listings, settings, compounding } = experiment;
  const assetsScored: number[] = [];
  const equalWeights = noHoldings();
  const books = experiment.books.map((book) => ({ ...book, holdings: noHoldings(), partial: 0, scored: 0 }));
  const everIdle = new Set<number>();
  let idle = new Set<number>();
  for (let k = 0; k < forecasts; k++) {
    const origin = settings.window + k;
    if (k % settings.refitEvery === 0) idle = idleColumns(windowAt(panel, origin, settings));
    for (const j of idle) everIdle.add(j);
    const universe = universeAt(listings, origin).filter((j) => !idle.has(j));
    const day = { origin, outcome: outcomeAt(panel, origin, settings, compounding) };
    const scored = universe.filter((j) => !Number.isNaN(day.outcome.row[j]));
    assetsScored.push(scored.length);
    holdInPlace(equalWeights, equalWeightsIn(universe, panel.assets.length), day, experiment);
    for (const book of books) {
      const held = heldPart(book.weights, universe);
      holdInPlace(book.holdings, held, day, experiment);
      book.partial += Number(held.some((weight, j) => weight !== book.weights[j]));
      book.scored += Number(scored.some((j) => held[j] !== 0));
    }
  }
  requireTwo(assetsScored.filter(Boolean).length, 'Some asset has', experiment);
  for (const { label, scored } of books)
    requireTwo(scored, `An asset of the book ${JSON.stringify(label)} has`, experiment);
  return {
    assetsScored,
    equalWeights: joinHoldings([equalWeights]),
    books: books.map(({ label, holdings, partial }) => ({ label, holdings: joinHoldings([holdings]), partial })),
    idle: panel.assets.filter((_, j) => everIdle.has(j)),
  };
}
