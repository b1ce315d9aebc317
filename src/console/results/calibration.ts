// Whether stated risk has held: a model's own score, and Basel's verdict on a count of breaches.
import type { Child } from '../dom.js';
import { count, fixed, number } from '../format.js';
import { nounOf, type Rhythm } from '../periods.js';
import type { Schemas } from '../types.js';
import { badge, card, table } from '../widgets.js';

/** The lack of an alarm says nothing on so few rows. */
const FEW_ROWS = 40;
const BOOKS = {
  'single-assets': 'Single assets',
  'equal-weights': 'Equal weights',
  'min-variance': 'Minimum variance',
};
const TONES = { green: 'good', yellow: 'late', red: 'bad' };

export const trafficLight = (zone?: keyof typeof TONES): Child => zone && badge(zone, TONES[zone]);

export function calibrationCard(calibration: Schemas['Calibration'] | undefined, rhythm: Rhythm): Child {
  if (!calibration) return null;
  const rows = calibration.books.map(({ book, rows: scored, bias, recentBias, holding }) => [
    BOOKS[book],
    !holding
      ? badge('understated', 'bad')
      : scored < FEW_ROWS
        ? badge('too early to say', 'plain')
        : badge('no alarm', 'plain'),
    fixed(bias),
    fixed(recentBias),
    number(scored),
  ]);
  const title = 'The model’s calibration';
  const caption = `Realised over stated volatility, out of sample, over ${count(calibration.rows, nounOf(rhythm))}. One is right; above one, risk was understated.`;
  return card({ title, caption }, table(title, ['Book', 'Stated risk', 'In all', 'Of late', 'Rows'], rows, 2));
}
