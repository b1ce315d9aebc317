// A model that keeps few rows lives long beside a twin that forgets nothing, and answers as that does or not at all.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { decode, encode } from '../../src/core/encoding.js';
import { fit, FittedModel } from '../../src/index.js';
import { encodeChecked } from '../../src/library/checksum.js';
import { priceReturn } from '../../src/ingest/dataset.js';
import { lastingRows, type Index } from '../../src/live/journal/checkpoints.js';
import { packSteps, unpackSteps } from '../../src/live/journal/packing.js';
import type { Row } from '../../src/live/journal/steps.js';
import { range } from '../../src/numerics/vector.js';
import { faultOf, market, recordOf, refusal, stateOf, withValue } from './support.js';

const [FITTED, KEPT] = [50, 15];
const { assets, dates, prices, part } = market(400, 2);
const question = {
  weights: { [assets[0]]: 1, [assets[1]]: -0.5 },
  method: 'historical' as const,
  level: 0.9,
};
const kinds = ['rows', 'rows', 'rows', 'revision', 'action', 'removal', 'restatement', 'refit', 'data'] as const;

it.each([
  ['ewma', 6],
  ['auto', 1],
])('of %s answers for its past exactly, as far back as it says', async (name, numRuns) => {
  const start = (keepRows: number) => fit({ assets, ...part(0, FITTED) }, { model: { name }, keepRows });
  const saved = await Promise.all([KEPT, 1e6].map(async (rows) => (await start(rows)).save({ history: true })));
  const plans = fc.array(fc.tuple(fc.constantFrom(...kinds), fc.nat(KEPT - 5)), { minLength: 22, maxLength: 26 });
  let refused = 0;
  await fc.assert(
    fc.asyncProperty(plans, async (plan) => {
      const [model, twin] = saved.map((bytes) => FittedModel.load(bytes));
      const answers = [model.risk(question)];
      const ends = [FITTED];
      let [end, unfitted, scale] = [FITTED, FITTED, 1];
      const table = () => prices.map((row) => row.with(0, scale * row[0]));
      for (const [k, [kind, size]] of plan.entries()) {
        // Only auto revises its fitted rows.
        const t = end - 1 - size;
        const past = name === 'auto' || t >= unfitted;
        if (kind === 'restatement') scale *= 0.9;
        const request = {
          rows: part(end, end + 1 + 2 * size, table()),
          restatement: { ...part(end - 1, end + 1, table()), adjusted: true, revise: true },
          revision: past && {
            ...part(t, t + 1),
            assets: [assets[1]],
            values: [[prices[t][1] * (1.01 + k / 1e3)]],
            revise: true,
            missing: 'skip',
          },
          action: past && { actions: [{ date: dates[t], asset: assets[1], dividend: 0.1 + k / 100 }], revise: true },
          removal: past && size > 0 && { remove: [dates[t]] },
        }[kind];
        for (const some of [model, twin])
          if (request) some.observe(request);
          else if (kind === 'refit') await some.refit();
          else if (kind === 'data') await some.refit({ data: { assets, ...part(0, end, table()) } });
        if (kind === 'data') unfitted = end;
        end = dates.indexOf(model.status.asOf!) + 1;
        expect(model.risk(question)).toEqual(twin.risk(question));
        answers[model.status.version - 1] = model.risk(question);
        ends[model.status.version - 1] = end;
      }
      const { reach } = model.status;
      expect(twin.status.reach.version).toBe(1);
      expect(stateOf(model, 'replayed')).toEqual(stateOf(model));
      answers.forEach((answer, k) => {
        const ask = (some: FittedModel) => some.risk({ ...question, version: k + 1 });
        expect(ask(twin)).toEqual(answer);
        const fault = faultOf(() => expect(ask(model)).toEqual(answer));
        if (k + 1 >= reach.version || end - ends[k] < KEPT) expect(fault).toBeUndefined();
        else if (fault)
          expect((refused++, fault)).toMatchObject(refusal('out-of-reach', new RegExp(`from ${reach.version} on`)));
      });
      const asOf = dates[end - 8];
      expect(model.risk({ ...question, asOf })).toEqual(twin.risk({ ...question, asOf }));
      const { head, fields } = recordOf(model);
      const named = decode<{ checkpoints; origins }>(head.index!);
      expect(
        Object.keys(fields)
          .filter((field) => /^(live|state|fit|history)/.test(field))
          .sort(),
      ).toEqual([...named.checkpoints, ...named.origins].map(({ field }) => field).sort());
    }),
    { numRuns, seed: 7 },
  );
  expect(refused).toBeGreaterThan(0);
});

