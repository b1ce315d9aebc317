// The filter works in the kernels' memory, which every call shares. None of that may show in its state or its answers.
import { expect, it } from 'vitest';
import { fitLocally } from '../../harness/fit.js';
import { panelOf, simulateDcc } from '../../harness/simulate.js';
import { decode, encode } from '../../src/core/encoding.js';
import { restoreModel } from '../../src/estimators/catalogue.js';
import type { FilterState } from '../../src/estimators/ensemble/state.js';
import { tiesInUse } from '../../src/estimators/ensemble/ties.js';
import { buildMatrix, rowView } from '../../src/numerics/matrix.js';
import { range } from '../../src/numerics/vector.js';
import { withWorkspace } from '../../src/numerics/workspace.js';

const [ROWS, ASSETS] = [300, 15];
const { data } = simulateDcc({ rows: ROWS, assets: ASSETS }).values;
/** A basket of three, a late listing, and an asset with holidays. */
const values = buildMatrix(ROWS, ASSETS, (t, j) => {
  const at = (k: number) => data[t * ASSETS + k];
  if ((j === 4 && t < 180) || (j === 5 && t % 11 === 3)) return NaN;
  return j === 0 ? at(1) + at(2) - at(3) + 0.01 * at(0) : at(j);
});

const spoilMemory = (value: number) => withWorkspace((space) => void space.scratch(2 ** 16).fill(value));

function sharesMemory(value: unknown): boolean {
  if (ArrayBuffer.isView(value)) return value.buffer instanceof SharedArrayBuffer;
  return typeof value === 'object' && value !== null && Object.values(value).some(sharesMemory);
}

it.each(['auto', 'dynamic-factor'])(
  '%s reaches the same bits by a fit, by updates, and through storage',
  async (name) => {
    const { model: fitted, parameters } = await fitLocally({ name }, panelOf(values));
    expect(tiesInUse(fitted.snapshot.state as FilterState)).toHaveLength(1);
    const direct = fitted.rewind();
    let stored = encode(direct.snapshot);
    for (const t of range(ROWS)) {
      spoilMemory(NaN);
      direct.update(rowView(values, t));
      spoilMemory(1e300);
      const restored = restoreModel(decode(stored));
      restored.update(rowView(values, t));
      stored = encode(restored.snapshot);
    }
    expect(Buffer.compare(encode(direct.snapshot), encode(fitted.snapshot))).toBe(0);
    expect(Buffer.compare(stored, encode(fitted.snapshot))).toBe(0);

    const { snapshot } = direct.withAssets([...direct.assets.slice(1), 'new']);
    const steps = [1, 5].map((horizon) => direct.estimator.forecastAt!(direct.snapshot.state, horizon, true));
    expect([fitted.snapshot, parameters, direct.snapshot, snapshot, ...steps].filter(sharesMemory)).toEqual([]);
  },
);
