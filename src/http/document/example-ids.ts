// The examples follow one dataset of two simulated assets through a fit and two backtests. Long lists are cut short.

export const IDS = {
  dataset: 'ds_0mxvi321w0bd86036bac6a55a',
  otherDataset: 'ds_0mxvi351se55aa5457cc93649',
  fit: 'job_0mxvi328b5cf15de779679c36',
  backtest: 'job_0mxvi336x70b3e399a27f6540',
  otherBacktest: 'job_0mxvi346j3f82e9dc4a2ae671',
  model: 'mdl_0mxvi328b5cf15de779679c36',
};

/** The first example of a job makes a model of this name, so that the examples on models run as they stand. */
export const ALIAS = 'example';

export const ASSETS = ['BANK', 'OIL'];

export const LIFETIME = { createdAt: '2026-03-02T09:30:00.000Z', expiresAt: '2026-03-09T09:30:00.000Z' };
