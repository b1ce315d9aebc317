// Questions to a model: forecasts, and the risk of a book.
import type { Topic } from './topic.js';

export const risk = {
  title: 'Forecasts and risk',
  errors: {
    'answer-too-large': { meaning: 'The matrix is too large to send.', remedy: 'Use another `form`, or fewer assets.' },
    'invalid-condition': {
      meaning: 'A condition or a scenario gives no asset, or all.',
      remedy: 'Give some, and leave some.',
    },
    'no-factor-form': {
      meaning: 'This model holds a matrix, not factors.',
      remedy: 'Use another `form`, or fit `dynamic-factor`.',
    },
    'no-net-value': {
      meaning: 'The book has no net value to hold in the benchmark.',
      remedy: 'Send weights, as shares of your capital.',
    },
    'no-positions': { meaning: 'The book or the benchmark holds nothing.', remedy: 'Hold at least one asset.' },
  },
  warnings: {
    'amounts-are-sensitivities': {
      meaning: 'Amounts on yields are taken as the profit from a rise of one unit.',
      remedy: 'Send sensitivities, not market values.',
    },
    'approximate-distribution': {
      meaning: 'A Student-t stands in for a distribution without a closed form.',
      remedy: 'Use the method `monte-carlo`.',
    },
    'approximate-horizon': {
      meaning: 'Over several periods, the loss is given the shape of one period’s.',
      remedy: 'Use the method `monte-carlo`.',
    },
    'few-outcomes': {
      meaning: 'Few outcomes lie beyond the value at risk.',
      remedy: 'Lower the level, or use the method `parametric`.',
    },
    'ill-conditioned': {
      meaning: 'Some assets nearly replicate one another.',
      remedy: 'Do not rely on hedges among them.',
    },
    'linear-approximation': {
      meaning: 'As money, these weights would lose markedly more or less.',
      remedy: 'Send `positions`.',
    },
    'partial-replay': { meaning: 'The model has only some of a scenario’s rows.', remedy: 'Fit on a longer history.' },
    'past-shortened': {
      meaning: 'Fewer past rows were measured than asked for.',
      remedy: 'Use `dynamic-factor`, or fewer assets.',
    },
  },
} satisfies Topic;
