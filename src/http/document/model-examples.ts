import { fileTypes } from './dataset-examples.js';
import { ASSETS as assets, IDS, LIFETIME } from './example-ids.js';
import { text, type Illustration } from './model.js';

const report = { date: '2030-01-29', asset: assets[0], time: 'after-close', kind: 'earnings' };

export const forecast = {
  assets,
  horizon: 1,
  mean: [0.0005352, 0.0002855],
  covariance: [
    [0.0001904, 0.00007937],
    [0.00007937, 0.0001958],
  ],
  volatility: [0.0138, 0.01399],
};

export const fitted = {
  model: { name: 'ewma', halfLife: 60 },
  assets,
  rows: 1250,
  observations: [1250, 1250],
  asOf: '2019-10-21',
  parameters: { decay: 0.9885, effectiveRows: 173.1 },
};

const stamp = { version: 1, asOf: fitted.asOf };
const origin = { modelId: IDS.model, ...stamp };
const listed = { id: IDS.model, ...LIFETIME, name: 'ewma', assets, rows: fitted.rows, ...stamp };
const answer = { assets, horizon: 1, conditionNumber: 2.397, ...origin, warnings: [] };

export const modelExamples: Record<string, Illustration> = {
  listModels: { replies: { page: { items: [listed], next: null } } },
  getModel: { replies: { model: { modelId: IDS.model, ...listed, ...fitted } } },
  addObservations: {
    requests: { returns: { dates: ['2019-10-22'], values: [[0.004, -0.012]] } },
    parameters: { kind: 'returns' },
    requestTypes: fileTypes('Date,BANK,OIL\n2019-10-22,0.004,-0.012\n'),
    replies: {
      applied: {
        modelId: IDS.model,
        version: 2,
        asOf: '2019-10-22',
        forecast: {
          ...forecast,
          covariance: [
            [0.0001884, 0.00007797],
            [0.00007797, 0.0001953],
          ],
          volatility: [0.01373, 0.01398],
        },
        applied: 1,
        values: { used: assets.length, lacked: 0, ignored: 0 },
        repeated: 0,
        skipped: 0,
        warnings: [],
      },
    },
  },
  changeUniverse: {
    requests: { listing: { add: ['CHIPS'] } },
    replies: {
      universe: { ...origin, version: 2, assets: [...assets, 'CHIPS'], added: ['CHIPS'], retired: [], warnings: [] },
    },
  },
  getSuspects: {
    replies: {
      list: {
        ...origin,
        suspects: [
          {
            code: 'spike',
            asset: assets[0],
            date: '2024-12-18',
            lastDate: '2024-12-18',
            value: -0.31,
            confirmed: false,
          },
        ],
        stopped: [],
      },
    },
  },
  changeEvents: {
    requests: { earnings: { events: [report] } },
    replies: { calendar: { ...origin, version: 2, added: 1, removed: 0, total: 1, warnings: [] } },
  },
  listEvents: { replies: { coming: { ...origin, version: 2, events: [report], total: 1 } } },
  getJournal: {
    replies: {
      page: {
        modelId: IDS.model,
        items: [{ ...stamp, time: LIFETIME.createdAt, type: 'fit', rows: fitted.rows }],
        next: null,
      },
    },
  },
  getForecast: {
    replies: {
      forecast: { modelId: IDS.model, ...forecast },
      volatility: { modelId: IDS.model, assets, horizon: 1, mean: forecast.mean, volatility: forecast.volatility },
    },
    replyTypes: { 'text/csv': text('asset,BANK,OIL\nBANK,0.0001904,0.00007937\nOIL,0.00007937,0.0001958\n') },
  },
  getConditionalForecast: {
    requests: { shock: { given: { OIL: -0.03 } } },
    replies: {
      forecast: {
        assets: ['BANK'],
        horizon: 1,
        mean: [-0.01174],
        covariance: [[0.0001583]],
        volatility: [0.01258],
        approximate: false,
        ...origin,
      },
    },
  },
  drawPosterior: {
    requests: { longOnly: { longOnly: true, draws: 500 } },
    replies: {
      posterior: {
        assets,
        draws: 500,
        credibleLevel: 0.95,
        weights: [0.512, 0.488],
        drawnWeights: {
          mean: [0.512, 0.488],
          standardDeviation: [0.07, 0.07],
          lower: [0.375, 0.351],
          upper: [0.649, 0.625],
        },
        drawnVolatilities: {
          mean: [0.0138, 0.014],
          standardDeviation: [0.001, 0.001],
          lower: [0.012, 0.0122],
          upper: [0.0159, 0.0161],
        },
        ...origin,
        warnings: [],
      },
    },
  },
  getPath: {
    parameters: { offset: 1000, limit: 2 },
    replies: {
      volatility: {
        modelId: IDS.model,
        kind: 'volatility',
        assets,
        total: 1250,
        offset: 1000,
        next: 1002,
        dates: ['2018-11-06', '2018-11-07'],
        values: [
          [0.01424, 0.01151],
          [0.01416, 0.01146],
        ],
      },
    },
    replyTypes: { 'text/csv': text('date,BANK,OIL\n2018-11-06,0.01424,0.01151\n2018-11-07,0.01416,0.01146\n') },
  },
  buildPortfolio: {
    requests: {
      minVariance: { objective: 'min-variance', longOnly: true },
      targetReturn: {
        objective: 'target-return',
        targetReturn: 0.0004,
        expectedReturns: { BANK: 0.0005, OIL: 0.0003 },
      },
      riskParity: { objective: 'risk-parity' },
      rebalance: {
        objective: 'mean-variance',
        riskAversion: 10,
        expectedReturns: { BANK: 0.0015, OIL: 0.0003 },
        benchmark: { BANK: 0.5, OIL: 0.5 },
        current: { BANK: 0.45, OIL: 0.55 },
        costs: 0.0002,
        maxTurnover: 0.3,
        groups: { BANK: 'Finance', OIL: 'Energy' },
        limits: [{ group: 'Finance', max: 0.05, active: true }],
      },
    },
    replies: {
      minVariance: {
        weights: [0.5119, 0.4881],
        volatility: 0.01167,
        contributions: [0.005974, 0.005697],
        expectedReturn: 0.0004133,
        limits: [{ label: 'budget', value: 1, min: 1, max: 1, binding: true, shadowPrice: -0.0002724 }],
        ...answer,
      },
    },
  },
  measureRisk: {
    requests: {
      weights: { weights: { BANK: 0.6, OIL: 0.4 }, level: 0.99 },
      holdings: {
        holdings: [
          { asset: 'BANK', amount: 600_000, tags: { desk: 'Core' } },
          { asset: 'OIL', type: 'future', quantity: -5, multiplier: 1000, price: 80, tags: { desk: 'Macro' } },
          { asset: 'BANK', type: 'option', quantity: 40, multiplier: 100, price: 50, delta: -0.3, gamma: 0.04 },
        ],
        by: ['desk'],
        factors: {},
      },
      positions: {
        positions: { BANK: 600_000, OIL: -400_000 },
        horizon: 10,
        groups: { BANK: 'Finance', OIL: 'Energy' },
        scenarios: [
          { label: 'Oil up', change: { OIL: 0.2 } },
          { label: 'Late 2018', from: '2018-10-01', to: '2018-12-24' },
        ],
      },
    },
    requestTypes: {
      'text/csv': text('Ticker,Sector,Market value\nBANK,Finance,600000\nOIL,Energy,-400000\nCash,,50000\n'),
      'multipart/form-data': {
        schema: {
          type: 'object',
          properties: {
            file: { type: 'string', format: 'binary', description: 'A positions file in any format.' },
            request: { type: 'string', description: 'Further fields of a JSON request, such as scenarios.' },
          },
          required: ['file'],
        },
      },
    },
    replies: {
      risk: {
        level: 0.99,
        totals: { long: 1, short: 0, cash: 0, net: 1, grossExposure: 1, netExposure: 1 },
        expectedReturn: 0.0004353,
        volatility: 0.01175,
        valueAtRisk: 0.02689,
        expectedShortfall: 0.03087,
        contributions: [0.007458, 0.004289],
        valueAtRiskContributions: [0.01703, 0.009863],
        expectedShortfallContributions: [0.01956, 0.01132],
        approximate: false,
        ...answer,
      },
    },
  },
};
