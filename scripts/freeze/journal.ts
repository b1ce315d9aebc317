// A model whose journal has every kind of entry, on the service and from the library.
import { call, runJob } from '../../harness/http.js';
import { inlineData, simulateDcc, weekdays } from '../../harness/simulate.js';
import { fit, FittedModel } from '../../src/index.js';
import { asQuestion, callMethod, type MethodCall, type Question } from './exchange.js';

const dates = weekdays(200);
const { assets, values: returns } = inlineData(simulateDcc({ rows: 200, assets: 4, degreesOfFreedom: 5 }));
let level = assets.map(() => 100);
const prices = returns.map((row) => (level = level.map((price, j) => Number((price * Math.exp(row[j])).toFixed(3)))));

interface Rows {
  kind: 'prices';
  dates: string[];
  assets: string[];
  values: (number | null)[][];
}

const rows = (from: number, to: number, width: number = 3): Rows => ({
  kind: 'prices',
  dates: dates.slice(from, to),
  assets: assets.slice(0, width),
  values: prices.slice(from, to).map((row) => row.slice(0, width)),
});
const withFirstPrice = (t: number, price: number | null, width?: number): Rows => {
  const row = rows(t, t + 1, width);
  return { ...row, values: [row.values[0].with(0, price)] };
};

const FITTED = rows(0, 120);
/** In order: a bad price, a gap, more rows, a revision, a refit, a listing, and a suspect row. */
const CHANGES: (object | 'refit')[] = [
  withFirstPrice(120, prices[120][0] / 10),
  { ...withFirstPrice(121, null), missing: 'allow' },
  rows(122, 180),
  { ...rows(120, 121), revise: true },
  'refit',
  { ...rows(180, 190, 4), extraAssets: 'add' },
  withFirstPrice(190, prices[190][0] * 4, 4),
];

const weights = { A1: 0.7, A2: -0.2, A3: 0.5 };
/** None revises a fitted row: that makes a new fit, whose numbers a later release may improve. */
const CALLS: MethodCall[] = [
  { method: 'forecast', argument: { horizon: 1 } },
  ...[2, 4, 5, 7].map((version): MethodCall => ({ method: 'risk', argument: { weights, version } })),
  { method: 'forecast', argument: { asOf: dates[185] } },
  { method: 'risk', argument: { weights, method: 'historical', level: 0.9 } },
  { method: 'observe', argument: { ...rows(190, 192, 4), revise: true } },
  { method: 'observe', argument: { ...withFirstPrice(183, prices[183][0] * 1.01, 4), revise: true } },
];

/** Builds it under an alias, and gives the questions to ask of it later. */
export async function storeJournal(url: string, alias: string): Promise<Question[]> {
  await runJob(url, { type: 'fit', data: FITTED, alias });
  for (const change of CHANGES)
    await (change === 'refit'
      ? runJob(url, { type: 'refit', modelId: alias })
      : call(`${url}/v1/models/${alias}/observations`, change));
  return [{ path: `/v1/models/${alias}/journal` }, ...CALLS.map((entry) => asQuestion(alias, entry))];
}

export async function saveJournal(): Promise<{ saved: string; result: object; calls: MethodCall[] }> {
  const model = await fit(FITTED);
  for (const change of CHANGES)
    if (change === 'refit') await model.refit();
    else model.observe(change as Rows);
  const bytes = model.save({ history: true });
  const loaded = FittedModel.load(bytes);
  const { result } = loaded;
  const calls = CALLS.map((entry) => ({ ...entry, reply: callMethod(loaded, entry) }));
  return { saved: Buffer.from(bytes).toString('hex'), result, calls };
}
