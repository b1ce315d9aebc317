// No model may see the future in a backtest, through its scaling, its tuning or anything else.
import { describe, expect, it } from 'vitest';
import { backtestLocally } from '../../harness/backtest.js';
import { inlineData, panelOf, simulateDcc } from '../../harness/simulate.js';
import { findEstimator } from '../../src/estimators/catalogue.js';
import { takesGaps } from '../../src/estimators/contract/estimator.js';
import { buildMatrix, type Matrix } from '../../src/numerics/matrix.js';
import { runJobForOutput } from '../support/jobs.js';
import { mainVariants, titled } from './variants.js';

const WINDOW = 200;
const KEPT = 9;
const { values } = simulateDcc({ rows: WINDOW + 12, assets: 3, seed: 15 });
const entry = (t: number, j: number) => values.data[t * values.cols + j];
/** The same up to KEPT rows after the window, then wilder. The change comes after the second refit. */
const altered = buildMatrix(values.rows, values.cols, (t, j) =>
  t < WINDOW + KEPT ? entry(t, j) : (3 + j) * entry(t - 100, j) + 0.01,
);
const truth = [0, 1, 2].map((i) => [0, 1, 2].map((j) => (i === j ? 2e-4 : 1e-4)));

/** These follow from the forecast alone. The rest also depend on the row that it is for. */
const EX_ANTE = /\.(valueAtRisk|losses\.\w+|minVariance\.turnover)$/;

describe.each(titled(mainVariants))('%s', (_, { model }) => {
  it('forecasts to the bit what it did before the later rows changed', async () => {
    const columns = async (rows: Matrix) => {
      const data = inlineData(panelOf(rows));
      data.values[50][1] = null as never;
      const losses = { against: 'truth', covariance: truth };
      const request = {
        type: 'backtest',
        data: { ...data, gaps: 'drop-rows' },
        models: [model],
        window: WINDOW - 1,
        refitEvery: 6,
        losses,
      };
      return (await runJobForOutput(request)).series!.columns;
    };
    const [before, after] = [await columns(values), await columns(altered)];
    expect(before.filter(({ name }) => EX_ANTE.test(name))).toHaveLength(9);
    before.forEach(({ name, values: series }, k) => {
      const unchanged = KEPT + Number(EX_ANTE.test(name));
      expect(after[k].values.slice(0, unchanged), name).toEqual(series.slice(0, unchanged));
    });
    expect(after[0].values[KEPT]).not.toBe(before[0].values[KEPT]);
  });
});

describe.each(titled(mainVariants.filter(({ model }) => takesGaps(findEstimator(model.name)))))(
  '%s',
  (_, { model }) => {
    it('is not touched by assets that list or stop later', async () => {
      const change = WINDOW + KEPT;
      // The second asset lists after the first fit, and the third has a holiday.
      const ragged = (t: number, j: number) =>
        (j === 1 && t < WINDOW + 2) || (j === 2 && t === WINDOW + 3) ? NaN : entry(t, j);
      const columns = async (width: number, value: (t: number, j: number) => number) => {
        const settings = { models: [model], window: WINDOW, refitEvery: 6, minHistory: 3 };
        return (await backtestLocally(settings, panelOf(buildMatrix(values.rows, width, value)))).series.columns;
      };
      const before = await columns(3, ragged);
      const after = await columns(4, (t, j) => {
        if (j === 3) return t < change ? NaN : entry(t - 50, 0);
        return j === 0 && t >= change ? NaN : ragged(t, j);
      });
      before.forEach(({ name, values: series }, k) => {
        const unchanged = KEPT + Number(name.endsWith('turnover'));
        expect(after[k].values.slice(0, unchanged), name).toEqual(series.slice(0, unchanged));
      });
      expect(after[0].values[KEPT]).not.toBe(before[0].values[KEPT]);
    });
  },
);
