// A book, and the forecast under which it is to be measured.
import { marketOf, type Market } from '../analysis/market.js';
import { exposuresOf } from '../analysis/position.js';
import type { Source } from '../live/call.js';
import { openModel } from '../live/open.js';
import type { Book } from './book.js';
import type { RiskInput } from './request.js';

export interface Question extends Source {
  input: RiskInput;
  book: Book;
  market: Market;
}

export function questionOf(source: Source, book: Book, input: RiskInput): Question {
  const { snapshot } = source.live;
  const model = openModel(snapshot).forBook(book.held, exposuresOf(book.lines, snapshot.assets.length));
  const forecast = model.forecast(input.horizon, true);
  return { ...source, input, book, market: marketOf(model, forecast, book.types, input.mean === 'zero') };
}
