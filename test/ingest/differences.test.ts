import { describe, expect, it } from 'vitest';
import { fit } from '../../src/index.js';
import { Random } from '../../src/numerics/random.js';
import { expectRefusal, read, returnRows } from './support.js';

const random = Random.fromSeed(3);
let level = 0.1;
const yields = Array.from({ length: 300 }, () => +(level += 0.03 * random.normal() - 0.02 * level).toFixed(3));
const file = ['Yield', ...yields].join('\n');
const options = { returns: 'difference', decimal: 'point' } as const;

describe('returns=difference', () => {
  it('takes the changes of levels that cross zero', async () => {
    const text = 'date,A\n2024-01-02,0.5%\n2024-01-03,0%\n2024-01-04,-0.25%';
    expect(returnRows(await read(text.replaceAll('%', ''), options))).toEqual([[-0.5], [-0.25]]);
    expect(returnRows(await read(text, options))).toEqual([[-0.005], [-0.0025]]);
    expect(returnRows(await read(text, { ...options, unit: 'percent' }))).toEqual([[-0.005], [-0.0025]]);
  });

  it('is the only advice for a negative level, which is no return either', async () => {
    await expectRefusal(
      read(file, { decimal: 'point' }),
      'impossible-value',
      /above 0\. If these are yields.*difference\.$/,
    );
    const { warnings } = await read(file, { kind: 'returns', decimal: 'point' });
    expect(warnings).toMatchObject([{ code: 'prices-as-returns', message: expect.stringContaining('difference') }]);
  });

  it('updates a fitted model alike from levels and from changes', async () => {
    const dataset = await read(file, options);
    expect(dataset.warnings).toEqual([]);
    const [a, b] = [await fit(dataset, { model: { name: 'ewma' } }), await fit(dataset, { model: { name: 'ewma' } })];
    a.observe({ kind: 'prices', values: [[yields[299] - 0.3], [yields[299] - 0.35]] });
    b.observe({ kind: 'returns', values: [[-0.3]] });
    b.observe({ kind: 'prices', values: [[yields[299] - 0.35]] });
    expect(a.forecast().volatility[0]).toBeCloseTo(b.forecast().volatility[0], 12);
    expect(a.forecast().volatility[0]).toBeGreaterThan(a.result.forecast.volatility[0]);
  });
});
