// Backtests and their ranking.
import type { Topic } from './topic.js';

export const backtests = {
  title: 'Backtests',
  errors: {
    'invalid-truth': {
      meaning: 'The true covariance given does not fit the data.',
      remedy: 'Give a positive definite matrix in the order of the assets.',
    },
    'not-a-backtest': { meaning: 'A job to be ranked is no backtest.', remedy: 'Rank only backtests.' },
    'too-few-models': {
      meaning: 'The backtests share too few models.',
      remedy: 'Give a model the same label in each.',
    },
    'unknown-truth': {
      meaning: 'The true covariance of these data is not known.',
      remedy: 'Use simulated data, a proxy, or give the matrix.',
    },
  },
  warnings: {
    'book-carried': {
      meaning: 'A book’s last positions were held long after its last date.',
      remedy: 'Set `data.to`.',
    },
    'bounds-missed': {
      meaning: 'At some forecasts no weights met the limits.',
      remedy: 'Widen them.',
    },
    'constant-in-window': {
      meaning: 'An asset never varied in some windows, and was not scored then.',
      remedy: 'Check its prices.',
    },
    'dates-not-tested': {
      meaning: 'No forecast was made from some of a book’s dates.',
      remedy: 'Lower `window`, or give more rows.',
    },
    'days-not-scored': { meaning: 'At some forecasts no asset could be scored.', remedy: 'Lower `minHistory`.' },
    'few-backtests': { meaning: 'The ranking’s p-values are rough.', remedy: 'Rank more backtests.' },
    'few-breaches': {
      meaning: 'Too few breaches are expected for the tests to be reliable.',
      remedy: 'Use more rows or a lower level.',
    },
    'few-forecasts': { meaning: 'The tests have little power.', remedy: 'Use more rows or a shorter window.' },
    'halts-left-out': {
      meaning: 'Moves over halts are missing from the scores.',
      remedy: 'Use only models that take gaps.',
    },
    'mixed-options': { meaning: 'One label stands for different models.', remedy: 'Label them apart.' },
    'models-failed': { meaning: 'Some models failed, and entered no test.', remedy: 'See each one’s `error`.' },
    'models-left-out': { meaning: 'Some models are not in every backtest.', remedy: 'Run them in each.' },
    'partial-books': {
      meaning: 'Part of a book had no return on some rows, and was left out of them.',
      remedy: 'Read the figures as those of the rest.',
    },
    'past-quantities': {
      meaning: 'Past quantities were valued at prices that may be adjusted.',
      remedy: 'Give amounts or prices.',
    },
    'proxy-losses': {
      meaning: 'Losses against a proxy favour models that resemble it.',
      remedy: 'Judge by the log score.',
    },
    'several-paths': { meaning: 'Simulated paths were read as one series.', remedy: 'Simulate one long path.' },
    'shared-data': {
      meaning: 'Some backtests share assets and dates, so the p-values may be too small.',
      remedy: 'Rank separate data.',
    },
    'singular-proxy': {
      meaning: 'Some losses are missing, since the proxy is singular.',
      remedy: 'Raise `blockSize`.',
    },
    'target-missed': { meaning: 'At some forecasts no portfolio met the target return.', remedy: 'Lower the target.' },
    'tuned-on-test-data': {
      meaning: 'The best of several variants is flattered by having been picked.',
      remedy: 'Confirm it on later rows.',
    },
  },
} satisfies Topic;
