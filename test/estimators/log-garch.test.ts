import { describe, expect, it } from 'vitest';
import {
  advanceLogGarch,
  forecastLogGarch,
  logGarchFilter,
  logGarchIntercept,
} from '../../src/estimators/garch/log-garch-filter.js';
import { fitLogGarch, type LogGarchFit, type LogGarchSettings } from '../../src/estimators/garch/log-garch.js';
import { Random } from '../../src/numerics/random.js';
import { mean, range } from '../../src/numerics/vector.js';
import { expectClose } from '../support/matrices.js';

const ONE = { shockLags: 1, varianceLags: 1, offset: 0.02 };
const TWO = { shockLags: 2, varianceLags: 2, offset: 0.02 };

/** The recursion as the paper writes it; `theta` is (α₊₁, α₋₁, …, β₁, …), and the pasts have the latest first. */
function nextLog(
  omega: number,
  theta: ArrayLike<number>,
  { shockLags, varianceLags, offset }: LogGarchSettings,
  shocks: number[],
  logs: number[],
) {
  let total = omega;
  for (let i = 0; i < shockLags; i++)
    total += theta[2 * i + (shocks[i] > 0 ? 0 : 1)] * Math.log(shocks[i] ** 2 + offset);
  for (let k = 0; k < varianceLags; k++) total += theta[2 * shockLags + k] * logs[k];
  return total;
}

function simulate(count: number, omega: number, theta: number[], settings: LogGarchSettings) {
  const random = Random.fromSeed(1);
  let [shocks, logs] = [
    [1, 1],
    [0, 0],
  ];
  return new Float64Array(count).map(() => {
    logs = [nextLog(omega, theta, settings, shocks, logs), logs[0]];
    shocks = [Math.exp(logs[0] / 2) * random.normal(), shocks[0]];
    return shocks[0];
  });
}

function filtered(fit: LogGarchFit, settings: LogGarchSettings, series: Float64Array) {
  const filter = logGarchFilter([fit], settings);
  const variances = series.map((value) => {
    const [variance] = forecastLogGarch(filter).next().value;
    advanceLogGarch(filter, Float64Array.of(value));
    return variance;
  });
  return {
    filter,
    variances,
    deviance: mean(variances.map((variance, t) => Math.log(variance) + series[t] ** 2 / variance)),
  };
}

describe('log-GARCH', () => {
  it('recovers simulated, asymmetric dynamics', () => {
    const fit = fitLogGarch(simulate(30_000, 0.07, [0.04, 0.1, 0.9], ONE), ONE);
    expect(fit.converged).toBe(true);
    expectClose([...fit.coefficients, logGarchIntercept(logGarchFilter([fit], ONE), 0)], [0.04, 0.1, 0.9, 0.07], 0.015);
  });

  const series = simulate(3000, 0.15, [0.05, 0.1, 0.06, 0.09, 0.35, 0.45], TWO);

  it.each([ONE, TWO])('ends where no nearby parameters fit better, with $shockLags lags', (settings) => {
    const fit = fitLogGarch(series, settings);
    const { deviance } = filtered(fit, settings, series);
    for (const change of [-1e-3, 1e-3]) {
      const others = range(fit.coefficients.length).map((k) => ({
        ...fit,
        coefficients: fit.coefficients.map((value, j) => (j === k ? Math.max(0, value + change) : value)),
      }));
      for (const other of [...others, { ...fit, level: fit.level + change }])
        expect(filtered(other, settings, series).deviance).toBeGreaterThanOrEqual(deviance - 1e-12);
    }
  });

  it.each([ONE, TWO])(
    'filters as the plain recursion does, and forecasts as its simulation does, with $shockLags lags',
    (settings) => {
      const fit = fitLogGarch(series, settings);
      const stormy = Float64Array.of(...series.subarray(0, 200), 5, -6, 4, -7);
      const { filter, variances } = filtered(fit, settings, stormy);
      const omega = logGarchIntercept(filter, 0);
      const random = Random.fromSeed(2);
      const simulated = new Float64Array(30);
      for (let path = 0; path < 10_000; path++) {
        let [shocks, logs] = [
          [-7, 4],
          [Math.log(variances[203]), Math.log(variances[202])],
        ];
        for (let step = 0; step < 30; step++) {
          logs = [nextLog(omega, fit.coefficients, settings, shocks, logs), logs[0]];
          shocks = [Math.exp(logs[0] / 2) * random.normal(), shocks[0]];
          simulated[step] += Math.exp(logs[0]) / 10_000;
        }
      }
      const steps = forecastLogGarch(filter);
      const ratios = simulated.map((variance) => steps.next().value[0] / variance);
      expect(ratios[0]).toBeCloseTo(1, 9);
      // The closed form linearises the offset, and takes the sum of the surprises as normal.
      expectClose(
        ratios,
        ratios.map(() => 1),
        0.05,
      );
    },
  );

  it('stays finite and calibrated on a series that is mostly zeros', () => {
    const stale = series.map((value, t) => (t % 10 < 7 || (t > 500 && t < 600) ? 0 : value));
    const { variances } = filtered(fitLogGarch(stale, ONE), ONE, stale);
    expect(Math.min(...variances)).toBeGreaterThan(0.01);
    expect(mean(variances.map((variance, t) => stale[t] ** 2 / variance))).toBeCloseTo(1, 9);
  });
});
