import { z } from 'zod';
import { diagnosticsOf, findEstimator } from '../../estimators/catalogue.js';
import { takesGaps } from '../../estimators/contract/estimator.js';
import { ALIAS, IDS, LIFETIME } from './example-ids.js';
import { fitted } from './model-examples.js';
import { text, type Illustration } from './model.js';
import { results } from './result-examples.js';

const data = { datasetId: IDS.dataset };

const queued = {
  id: IDS.fit,
  type: 'fit',
  model: 'ewma',
  status: 'queued',
  progress: 0,
  createdAt: LIFETIME.createdAt,
  startedAt: null,
  finishedAt: null,
  expiresAt: null,
};
const running = { ...queued, status: 'running', progress: 0.4, startedAt: '2026-03-02T09:30:00.050Z' };
const ended = { ...running, ...LIFETIME, finishedAt: '2026-03-02T09:30:00.210Z' };
const succeeded = { ...ended, status: 'succeeded', progress: 1 };

const { name, summary, dynamic, options, parameters } = findEstimator('ewma');
const estimator = {
  name,
  summary,
  dynamic,
  takesGaps: takesGaps(findEstimator('ewma')),
  options: z.toJSONSchema(options, { io: 'input' }),
  parameters: z.toJSONSchema(parameters),
  diagnostics: z.toJSONSchema(diagnosticsOf(findEstimator('ewma'))),
};

export const jobExamples: Record<string, Illustration> = {
  listEstimators: { replies: { one: { items: [estimator] } } },
  createJob: {
    parameters: { prefer: 'wait=30' },
    requests: {
      inline: {
        type: 'fit',
        alias: ALIAS,
        data: {
          kind: 'returns',
          assets: ['BANK', 'OIL'],
          dates: ['2019-10-14', '2019-10-15', '2019-10-16', '2019-10-17', '2019-10-18', '2019-10-21'],
          values: [
            [-0.0035, 0.0261],
            [-0.0083, 0.008],
            [0.0128, 0.0047],
            [0.0021, -0.0112],
            [-0.0176, -0.0143],
            [0.0094, 0.0038],
          ],
        },
      },
      fit: { type: 'fit', data, model: fitted.model },
      backtest: { type: 'backtest', data, models: [{ name: 'ewma' }, { name: 'sample' }], window: 500 },
      rank: { type: 'rank', jobIds: [IDS.backtest, IDS.otherBacktest] },
      simulate: { type: 'simulate', modelId: IDS.model, rows: 250 },
    },
    byStatus: {
      200: { description: 'The job ended within the preferred wait.', replies: { succeeded } },
      202: { description: 'The job was accepted.', replies: { queued } },
    },
    location: 'The job.',
  },
  listJobs: { replies: { page: { items: [succeeded], next: null } } },
  getJob: { replies: { running, succeeded } },
  getJobResult: { replies: results },
  streamJobEvents: {
    replyTypes: {
      'text/event-stream': text(
        `event: running\ndata: ${JSON.stringify(running)}\n\nevent: succeeded\ndata: ${JSON.stringify(succeeded)}\nid: end\n\n`,
      ),
    },
  },
  cancelJob: { replies: { cancelled: { ...ended, status: 'cancelled' } } },
  getJobSeries: {
    parameters: { id: IDS.backtest },
    replies: {
      series: {
        dates: ['2016-12-06', '2016-12-07'],
        columns: [
          { name: 'ewma.logScore', values: [6.211, 3.535] },
          { name: 'ewma.breach', values: [0, 1] },
          { name: 'equalWeights.return', values: [-0.009572, -0.03462] },
        ],
      },
    },
    replyTypes: {
      'text/csv': text(
        'date,ewma.logScore,ewma.breach,equalWeights.return\n2016-12-06,6.211,0,-0.009572\n2016-12-07,3.535,1,-0.03462\n',
      ),
    },
  },
};
