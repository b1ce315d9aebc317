// The optimiser.
import type { Topic } from './topic.js';

export const portfolios = {
  title: 'Portfolios',
  errors: {
    'ill-conditioned': {
      meaning: 'The covariance is too near singular to optimise.',
      remedy: 'Leave out near-duplicate assets, or use a shrinkage model.',
    },
    infeasible: { meaning: 'No weights meet the limits.', remedy: 'Widen those that the message names.' },
  },
  warnings: {
    'estimated-means': {
      meaning: 'The weights rest on means estimated from past rows.',
      remedy: 'Give `expectedReturns`.',
    },
    'inefficient-target': {
      meaning: 'The minimum-variance portfolio has less risk and more return.',
      remedy: 'Raise the target.',
    },
    'optimistic-risk': {
      meaning: 'The weights fit the noise, and look safer than they are.',
      remedy: 'Use more rows, fewer assets or tighter bounds.',
    },
  },
} satisfies Topic;
