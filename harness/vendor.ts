// What a vendor would have shown on each day, given prices that hold the true returns.
export interface History {
  assets: string[];
  dates: string[];
  prices: (number | null)[][];
}

/** On this row an asset splits, or pays this share of its previous close. */
export interface CorporateEvent {
  row: number;
  column: number;
  split?: number;
  yield?: number;
}

interface Rows {
  kind: 'prices';
  assets: string[];
  dates: string[];
  values: (number | null)[][];
}

export interface Vendor {
  /** The rows from `first` to `day`, adjusted for all that has happened up to that day. */
  adjusted(first: number, day: number): Rows;
  /** One day's prices as they traded, with its actions. */
  raw(day: number): Rows & { actions: { date: string; asset: string; split?: number; dividend?: number }[] };
}

/** In cents, or to four decimals below a dollar, as US stocks are quoted. */
const quoted = (price: number): number => (price < 1 ? Math.round(1e4 * price) / 1e4 : Math.round(100 * price) / 100);

export function vendorOf({ assets, dates, prices }: History, events: readonly CorporateEvent[]): Vendor {
  /** What undoes the events after a day. */
  function undoing(day: number): number[] {
    const factors = assets.map(() => 1);
    for (const { row, column, split = 1, yield: share = 0 } of events)
      if (row > day) factors[column] *= split / (1 - share);
    return factors;
  }
  function adjusted(first: number, day: number): Rows {
    const factors = undoing(day);
    const values = prices
      .slice(first, day + 1)
      .map((row) => row.map((price, j) => (price === null ? null : quoted(price * factors[j]))));
    return { kind: 'prices', assets, dates: dates.slice(first, day + 1), values };
  }
  return {
    adjusted,
    raw(day) {
      const factors = undoing(day - 1);
      const actions = events
        .filter(({ row }) => row === day)
        .map(({ column, split, yield: share }) => {
          const close = (prices.slice(0, day).findLast((row) => row[column] !== null)?.[column] ?? 0) * factors[column];
          return { date: dates[day], asset: assets[column], split, dividend: share && (share * close) / (split ?? 1) };
        });
      return { ...adjusted(day, day), actions };
    },
  };
}
