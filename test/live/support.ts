import { expect } from 'vitest';
import { simulateDcc, weekdays } from '../../harness/simulate.js';
import { LocalRecord, type RecordCopy } from '../../src/calls/local-record.js';
import { decode, encode } from '../../src/core/encoding.js';
import { fit, FittedModel } from '../../src/index.js';
import { toRows } from '../../src/numerics/matrix.js';

type Table = (number | null)[][];

/** Simulated daily prices, and the returns that lead to each row. */
export function market(rows: number, width = 4, seed = 1) {
  const { assets, values } = simulateDcc({ rows, assets: width, seed });
  const returns = toRows(values);
  let last = assets.map(() => 100);
  const prices = returns.map((row) => (last = last.map((price, j) => price * Math.exp(row[j]))));
  const dates = weekdays(rows);
  const part = (from: number, to: number, table: Table = prices) => ({
    kind: 'prices' as const,
    dates: dates.slice(from, to),
    values: table.slice(from, to),
  });
  const fitTo = (to: number, name = 'auto', table: Table = prices) =>
    fit({ assets, ...part(0, to, table) }, { model: { name } });
  return { assets, dates, returns, prices, part, fitTo };
}

export const withValue = (table: Table, t: number, j: number, value: number | null) =>
  table.with(t, table[t].with(j, value));

export const codes = ({ warnings = [] }: { warnings?: { code: string }[] }) => warnings.map(({ code }) => code);

export const reloaded = (model: FittedModel) => FittedModel.load(model.save({ history: true }));

export const recordOf = (model: FittedModel) => decode<{ record: RecordCopy }>(model.save({ history: true })).record;

/** All of a model but its version: as it stands in memory, or as its record gives it. */
export function stateOf(model: FittedModel, replayed?: 'replayed') {
  const live = replayed ? new LocalRecord(recordOf(model)).live : decode<{ live }>(model.save()).live;
  const { version: _, digests, ...state } = decode(encode(live));
  return { ...state, times: digests.times };
}

export const lastPricesOf = (model: FittedModel, past: object) =>
  (new LocalRecord(recordOf(model)).run({ run: (live) => ({ reply: live }) } as never, past) as { lastPrices })
    .lastPrices;

export const refusal = (code: string, message = /./) => ({ code, message: expect.stringMatching(message) });

export function faultOf(action: () => unknown) {
  try {
    action();
  } catch (error) {
    return error;
  }
}
