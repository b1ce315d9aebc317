import { fitLocally } from '../../harness/fit.js';
import { runJob } from '../../harness/http.js';
import { inlineData } from '../../harness/simulate.js';
import type { Panel } from '../../src/core/panel.js';
import { innovationsOf } from '../../src/estimators/cholesky/factor.js';
import { lassoFactor } from '../../src/estimators/cholesky/lasso-factor.js';
import { prepareSample } from '../../src/estimators/contract/sample.js';
import { drawFolds, holdOut } from '../../src/numerics/folds.js';
import { buildMatrix, rowView } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { mean, quantile, range, sum } from '../../src/numerics/vector.js';
import { fastest, type BenchCase, type Measurement } from '../lib/case.js';
import { cut, loadPanel, stocks, type PanelName } from '../lib/data.js';
import { runPeer } from '../lib/peer.js';
import { withService } from '../lib/service.js';
import { timeFit } from '../lib/fit.js';

/** The size of Kang's weekly panels. */
async function kangPanel(assets: number): Promise<Panel> {
  return cut(await stocks(assets), { to: 436 });
}

async function timeLassoFactor(): Promise<Measurement> {
  const { returns, covariance, divisor } = prepareSample(await kangPanel(97), 'sample', 'per-asset').sample;
  const { rows, cols, data } = returns;
  const held = drawFolds(rows, 10, Random.fromSeed(1));
  const { seconds, value } = await fastest(5, () =>
    lassoFactor(
      covariance,
      held.map((fold) => holdOut(returns, covariance, divisor, fold)),
      range(cols),
    ),
  );
  // As in the peer, from the third asset on.
  const kept = value.factor.values.length - value.factor.starts[2];
  const variance = mean(
    range(rows).map((t) =>
      mean(
        innovationsOf(value.factor, rowView(returns, t))
          .subarray(2)
          .map((e) => e * e),
      ),
    ),
  );
  const withFolds = buildMatrix(rows, cols + 1, (t, j) =>
    j < cols ? data[t * cols + j] : 1 + held.findIndex((fold) => fold.includes(t)),
  );
  return {
    seconds,
    quality: `${kept} coefficients, residual variance ${variance.toFixed(4)}`,
    peer: runPeer('cv.glmnet', 'glmnet_factor.R', withFolds),
  };
}

async function timeOnTwoWorkers(): Promise<Measurement> {
  const request = { type: 'fit', data: inlineData(await kangPanel(97)), model: { name: 'cholesky-garch' } };
  return withService({ COVARIA_WORKERS: 2 }, async ({ url }) => {
    const started = performance.now();
    const { logLikelihood } = await runJob<{ logLikelihood: number }>(url, request);
    return { seconds: (performance.now() - started) / 1000, quality: `log L ${logLikelihood.toFixed(1)}` };
  });
}

/** The default's fit, and its squared returns over their variances in sample. */
async function timeCalibration(name: PanelName): Promise<Measurement> {
  const panel = cut(await loadPanel(name), { from: -2000 });
  const { rows, cols } = panel.values;
  const { seconds, value } = await fastest(1, () => fitLocally({ name: 'cholesky-garch' }, panel));
  const replay = value.model.rewind();
  const ratios = new Float64Array(cols);
  let portfolio = 0;
  for (let t = 0; t < rows; t++) {
    const { mean: centre, volatility, covariance } = replay.forecast();
    const surprise = rowView(panel.values, t).map((entry, j) => entry - centre[j]);
    surprise.forEach((entry, j) => (ratios[j] += (entry / volatility[j]) ** 2 / rows));
    portfolio += sum(surprise) ** 2 / sum(covariance.data) / rows;
    replay.update(rowView(panel.values, t));
  }
  return {
    seconds,
    quality: `r²/σ²: median asset ${quantile(ratios, 0.5).toFixed(3)}, equal weights ${portfolio.toFixed(3)}`,
  };
}

export const cases: BenchCase[] = [
  {
    id: 'cholesky/lasso-factor',
    title: 'One cross-validated lasso factor, 436 × 97',
    target: { speedUp: 25 },
    run: timeLassoFactor,
  },
  {
    id: 'cholesky/orders97',
    title: 'Cholesky-GARCH, 100 orders of 436 × 97, two workers',
    target: { seconds: 40 },
    run: timeOnTwoWorkers,
  },
  {
    id: 'cholesky/orders200',
    title: 'Cholesky-GARCH, 100 orders of 436 × 200',
    target: { megabytes: 1000 },
    slow: true,
    async run() {
      return timeFit(1, { name: 'cholesky-garch' }, await kangPanel(200));
    },
  },
  ...(['dji30ret', 'ff49_daily', 'ff100_daily'] as const).map((name) => ({
    id: `cholesky/calibration-${name}`,
    title: `Cholesky-GARCH, 100 orders of ${name}, 2,000 rows`,
    slow: name !== 'dji30ret',
    run: () => timeCalibration(name),
  })),
  ...['l1', 'l2'].map((penalty) => ({
    id: `cholesky/penalized-${penalty}`,
    title: `Penalised Cholesky, ${penalty} with 5-fold tuning, 239 × 102`,
    target: { seconds: 1 },
    async run(): Promise<Measurement> {
      const panel = cut(await stocks(102), { to: 239 });
      return timeFit(3, { name: 'penalized-cholesky', penalty }, panel, ({ parameters }) => {
        const { lambda, sparsity } = parameters as { lambda: number; sparsity: number };
        return `λ ${lambda.toFixed(1)}, ${(100 * sparsity).toFixed(0)}% zeros`;
      });
    },
  })),
];