it('is never more than a short replay from a checkpoint, also inside one long update', async () => {
  const model = await fit({ assets, ...part(0, FITTED) }, { model: { name: 'ewma' } });
  const saved = decode<{ record }>(model.save({ history: true }));
  // As if a row took 30 ms, as one of bmdc on 20 assets does.
  saved.record.head.index = encode({ ...decode<object>(saved.record.head.index), rowSeconds: 0.03 });
  const slow = FittedModel.load(encodeChecked(saved));
  const checkpointRows = () =>
    decode<{ checkpoints }>(recordOf(slow).head.index!).checkpoints.map(({ rowsSeen }) => rowsSeen);
  for (const t of range(25)) slow.observe(part(FITTED + t, FITTED + t + 1));
  expect(checkpointRows()).toEqual([0, 20]);
  slow.observe(part(FITTED + 25, 400));
  expect(checkpointRows()).toEqual([0, 79, 158, 237, 316, 350]);
  model.observe(part(FITTED, 300));
  expect(slow.forecast({ asOf: dates[299] }).covariance).toEqual(model.forecast().covariance);
});

it('answers for a date by the revisions and the names of much later versions', async () => {
  const start = () => fit({ assets, ...part(0, FITTED) }, { model: { name: 'ewma' }, keepRows: 100 });
  const [model, clean] = [await start(), await start()];
  const wrong = withValue(prices, 55, 0, 1.03 * prices[55][0]);
  for (let t = FITTED; t < 140; t++) model.observe(part(t, t + 1, wrong));
  model.observe({ ...part(55, 56), revise: true });
  model.observe(part(140, 145));
  model.changeUniverse({ rename: { [assets[0]]: 'NEW' } });
  for (let t = FITTED; t < 140; t++) {
    clean.observe(part(t, t + 1));
    const { covariance } = clean.forecast();
    expect(model.forecast({ asOf: dates[t] })).toMatchObject({ assets: ['NEW', assets[1]], covariance });
  }
});

it.each([
  [25.6e6, 0.01, 250],
  [45e6, 0.1, 300],
  [1e9, 0.001, 500],
])('keeps a state of %d bytes, at %d s a row, once in %d rows', (bytes, rowSeconds, rows) => {
  expect(lastingRows({ checkpoints: [{ bytes }], rowSeconds } as Index, 2500)).toBe(rows);
});

it('refuses the rows of a version that release 0.2.0 may have cut short', async () => {
  const model = await fit({ assets, ...part(0, FITTED) }, { model: { name: 'ewma' } });
  for (const t of range(3)) model.observe(part(FITTED + 30 * t, FITTED + 30 * t + 30));
  const saved = decode<{ record }>(model.save({ history: true }));
  const { checkpoints } = decode<{ checkpoints }>(saved.record.head.index);
  saved.record.head.index = encode({ checkpoints, since: 1, marks: [], capacity: 2500, fittedRows: 0 });
  const trimmed = FittedModel.load(encodeChecked(saved));
  const before = trimmed.risk(question);
  trimmed.observe(part(FITTED + 90, FITTED + 91));
  expect(trimmed.risk({ ...question, version: 4 })).toEqual(before);
  expect(faultOf(() => trimmed.risk({ ...question, version: 3 }))).toMatchObject(refusal('out-of-reach'));
  expect(trimmed.forecast({ version: 3 })).toEqual(model.forecast({ version: 3 }));
});

it('stores wide rows to the bit, and prices in cents in half the bytes', () => {
  const kinds = fc.constantFrom('log', 'simple', 'difference' as const);
  const odd = fc.array(fc.tuple(fc.nat(199), fc.oneof(fc.double(), fc.constantFrom(-0, NaN, 1e9))), { maxLength: 9 });
  fc.assert(
    fc.property(kinds, odd, fc.integer({ min: 1, max: 3 }), (type, others, count) => {
      const table = range(4).map((t) =>
        Float64Array.from(range(200), (j) => Math.round(5000 + 900 * Math.sin(t + 7 * j)) / 100),
      );
      for (const [j, value] of others) table[1][j] = value;
      const steps = range(count).map((t): Row => {
        const returns = table[t + 1].map((price, j) => priceReturn(table[t][j], price, type));
        return { place: 2, date: dates[t], kind: 'prices', missing: 'allow', values: table[t + 1], returns };
      });
      const [plain, packed] = [encode(steps), encode(packSteps(steps, type))];
      expect(unpackSteps(decode(packed))).toEqual(steps);
      expect(packed.length).toBeLessThan(0.65 * plain.length);
    }),
    { numRuns: 30 },
  );
});
