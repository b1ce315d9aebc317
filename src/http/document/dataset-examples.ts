import { ASSETS, IDS, LIFETIME } from './example-ids.js';
import { text, type Illustration } from './model.js';

const PRICES = 'date,BANK,OIL\n2015-01-05,40.00,70.00\n2015-01-06,39.86,71.85\n2015-01-07,39.53,72.43\n';

const dataset = {
  id: IDS.dataset,
  ...LIFETIME,
  kind: 'prices',
  assets: ASSETS,
  rows: 1250,
  firstDate: '2015-01-06',
  lastDate: '2019-10-21',
  notes: ['Prices were turned into log returns.'],
  warnings: [],
};

const returns = {
  assets: ASSETS,
  dates: ['2015-01-06', '2015-01-07'],
  values: [
    [-0.003506, 0.02609],
    [-0.008313, 0.00804],
  ],
};

const file = { type: 'string', format: 'binary' };

/** The ways to send a file. */
export const fileTypes = (csv: string): Illustration['requestTypes'] => ({
  'text/csv': text(csv),
  'application/octet-stream': {
    schema: { ...file, description: 'A file in any format. Its content tells which.' },
  },
  'multipart/form-data': {
    schema: {
      type: 'object',
      properties: { file: { type: 'array', items: file, description: 'One file, or several to join by date.' } },
      required: ['file'],
    },
  },
});

export const datasetExamples: Record<string, Illustration> = {
  createDataset: {
    parameters: { kind: 'prices' },
    requests: {
      prices: {
        kind: 'prices',
        assets: ASSETS,
        dates: ['2015-01-05', ...returns.dates],
        values: [
          [40, 70],
          [39.86, 71.85],
          [39.53, 72.43],
        ],
      },
    },
    requestTypes: fileTypes(PRICES),
    replies: { dataset },
    location: 'The dataset.',
  },
  joinDatasets: {
    requests: { pair: { datasetIds: [IDS.dataset, IDS.otherDataset], dates: 'intersection' } },
    replies: { joined: { ...dataset, id: 'ds_0mxvi3a7k41c09be5d27f8e10', assets: [...ASSETS, 'CHIPS'] } },
    location: 'The new dataset.',
  },
  listDatasets: { replies: { page: { items: [dataset], next: null } } },
  getDataset: { replies: { dataset } },
  getSpans: {
    replies: {
      ragged: {
        rows: 1251,
        spans: [
          { asset: 'BANK', count: 1251, firstRow: 1, lastRow: 1251, firstDate: '2015-01-05', lastDate: '2019-10-21' },
          { asset: 'OIL', count: 988, firstRow: 261, lastRow: 1251, firstDate: '2016-01-04', lastDate: '2019-10-21' },
        ],
      },
    },
  },
  getReturns: {
    replies: { returns },
    replyTypes: { 'text/csv': text('date,BANK,OIL\n2015-01-06,-0.003506,0.02609\n2015-01-07,-0.008313,0.00804\n') },
  },
};
