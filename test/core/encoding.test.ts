import fc from 'fast-check';
import { expect, it } from 'vitest';
import { decode, encode } from '../../src/core/encoding.js';
import { parseJson } from '../../src/core/json.js';

it('keeps every bit of numbers and typed arrays, from any offset in a buffer', () => {
  fc.assert(
    fc.property(
      fc.float64Array(),
      fc.int32Array(),
      fc.double().filter((x) => x !== 0),
      fc.string({ unit: 'binary' }),
      fc.nat(7),
      (floats, integers, number, text, offset) => {
        const value = { floats, tail: floats.subarray(1), nested: [{ integers, number, text }, null] };
        expect(decode(Buffer.concat([Buffer.alloc(offset), encode(value)]).subarray(offset))).toEqual(value);
      },
    ),
  );
});

it('refuses a later format, and what is not plain data', () => {
  const bytes = encode(1);
  bytes[5]++;
  expect(() => decode(bytes)).toThrow(/format 2.*Upgrade/);
  expect(() => encode({ cache: new Map([[1, 2]]) })).toThrow(/plain data/);
});

it('limits the nesting of JSON, but not brackets in its strings', () => {
  expect(() => parseJson(Buffer.from('['.repeat(40) + ']'.repeat(40)))).toThrow(/32 levels/);
  const text = `"\\${'['.repeat(40)}`;
  expect(parseJson(Buffer.from(JSON.stringify([text])))).toEqual([text]);
});
