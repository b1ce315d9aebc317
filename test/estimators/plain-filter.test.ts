// The fast filter against the plain one of plain-filter.ts, forecast by forecast.
import { it } from 'vitest';
import { simulateDcc } from '../../harness/simulate.js';
import { advance } from '../../src/estimators/ensemble/filter.js';
import { forecastAt } from '../../src/estimators/ensemble/forecast.js';
import { SETTINGS } from '../../src/estimators/ensemble/settings.js';
import { startFilter } from '../../src/estimators/ensemble/state.js';
import { rowView, scaled, type Matrix } from '../../src/numerics/matrix.js';
import { range } from '../../src/numerics/vector.js';
import { expectClose } from '../support/matrices.js';
import { plainFilter } from './plain-filter.js';

it.each([3, 6])('forecasts %d fat-tailed assets, with a spike and a crash, as the plain filter does', (assets) => {
  const values = scaled(simulateDcc({ rows: 300, assets, degreesOfFreedom: 5 }).values, 100);
  values.data[150 * assets] = 15;
  rowView(values, 200).fill(-12);
  const [fast, plain] = [startFilter(new Float64Array(assets), true, SETTINGS), plainFilter(assets, SETTINGS)];
  for (const t of range(values.rows)) {
    advance(fast, rowView(values, t));
    plain.update([...rowView(values, t)]);
    expectClose((forecastAt(fast, 1, false).covariance as Matrix).data, plain.forecast().flat(), 1e-7);
  }
});
