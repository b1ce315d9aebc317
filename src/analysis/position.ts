// What is held, as far as its risk goes. A share, a future, foreign cash, an option and a bond are cases of one formula:
//   profit = (value + exposure·g + curvature·g²)·F − value,
// where g is the gain on a unit of its series, and F the factor by which its currency moves. Amounts are in the base currency.

/** A series that is an exchange rate. F is the product of (1 + its gain) to these powers. */
export interface Rate {
  column: number;
  power: 1 | -1;
}

export interface Position {
  /** −1 for cash. */
  column: number;
  exposure: number;
  curvature: number;
  value: number;
  rates: readonly Rate[];
}

const NO_RATES: readonly Rate[] = [];

export function positionIn(column: number, amount: number): Position {
  return { column, exposure: amount, curvature: 0, value: amount, rates: NO_RATES };
}

export const followsSeries = ({ exposure, curvature }: Position): boolean => exposure !== 0 || curvature !== 0;

export const bearsRisk = (position: Position): boolean =>
  followsSeries(position) || (position.value !== 0 && position.rates.length > 0);

/** Whether its profit is a multiple of its series' gain. */
export const isPlain = ({ curvature, rates }: Position): boolean => curvature === 0 && rates.length === 0;

export function profitOf(position: Position, gainOf: (column: number) => number): number {
  if (!bearsRisk(position)) return 0;
  const { column, exposure, curvature, value, rates } = position;
  const gain = followsSeries(position) ? gainOf(column) : 0;
  const local = gain * (exposure + curvature * gain);
  let factor = 1;
  for (const rate of rates) factor *= (1 + gainOf(rate.column)) ** rate.power;
  return local * factor + value * (factor - 1);
}

/** The series that the positions depend on, in order. */
export function columnsOf(positions: readonly Position[]): number[] {
  const columns = new Set<number>();
  for (const position of positions) {
    if (followsSeries(position)) columns.add(position.column);
    if (bearsRisk(position)) for (const { column } of position.rates) columns.add(column);
  }
  return Array.from(Int32Array.from(columns).sort());
}

/** The profit from a small move of each of `size` series. `places` says where each column stands among them. */
export function exposuresOf(positions: readonly Position[], size: number, places?: Int32Array): Float64Array {
  const exposures = new Float64Array(size);
  for (const { column, exposure, value, rates } of positions) {
    if (exposure !== 0) exposures[places?.[column] ?? column] += exposure;
    if (value !== 0) for (const rate of rates) exposures[places?.[rate.column] ?? rate.column] += rate.power * value;
  }
  return exposures;
}

/** The profit from small moves of the series. */
export function linearProfit({ column, exposure, value, rates }: Position, moveOf: (column: number) => number): number {
  let profit = exposure && exposure * moveOf(column);
  if (value !== 0) for (const rate of rates) profit += rate.power * value * moveOf(rate.column);
  return profit;
}
