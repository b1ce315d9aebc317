import { backtestLocally } from '../../harness/backtest.js';
import { fastest, type BenchCase, type Measurement } from '../lib/case.js';
import { cut, loadPanel } from '../lib/data.js';
import { likelihood, timeFit } from '../lib/fit.js';

export const cases: BenchCase[] = [
  ...['lasso', 'scad'].map((penalty) => ({
    id: `sparse-msv/${penalty}94`,
    title: `Sparse MSV, tuned ${penalty}, 2,000 × 94 of ff100, 10 lags`,
    target: { seconds: 30, megabytes: 500 },
    async run(): Promise<Measurement> {
      const panel = cut(await loadPanel('ff100_daily'), { assets: 94 });
      return timeFit(
        1,
        { name: 'sparse-msv', penalty, lags: 10 },
        panel,
        (result) => `${likelihood(result, 1)}, ${(100 * (result.parameters.sparsity as number)).toFixed(1)}% zeros`,
      );
    },
  })),
  {
    id: 'sparse-msv/backtest',
    title: 'Sparse MSV, backtest of Dow 30: window 1,000, refit every 250',
    async run() {
      const panel = cut(await loadPanel('dji30ret'), { from: -2000 });
      const score = async (name: string): Promise<string> => {
        const { result } = await backtestLocally(
          { models: [{ name }], window: 1000, refitEvery: 250, mean: 'zero' },
          panel,
        );
        const [model] = result.models;
        if (model.gaussianLogScore === undefined) throw new Error(`${name} failed: ${JSON.stringify(model.error)}`);
        return model.gaussianLogScore.toFixed(2);
      };
      const { seconds, value } = await fastest(1, () => score('sparse-msv'));
      return { seconds, quality: `log score ${value} (ccc: ${await score('ccc')})` };
    },
  },
];
