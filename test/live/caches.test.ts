// Processes share a record, and each keeps a cache. The reference is a reading of the record without one.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { decode, encode } from '../../src/core/encoding.js';
import { LocalRecord, type RecordCopy } from '../../src/calls/local-record.js';
import { observationsSchema, observeCall } from '../../src/live/update/observe.js';
import { ROWS_REVISED, takingOver } from '../../src/live/refit.js';
import { faultOf, market, recordOf, withValue } from './support.js';

const { prices, part, fitTo } = market(400, 3);
const shifted = (t: number, by: number) => part(t, t + 1, withValue(prices, t, 0, prices[t][0] * (1 + by / 100)));
const observe = (record: LocalRecord, rows: object) => record.run(observeCall, observationsSchema.parse(rows));

/** The model with a mark that only a refit could have left. */
function refitOf(record: RecordCopy, seed: number) {
  const { live } = new LocalRecord(record);
  return { ...live, recipe: { ...live.recipe, seed } };
}

it('answers from a cache as from the record, whoever changed that and whichever writes were lost', async () => {
  const start = encode(recordOf(await fitTo(100, 'ewma')));
  const moves = fc.array(fc.tuple(fc.constantFrom('row', 'lost row', 'revision', 'refit', 'read'), fc.nat(2)), {
    minLength: 20,
    maxLength: 40,
  });
  fc.assert(
    fc.property(moves, (plan) => {
      const data = decode(start);
      const caches = [{}, {}, {}];
      let t = 100;
      for (const [k, [move, who]] of plan.entries()) {
        const record = new LocalRecord(data, caches[who]);
        if (move === 'row') observe(record, part(t, (t += 1 + 3 * who)));
        if (move === 'lost row') observe(new LocalRecord(decode(encode(data)), caches[who]), shifted(t, 1));
        if (move === 'revision' && t > 100) observe(record, { ...shifted(t - 1, k / 40), revise: true });
        if (move === 'refit') record.store(record.read(takingOver(refitOf(data, k + 2)))!);
        if (move === 'read') expect(decode(encode(record.live))).toEqual(decode(encode(new LocalRecord(data).live)));
      }
    }),
    { numRuns: 60 },
  );
});

it('lets a refit take over once, and not after its rows were revised', async () => {
  const model = await fitTo(100, 'ewma');
  model.observe(part(100, 105));
  const [once, revised] = [recordOf(model), recordOf(model)].map((data) => new LocalRecord(data));
  const takeOver = takingOver(refitOf(once.data, 2), 'job');
  once.store(once.read(takeOver)!);
  expect(once.read(takeOver)).toBeUndefined();
  observe(revised, { ...shifted(102, 1), revise: true });
  expect(faultOf(() => revised.read(takeOver))).toMatchObject({ code: ROWS_REVISED });
});
