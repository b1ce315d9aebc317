import { expect, it } from 'vitest';
import { inlineData, simulateDcc } from '../../harness/simulate.js';
import { decode, encode } from '../../src/core/encoding.js';
import { fit, FittedModel } from '../../src/index.js';

const codeOf = (bytes: Uint8Array): unknown => {
  try {
    return FittedModel.load(bytes) && 'loaded';
  } catch (error) {
    return (error as { code?: string }).code;
  }
};

it('refuses a saved model with any byte changed or cut off, and opens one from before checksums', async () => {
  const model = await fit(inlineData(simulateDcc({ rows: 20, assets: 2 })), { model: { name: 'ewma' } });
  const bytes = model.save();
  const codes = new Set([codeOf(bytes.subarray(0, -1)), codeOf(bytes.subarray(0, 40)), codeOf(new Uint8Array(3))]);
  for (let at = 0; at < bytes.length; at++)
    // Every bit of the header and of the checksum's field, and one bit of each other byte.
    for (const bit of at < 20 || at >= bytes.length - 50 ? [0, 1, 2, 3, 4, 5, 6, 7] : [at % 8]) {
      bytes[at] ^= 1 << bit;
      codes.add(codeOf(bytes));
      bytes[at] ^= 1 << bit;
    }
  expect([...codes]).toEqual(['not-a-model']);

  const earlier = encode({ ...decode<object>(bytes), checksum: undefined });
  for (const sound of [bytes, earlier]) expect(FittedModel.load(sound).forecast()).toEqual(model.forecast());
});
