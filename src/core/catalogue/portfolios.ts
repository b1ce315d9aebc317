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
    'search-failed': {
      meaning: 'No `maxAssets` assets were found that meet the limits.',
      remedy: 'Allow more, or widen the limits.',
    },
    unbounded: { meaning: 'The return can grow without end.', remedy: 'Bound the weights, or the risk.' },
  },
  warnings: {
    'costs-not-weighed': {
      meaning: 'Costs are reported, but did not affect the weights.',
      remedy: 'Set `riskAversion`.',
    },
    'empty-portfolio': { meaning: 'Every weight is 0.', remedy: 'Give a budget, fixed positions or expected returns.' },
    'estimated-means': {
      meaning: 'The weights or the value at risk rest on means estimated from past rows.',
      remedy: 'Give `expectedReturns`, or for risk `mean: "zero"`.',
    },
    'heuristic-portfolio': {
      meaning: 'Other assets may do better under `maxAssets`.',
      remedy: 'See the answer’s `gap`.',
    },
    'implausible-unit': {
      meaning: 'Weights, limits, costs or returns look like percentages or money.',
      remedy: 'Give fractions, over the horizon.',
    },
    'inefficient-target': {
      meaning: 'The minimum-variance portfolio has less risk and more return.',
      remedy: 'Raise the target.',
    },
    'optimistic-risk': {
      meaning: 'The weights fit the noise, and look safer than they are.',
      remedy: 'Use more rows, fewer assets or tighter bounds.',
    },
    'ungrouped-assets': { meaning: 'Some assets held escape the limits on groups.', remedy: 'Add them to `groups`.' },
  },
} satisfies Topic;
