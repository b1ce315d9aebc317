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
    'invalid-holding': {
      meaning: 'A line lacks a field that its type needs, or has one that cannot apply.',
      remedy: 'Mend the line that the message names.',
    },
    'missing-rate': {
      meaning: 'The model has no exchange rate for a line’s currency.',
      remedy: 'Fit it with the rate’s prices, or name the series in `rates`.',
    },
    'price-needed': {
      meaning: 'The model has no price at which to value a quantity.',
      remedy: 'Give the line a `price` or an `amount`.',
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
    'benchmark-unit': {
      meaning: 'The benchmark’s weights do not sum to 1, or its currencies are not known.',
      remedy: 'Check how the message says that it was read.',
    },
    'collinear-factors': { meaning: 'Some factors follow from the others.', remedy: 'Leave them out.' },
    'compounding-hedge': {
      meaning: 'A hedge so close that compounding decides its risk.',
      remedy: 'Fit simple returns, and use `monte-carlo` beyond one period.',
    },
    'correlations-changed': {
      meaning: 'The past rows give the book another volatility than the model does.',
      remedy: 'Choose a recent `window`.',
    },
    'little-net-value': {
      meaning: 'The net value is too small to stand for the capital.',
      remedy: 'Add a line of cash.',
    },
    'move-beyond-gamma': {
      meaning: 'An option moves too far for its delta and gamma.',
      remedy: 'Revalue it in a pricer.',
    },
    'no-exposures': { meaning: 'Some assets held have no group or exposure.', remedy: 'Add them to `factors`.' },
    'no-volatility-risk': {
      meaning: 'Options count by their delta and gamma alone.',
      remedy: 'Measure their vega elsewhere.',
    },
    'pounds-or-pence': {
      meaning: 'A London share’s price was taken as pounds.',
      remedy: 'Give its line the currency `GBp`, or a `price`.',
    },
    'scenario-over-horizon': {
      meaning: '`given` holds the model’s returns over the horizon, with drift.',
      remedy: 'Use `change` for an instant shock.',
    },
    'window-rescaled': { meaning: 'A past window was brought to today’s volatilities.', remedy: 'Set `rescale`.' },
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
