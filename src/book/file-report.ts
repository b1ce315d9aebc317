// What a file holds, once the model has valued its quantities and converted its currencies.
import { option, say } from '../core/advice.js';
import { CovariaError, listNames, warning, type Warning } from '../core/errors.js';
import type { Holdings } from '../ingest/holdings/options.js';
import type { HoldingsFile } from '../ingest/holdings/read.js';
import { leftOutWarning, sumByAsset } from '../ingest/holdings/summary.js';
import { sum } from '../numerics/vector.js';
import { readBook, type Book } from './book.js';
import type { Line } from './line.js';
import type { RiskInput } from './request.js';

/** A price that is this many times the model's, or as much below, is hardly one of the same days. */
const FAR = 1.25;

/** Null if the model lacks a price or a rate of what was left out. */
function shareLeftOut({ omitted }: HoldingsFile, book: Book, { rates }: RiskInput): number | null {
  const gross = (lines: Line[]): number =>
    sum(lines.map(({ holding, value, exposure }) => Math.abs(holding.type === 'future' ? exposure : value)));
  const holdings = omitted.map((holding) => ({ ...holding, type: undefined }));
  try {
    const gone = gross(readBook({ holdings, baseCurrency: book.baseCurrency, rates }, book.quotes).lines);
    return gone / (gone + gross(book.lines.filter(({ column }) => column >= 0)));
  } catch (error) {
    if (error instanceof CovariaError) return null;
    throw error;
  }
}

function priceWarnings({ lines, quotes }: Book): Warning[] {
  const far = lines.filter(
    ({ holding: { price = NaN }, column }) =>
      Math.abs(Math.log(price / (quotes.prices?.[column] ?? NaN))) > Math.log(FAR),
  );
  if (far.length === 0) return [];
  const assets = [...new Set(far.map(({ column }) => quotes.assets[column]))];
  const last = Number(quotes.prices?.[far[0].column].toPrecision(6));
  const text = say`The file’s prices of ${listNames(assets)} are far from the model’s last, as ${far[0].price as number} is from ${last}. They were used. If they are what was paid, or in another unit, use ${option('priceColumn', 'none')}.`;
  return [warning('prices-differ', text, assets)];
}

export function describeFile(
  file: HoldingsFile,
  book: Book,
  input: RiskInput,
): { book: Holdings; warnings: Warning[] } {
  const amounts = book.lines.map(({ column, value, exposure }) => (column < 0 ? value : exposure));
  const { holdings, leftOut: read } = file.book;
  const leftOut = read && { ...read, shareOfGross: read.shareOfGross ?? shareLeftOut(file, book, input) };
  const warnings = file.warnings.map((own) =>
    leftOut && own.code === 'positions-left-out' ? leftOutWarning(leftOut, file.omitted) : own,
  );
  return {
    book: { ...file.book, ...sumByAsset(holdings, amounts, file.groupTag), leftOut },
    warnings: [...warnings, ...priceWarnings(book)],
  };
}
