import { localContext } from '../../src/core/context.js';
import type { Panel } from '../../src/core/panel.js';
import { chooseModel } from '../../src/estimators/catalogue.js';
import { fitModel } from '../../src/estimators/contract/fit.js';
import { LOG_TWO_PI } from '../../src/numerics/distributions.js';
import { rowView } from '../../src/numerics/matrix.js';
import { dot, mean, sum } from '../../src/numerics/vector.js';
import { cut, loadPanel, stocks } from '../lib/data.js';
import { span } from '../lib/span.js';
import type { Findings, Study } from '../lib/study.js';

const WINDOW = 1000;
const REFIT_EVERY = 125;
const VARIANTS: [label: string, options: object][] = [
  ['defaults: tuned for the covariance', {}],
  ['not calibrated', { calibrate: false }],
  ['tuned for the density', { tuning: 'density' }],
  ['δ = 0.985', { varianceDiscount: 0.985 }],
  ['full graph', { graph: 'full' }],
];

const figures = (values: number[], digits: number): string => span(values, (value) => value.toFixed(digits));

/** Fits on a moving window, and forecasts each later row before taking it in. */
async function forecastRows(panel: Panel, options: object): Promise<(string | number)[]> {
  const { rows, cols } = panel.values;
  const ones = new Float64Array(cols).fill(1);
  const fits = [];
  const days = [];
  for (let from = WINDOW; from < rows; from += REFIT_EVERY) {
    const model = chooseModel({ name: 'graphical-dlm', chains: 2, rounds: 1, ...options });
    const fitted = await fitModel(model, cut(panel, { from: from - WINDOW, to: from }), 'zero', localContext(1));
    fits.push(fitted);
    for (let t = from; t < Math.min(rows, from + REFIT_EVERY); t++) {
      const row = rowView(panel.values, t);
      const { sigma, mean: expected } = fitted.model.forecast();
      const error = row.map((value, j) => value - expected[j]);
      const exposures = sigma.solve(ones);
      days.push({
        gaussian: -(cols * LOG_TWO_PI + sigma.logDeterminant() + sigma.squaredDistance(error)) / 2,
        own: fitted.model.predictive().logDensity(row),
        square: dot(exposures, error) ** 2 / sum(exposures),
        equal: sum(error) ** 2 / sigma.varianceOf(ones),
      });
      fitted.model.update(row);
    }
  }
  const warned = fits.filter(({ warnings }) => warnings.some(({ code }) => code === 'understated-risk'));
  return [
    figures(
      fits.map(({ parameters }) => parameters.varianceDiscount as number),
      3,
    ),
    mean(days.map(({ gaussian }) => gaussian)).toFixed(2),
    mean(days.map(({ own }) => own)).toFixed(2),
    Math.sqrt(mean(days.map(({ square }) => square))).toFixed(2),
    Math.sqrt(mean(days.map(({ equal }) => equal))).toFixed(2),
    `${warned.length} of ${fits.length}`,
  ];
}

export const study: Study = {
  id: 'graphical-dlm-tuning',
  title: 'Tuning and calibrating the graphical DLM',
  method: `The model is fitted to ${WINDOW} rows every ${REFIT_EVERY} rows, with two chains and a zero mean. The Gaussian log score judges the covariance alone, and the model’s own judges its tails too. A bias is realised over stated volatility.`,
  reading:
    'The calibration, whose memory was chosen on these panels, removes most of the stocks’ bias. What remains is on Stocks 60, which has unadjusted splits; the full graph scores less there, but its bias is only 1.08. Tuning for the density picks a short memory for its heavy tails.',
  omit: ['δ', 'fits that warn', 'full graph'],
  async run() {
    const panels: [string, Panel][] = [
      ['30 Dow stocks', cut(await loadPanel('dji30ret'), { from: -2000 })],
      ['23 euro rates', cut(await loadPanel('exrates'), { from: -2000 })],
      ['Stocks 60', await stocks(60)],
    ];
    const tables: Findings[] = [];
    for (const [title, panel] of panels) {
      const rows = [];
      for (const [label, options] of VARIANTS) rows.push([label, ...(await forecastRows(panel, options))]);
      const header = [
        title,
        'δ',
        'Gaussian log score',
        'own log score',
        'bias: minimum variance',
        'equal weights',
        'fits that warn',
      ];
      tables.push({ header, rows });
    }
    return tables;
  },
};
