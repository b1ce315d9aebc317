// What a model says of its score.
import { z } from 'zod';
import { listNames, warning, type Warning } from '../../core/errors.js';
import { range } from '../../numerics/vector.js';
import type { LiveModel } from '../model.js';
import type { Alarms } from './alarms.js';
import { BOOKS, RECENT_HALF_LIFE } from './scorecard.js';

const SHOWN = 3;
const BOOK_NAMES = ['single assets', 'equal weights', 'minimum variance'];

const bookSchema = z
  .strictObject({
    book: z.enum(BOOKS),
    rows: z.int().describe('The rows on which it was scored.'),
    bias: z.number().describe('Realised over stated volatility. Above 1, risk was understated.'),
    recentBias: z.number().describe(`The same, with a half-life of ${RECENT_HALF_LIFE} rows.`),
    holding: z.boolean().describe('False while its returns are plainly larger than stated.'),
  })
  .meta({ id: 'BookCalibration', description: 'How the stated risk of one kind of book has held.' });

export const calibrationSchema = z
  .strictObject({
    rows: z.int().describe('The rows scored. Under about 40 say little.'),
    holding: z.boolean().describe('False while it is false for any of these books.'),
    books: z.array(bookSchema),
  })
  .meta({
    id: 'Calibration',
    description: 'A model’s one-period forecasts against the rows that came after them, since its first fit.',
  });
export type Calibration = z.output<typeof calibrationSchema>;

/** Nothing until a row has been scored. */
export function calibrationOf({ scorecard }: LiveModel): Calibration | undefined {
  if (!scorecard?.totals[0].rows) return undefined;
  const books = scorecard.totals
    .map(({ rows, squares, recentRows, recentSquares }, k) => ({
      book: BOOKS[k],
      rows,
      bias: Math.sqrt(squares / rows),
      recentBias: Math.sqrt(recentSquares / recentRows),
      holding: !scorecard.books.raised[k],
    }))
    .filter(({ rows }) => rows > 0);
  return { rows: books[0].rows, holding: books.every(({ holding }) => holding), books };
}

const biasOf = ({ squares, rows }: Alarms, k: number): number => Math.sqrt(squares[k] / rows[k]);

/** For an answer about these columns (default all). */
export function calibrationWarnings(live: LiveModel, columns?: readonly number[]): Warning[] {
  if (!live.scorecard) return [];
  const { books, assets } = live.scorecard;
  const names = live.snapshot.assets;
  const asked = columns ?? range(names.length);
  const broad = range(asked.length > 1 ? BOOKS.length : 1).filter((k) => books.raised[k] && names.length > 1);
  const single = asked.filter((j) => assets.raised[j]).sort((a, b) => biasOf(assets, b) - biasOf(assets, a));
  const faults = [
    ...broad.map((k) => ({ name: BOOK_NAMES[k], bias: biasOf(books, k), rows: books.rows[k] })),
    ...single
      .slice(0, SHOWN)
      .map((j) => ({ name: listNames([names[j]]), bias: biasOf(assets, j), rows: assets.rows[j] })),
  ];
  if (faults.length === 0) return [];
  const found = faults.map(({ name, bias, rows }) => `${bias.toFixed(2)} for ${name} over the last ${rows} rows`);
  const more = single.length > SHOWN ? `; and likewise for ${single.length - SHOWN} more assets` : '';
  const advice = faults.every(({ rows }) => rows > live.rows - live.fittedRows)
    ? 'The model has been refitted since, and this warning ends once its forecasts have held again.'
    : `Allow for that, and check those rows${live.snapshot.name === 'auto' ? '' : ', then refit the model or use auto'}.`;
  const text = `Stated risk has stopped holding. Realised over stated volatility was ${found.join('; ')}${more}. ${advice}`;
  return [warning('risk-not-holding', text, single.length > 0 ? single.map((j) => names[j]) : undefined)];
}
