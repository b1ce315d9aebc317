import { z } from 'zod';
import { labelSchema } from '../core/schemas.js';
import { testResultSchema, type BacktestResult, type ScoredModel } from '../analysis/backtest/result.js';
import { rankModels } from '../analysis/comparison/ranks.js';
import { codedError, listNames, warningsWhere, type Warning } from '../core/errors.js';
import { warningsSchema } from '../core/problem.js';
import { idSchema, type JobInputs, type JobOutput, type JobType } from './job-type.js';

const FEW_BACKTESTS = 10;

const metricSchema = z.enum(['log-score', 'gaussian-log-score', 'min-variance-volatility']);

const request = z
  .strictObject({
    type: z.literal('rank'),
    label: labelSchema,
    jobIds: z
      .array(idSchema)
      .min(2)
      .max(200)
      .refine((ids) => new Set(ids).size === ids.length, 'must not name a job twice')
      .describe('Finished backtests, best each on other data. Their models are matched by label.'),
    metric: metricSchema.default('log-score').describe('What ranks the models within a backtest.'),
    level: z.number().min(0.5).max(0.999).default(0.95).describe('The confidence of the Nemenyi test.'),
  })
  .meta({ id: 'RankRequest', description: 'Ranks models across backtests, with the Friedman and Nemenyi tests.' });
type Request = z.output<typeof request>;

const result = z
  .strictObject({
    metric: metricSchema,
    models: z.array(
      z.strictObject({
        label: z.string(),
        meanRank: z.number().describe('1 is best.'),
        ranks: z.array(z.number()).describe('In the order of jobIds.'),
      }),
    ),
    friedman: testResultSchema.describe('Tests that all models rank alike.'),
    nemenyi: z.strictObject({
      level: z.number(),
      criticalDistance: z.number().describe('Mean ranks further apart than this differ significantly.'),
      pairs: z.array(
        z.strictObject({ first: z.string(), second: z.string(), pValue: z.number(), different: z.boolean() }),
      ),
    }),
    warnings: warningsSchema,
  })
  .meta({ id: 'RankResult' });
export type RankResult = z.output<typeof result>;

/** A model that failed comes last. */
function lossOf({ logScore, gaussianLogScore, minVariance }: ScoredModel, metric: Request['metric']): number {
  if (metric === 'min-variance-volatility') return minVariance?.volatility ?? Infinity;
  return -((metric === 'log-score' ? logScore : gaussianLogScore) ?? -Infinity);
}

function shareData(a: BacktestResult, b: BacktestResult): boolean {
  if (!a.firstDate || !a.lastDate || !b.firstDate || !b.lastDate) return false;
  const names = new Set(a.assets);
  return a.firstDate <= b.lastDate && b.firstDate <= a.lastDate && b.assets.some((name) => names.has(name));
}

function cautions(backtests: BacktestResult[], labels: string[], table: ScoredModel[][]): Warning[] {
  const all = new Set(backtests.flatMap(({ models }) => models.map(({ label }) => label)));
  const partial = [...all].filter((label) => !labels.includes(label));
  const failed = labels.filter((_, j) => table.some((row) => row[j].error));
  const mixed = labels.filter((_, j) => new Set(table.map((row) => JSON.stringify(row[j].model))).size > 1);
  const overlap = backtests.some((a, i) => backtests.slice(0, i).some((b) => shareData(a, b)));
  return warningsWhere([
    [partial.length > 0, 'models-left-out', `${listNames(partial)} are not in every backtest, and were left out.`],
    [failed.length > 0, 'models-failed', `${listNames(failed)} failed in some backtests, and rank last in those.`],
    [mixed.length > 0, 'mixed-options', `${listNames(mixed)} do not stand for the same model and options throughout.`],
    [overlap, 'shared-data', 'Some backtests share assets and dates, so the p-values may be too small.'],
    [table.length < FEW_BACKTESTS, 'few-backtests', `With only ${table.length} backtests, the p-values are rough.`],
  ]);
}

async function run({ jobIds, metric, level }: Request, { results = [] }: JobInputs): Promise<JobOutput> {
  const others = jobIds.filter((_, k) => !('confidenceSet' in (results[k] as object)));
  if (others.length > 0)
    throw codedError('not-a-backtest', `Only backtests can be ranked, which ${listNames(others)} is not.`);
  const backtests = results as BacktestResult[];
  const byLabel = backtests.map(({ models }) => new Map(models.map((model) => [model.label, model])));
  const labels = [...byLabel[0].keys()].filter((label) => byLabel.every((models) => models.has(label)));
  if (labels.length < 2) {
    const detail = `Ranks need two labels that are in every backtest, but these share ${listNames(labels) || 'none'}.`;
    throw codedError('too-few-models', `${detail} Give a model the same label in each.`);
  }
  const table = byLabel.map((models) => labels.map((label) => models.get(label) as ScoredModel));
  const { ranks, meanRanks, friedman, criticalDistance, pairs } = rankModels(
    table.map((row) => row.map((model) => lossOf(model, metric))),
    level,
  );
  const ranking: RankResult = {
    metric,
    models: labels.map((label, j) => ({ label, meanRank: meanRanks[j], ranks: ranks.map((row) => row[j]) })),
    friedman,
    nemenyi: {
      level,
      criticalDistance,
      pairs: pairs.map(({ first, second, pValue }) => ({
        first: labels[first],
        second: labels[second],
        pValue,
        different: pValue < 1 - level,
      })),
    },
    warnings: cautions(backtests, labels, table),
  };
  return { result: ranking };
}

export const rankJob: JobType<Request> = {
  name: 'rank',
  request,
  result,
  plan: () => ({ seconds: 0.05, bytes: 2 ** 24 }),
  run,
};
