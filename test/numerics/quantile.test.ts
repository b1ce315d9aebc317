import fc from 'fast-check';
import { expect, it } from 'vitest';
import { quantile, sortedQuantile } from '../../src/numerics/vector.js';

it('selects the quantile that a full sort gives, among ties and missing values', () => {
  const value = fc.oneof(fc.integer({ min: 1, max: 5 }), fc.double({ min: 1, max: 1e9, noNaN: true }));
  const values = fc.array(value, { minLength: 1, maxLength: 200, size: 'max' });
  fc.assert(
    fc.property(values, fc.integer({ min: 0, max: 100 }), fc.boolean(), (given, percent, gap) => {
      const all = gap ? [NaN, ...given] : given;
      expect(quantile(all, percent / 100)).toBe(sortedQuantile(Float64Array.from(all).sort(), percent / 100));
    }),
    { seed: 1, numRuns: 500 },
  );
});
