import fc from 'fast-check';
import { expect, it } from 'vitest';
import { decode, encode, isFactored } from '../../src/core/encoding.js';
import { parseJson } from '../../src/core/json.js';
import { FactorCovariance } from '../../src/numerics/covariance.js';
import { answerMatrix } from '../../src/numerics/factor-matrix.js';
import { scaled } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { randomMatrix } from '../support/matrices.js';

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

it('keeps a wide factor model’s matrix as its factors, in a format that 0.2.0 refuses, until it is read', () => {
  const random = Random.fromSeed(1);
  const sigma = new FactorCovariance({
    loadings: randomMatrix(300, 3, random),
    specific: random.normals(300).map(Math.exp),
  });
  const covariance = answerMatrix(sigma, 252);
  const bytes = encode({ covariance });
  expect(bytes.length).toBeLessThan(8 * 300 * 5);
  expect([isFactored(bytes), Buffer.from(bytes).readUint16BE(4) > 1]).toEqual([true, true]);
  expect(Buffer.compare(encode({ ...decode(bytes).covariance }), encode(scaled(sigma.dense(), 252)))).toBe(0);

  covariance.data[0] = 7;
  expect([isFactored(encode(covariance)), decode(encode(covariance)).data[0]]).toEqual([false, 7]);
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
