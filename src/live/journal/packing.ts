// Wide rows in fewer bytes, without loss: prices as whole numbers of their last digit, and returns as what gives them.
import { priceAfter, priceReturn, type ReturnType } from '../../ingest/dataset.js';
import { range } from '../../numerics/vector.js';
import { isRow, type Row, type Step } from './steps.js';

const FEWEST_ASSETS = 50;
const SCALES = [1e2, 1e4, 1e6];
const MISSING = -(2 ** 31);
/** Beyond this share of values that must be listed apart, packing saves too little. */
const MOST_APART = 0.2;

/** The values that a guess does not give, by their columns. */
type Apart = [columns: Int32Array, values: Float64Array];

interface Decimals {
  scale: number;
  units: Int32Array;
  apart: Apart;
}

interface PackedRow extends Omit<Row, 'values' | 'returns'> {
  values: Float64Array | Decimals;
  /** Of a row of returns, its values. Else they lead from `from`, or without that from the values of the row before. */
  returns?: Float64Array | { type: ReturnType | null; from?: Omit<Decimals, 'apart'>; apart: Apart };
}

export type PackedStep = Step | PackedRow;

function apartFrom(guess: Float64Array, values: Float64Array): Apart | undefined {
  const columns = range(values.length).filter((j) => !Object.is(guess[j], values[j]));
  if (columns.length > MOST_APART * values.length) return undefined;
  return [Int32Array.from(columns), Float64Array.from(columns, (j) => values[j])];
}

function mended(guess: Float64Array, [columns, values]: Apart): Float64Array {
  columns.forEach((j, k) => (guess[j] = values[k]));
  return guess;
}

function rounded(values: Float64Array, scale: number): Omit<Decimals, 'apart'> {
  const units = new Int32Array(values.length);
  values.forEach((value, j) => (units[j] = Math.abs(value * scale) < -MISSING ? Math.round(value * scale) : MISSING));
  return { scale, units };
}

function valuesOf({ scale, units }: Omit<Decimals, 'apart'>): Float64Array {
  return new Float64Array(units).map((unit) => (unit === MISSING ? NaN : unit / scale));
}

function asDecimals(values: Float64Array): Decimals | undefined {
  for (const scale of SCALES) {
    const decimals = rounded(values, scale);
    const apart = apartFrom(valuesOf(decimals), values);
    if (apart) return { ...decimals, apart };
  }
  return undefined;
}

function returnsFrom(from: Float64Array | undefined, values: Float64Array, type: ReturnType | null): Float64Array {
  return values.map((value, j) => (from ? priceReturn(from[j], value, type) : value));
}

function packRow(row: Row, previous: Row | undefined, type: ReturnType | null): PackedRow {
  const { kind, values, returns } = row;
  const decimals = asDecimals(values);
  const packed = { ...row, values: decimals ?? values };
  if (!returns) return packed;
  const before = kind === 'prices' ? previous?.values : undefined;
  const apart = (kind === 'returns' || before) && apartFrom(returnsFrom(before, values, type), returns);
  if (apart) return { ...packed, returns: { type, apart } };
  if (!decimals || kind === 'returns') return packed;
  const from = rounded(
    values.map((price, j) => (type === 'simple' ? price / (1 + returns[j]) : priceAfter(price, -returns[j], type))),
    decimals.scale,
  );
  const left = apartFrom(returnsFrom(valuesOf(from), values, type), returns);
  return left ? { ...packed, returns: { type, from, apart: left } } : packed;
}

/** `type` is how most of the prices become returns. */
export function packSteps(steps: readonly Step[], type: ReturnType | null): PackedStep[] {
  let previous: Row | undefined;
  return steps.map((step) => {
    if (!isRow(step)) return step;
    const packed = step.values.length < FEWEST_ASSETS ? step : packRow(step, previous, type);
    previous = step;
    return packed;
  });
}

/** In place. */
export function unpackSteps(steps: PackedStep[]): Step[] {
  let previous: Float64Array | undefined;
  for (const row of steps) {
    if (!('values' in row)) continue;
    const { kind, values: stored, returns } = row;
    const values = (row.values = 'units' in stored ? mended(valuesOf(stored), stored.apart) : stored);
    if (returns && 'apart' in returns) {
      const from = returns.from ? valuesOf(returns.from) : kind === 'prices' ? previous : undefined;
      row.returns = mended(returnsFrom(from, values, returns.type), returns.apart);
    }
    previous = values;
  }
  return steps as Step[];
}
