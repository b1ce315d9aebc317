import { inlineData, simulateDcc } from '../../harness/simulate.js';
import { fit, type FittedModel } from '../../src/index.js';
import { mean, range, sortedQuantile, sum } from '../../src/numerics/vector.js';
import type { Findings, Study } from '../lib/study.js';

const PATHS = 20_000;
const HORIZON = 10;
const MODELS = [{ name: 'auto' }, { name: 'dcc', distribution: 'student' }, { name: 'ewma' }] as const;
const BOOKS = { Long: [1, 1, 1, 1, 1], Short: [-1, -1, -1, -1, -1], Neutral: [2, 1, 0, -1, -2] };

/** For each path, the gain on a unit of each asset. */
function gainsOnPaths(model: FittedModel): number[][] {
  const { values, assets } = model.simulate({ rows: HORIZON, paths: PATHS });
  return range(PATHS).map((path) => {
    const rows = values.slice(path * HORIZON, (path + 1) * HORIZON);
    return assets.map((_, j) => Math.expm1(sum(rows.map((row) => row[j]))));
  });
}

async function run(): Promise<Findings[]> {
  const panel = simulateDcc({ rows: 1500, assets: 5, degreesOfFreedom: 6, alpha: 0.04, gamma: 0.08 });
  const rows: Findings['rows'] = [];
  for (const options of MODELS) {
    const model = await fit({ ...inlineData(panel), returns: 'log' }, { model: options });
    const gains = gainsOnPaths(model);
    for (const [label, amounts] of Object.entries(BOOKS)) {
      const profits = Float64Array.from(gains, (own) => sum(own.map((gain, j) => gain * amounts[j]))).sort();
      const [quantile, tail] = [sortedQuantile(profits, 0.01), mean(profits.subarray(0, PATHS / 100))];
      const positions = Object.fromEntries(panel.assets.map((asset, j) => [asset, amounts[j]]));
      const ratios = (['monte-carlo', 'parametric'] as const).map((method) => {
        const { valueAtRisk, expectedShortfall } = model.risk({ positions, horizon: HORIZON, method });
        return `${(-valueAtRisk / quantile).toFixed(2)}, ${(-expectedShortfall / tail).toFixed(2)}`;
      });
      rows.push([`\`${options.name}\``, label, ...ratios]);
    }
  }
  return [{ header: ['Model', 'Book', '`monte-carlo`', '`parametric`'], rows }];
}

export const study: Study = {
  id: 'monte-carlo',
  title: 'Ten-day risk against a model’s own paths',
  method:
    'Each model is fitted to 1,500 simulated days of five assets with Student-t shocks. Each cell has a method’s 99% value at risk and expected shortfall, divided by those of 20,000 paths simulated from the whole model.',
  reading: 'The paths’ own figures have a standard error of about 2%.',
  run,
};
