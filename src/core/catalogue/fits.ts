// The estimators, and what they doubt of their own results.
import type { Topic } from './topic.js';

export const fits = {
  title: 'Fitting',
  errors: {
    'dependent-assets': {
      meaning: 'An asset is a combination of others, and the model has no answer.',
      remedy: 'Leave one out, or use a shrinkage model.',
    },
    'extreme-values': { meaning: 'The returns are too large or too small to compute with.', remedy: 'Rescale them.' },
    'invalid-covariance': {
      meaning: 'The estimate is not finite and positive definite.',
      remedy: 'Leave out the assets named, or use a shrinkage model.',
    },
    'invalid-forecast': {
      meaning: 'A forecast or its density is not finite.',
      remedy: 'Check the data for a bad value.',
    },
    'invalid-graph': {
      meaning: 'The graph given does not suit the model.',
      remedy: 'Correct its edges, as the message says.',
    },
    'invalid-option': { meaning: 'An option does not agree with the data.', remedy: 'Correct it.' },
    'invalid-row': { meaning: 'A row lacks a finite return.', remedy: 'Send one for each asset.' },
    'no-market-factor': {
      meaning: 'The standardised returns cancel out, so their mean is no factor.',
      remedy: 'Set `factors` to 0.',
    },
    'no-posterior': {
      meaning: 'The model is not Bayesian, or was stored without its posterior.',
      remedy: 'Fit one of the models named, or refit it.',
    },
    'particle-collapse': {
      meaning: 'No particle of `bmdc` can explain a row.',
      remedy: 'Check the data for an outlier or for assets that move as one.',
    },
    'singular-clique': {
      meaning: 'A clique of the graph has a singular covariance.',
      remedy: 'Use smaller cliques, or a larger `prior.scale`.',
    },
    'unknown-model': { meaning: 'No estimator has this name.', remedy: 'Choose from `/v1/estimators`.' },
  },
  warnings: {
    'bekk-rejected': {
      meaning:
        'A model without spillovers fits better, so `sparse-bekk` kept only the edges that show in a variance alone.',
      remedy: 'Forecast with `dcc`.',
    },
    'dependent-assets': {
      meaning: 'An asset is a combination of others, or nearly so.',
      remedy: 'Do not rely on hedges among them.',
    },
    'dominant-outliers': {
      meaning: 'One row holds most of an asset’s variance, so `sparse-bekk` took Student-t shocks.',
      remedy: 'Check it for a split or a bad price.',
    },
    'draws-unsolved': {
      meaning: 'Under some posterior draws no portfolio met the request.',
      remedy: 'Widen its limits.',
    },
    'drift-at-cap': {
      meaning: 'A drift size of `bmdc` presses against its cap, so the forecast may be far out.',
      remedy: 'Use Student-t shocks, or `auto`.',
    },
    'empty-equations': {
      meaning: 'The lasso left some equations of `sparse-msv` without a lag.',
      remedy: 'Lower the penalty, or use more rows.',
    },
    'fat-tails': {
      meaning: 'The model’s own residuals reject its normal tails, so it understates large losses.',
      remedy: 'Set `distribution` to `student`, or use `auto`.',
    },
    'few-effective-rows': {
      meaning: 'The forecast rests on few rows.',
      remedy: 'Add history, or lengthen the half-life.',
    },
    'index-hedge-overstated': {
      meaning: 'A wide model may have missed that an asset is a basket of others.',
      remedy: 'Fit the book’s assets on their own.',
    },
    'intervals-not-converged': {
      meaning: 'The forecast has converged, but some credible intervals have not.',
      remedy: 'Run the sampler longer.',
    },
    'loadings-not-converged': {
      meaning: 'The covariance has converged, but not its division among factors.',
      remedy: 'Run the sampler longer.',
    },
    'markets-out-of-step': {
      meaning: 'An asset follows another by a row, which the model leaves out.',
      remedy: 'Use `auto`, or weekly rows.',
    },
    'mean-moved': { meaning: 'An asset’s recent mean is plainly not the model’s.', remedy: 'Fit on recent rows.' },
    'missed-correlations': { meaning: 'The factors miss some correlations.', remedy: 'Allow more factors.' },
    'monte-carlo-error': {
      meaning: 'The graphs’ simulated scores are too noisy to rank.',
      remedy: 'Raise `monteCarloDraws`, or use decomposable graphs.',
    },
    'network-incomplete': {
      meaning: 'The search for spillovers ended while it still found some.',
      remedy: 'Lower `significance`, or use `dcc`.',
    },
    'no-standard-errors': {
      meaning: 'The likelihood is flat in some direction.',
      remedy: 'Use more rows or a smaller model.',
    },
    'noise-share-replaced': {
      meaning: 'The noise variance π²/2 did not fit, and an estimate replaced it.',
      remedy: 'None.',
    },
    'not-converged': {
      meaning: 'The optimiser, search or sampler did not converge.',
      remedy: 'Give it more effort, or use a simpler model.',
    },
    'overnight-gaps': {
      meaning: 'The first bar after a break is far more volatile than the model allows.',
      remedy: 'Use daily rows, or leave those bars out.',
    },
    'particle-collapse': {
      meaning: 'Few particles carried the weight, so the bands may be too narrow.',
      remedy: 'Use more particles.',
    },
    'penalty-raised': {
      meaning: 'With so few rows, the penalty had to be raised.',
      remedy: 'Raise `lambda`, or use more rows.',
    },
    'persistence-at-cap': {
      meaning: 'The estimate lies at the edge of the stationary region.',
      remedy: 'Do not rely on long horizons.',
    },
    'poor-mixing': { meaning: 'Most posterior draws repeat the one before.', remedy: 'Use decomposable graphs.' },
    'rough-edge-probabilities': { meaning: 'The chains differ on the edge probabilities.', remedy: 'Raise `chains`.' },
    'search-limit': { meaning: 'The search for factors stopped at a limit.', remedy: 'Raise the limit named.' },
    'shock-covariance-clipped': {
      meaning: 'The covariance of the log variances’ shocks had eigenvalues out of range, which were clipped.',
      remedy: 'None.',
    },
    'short-history': {
      meaning: 'An asset’s risk is partly borrowed from others.',
      remedy: 'Allow for that until it has more rows.',
    },
    'single-chain': {
      meaning: 'One chain cannot show whether another would find other edges.',
      remedy: 'Raise `chains`.',
    },
    'state-covariance-clipped': {
      meaning: 'The covariance of the log variances had eigenvalues out of range, which were clipped.',
      remedy: 'None.',
    },
    'stray-correlations': {
      meaning: 'A forecast correlation is far from the sample’s.',
      remedy: 'Compare with `dcc` before you hedge on it.',
    },
    'transition-ridge': { meaning: 'A small ridge chose among equally good Φ.', remedy: 'None.' },
    'transition-stabilised': {
      meaning: 'Φ was at or near explosive, or a persistence was negative, and it was brought into range.',
      remedy: 'Do not rely on long horizons.',
    },
    uncalibrated: {
      meaning: 'Averaged Cholesky factors can misstate variances severalfold.',
      remedy: 'Set `calibrate`.',
    },
    'understated-risk': {
      meaning: 'On the fitted rows, realised risk was well above stated risk.',
      remedy: 'Use `auto`, or backtest the model.',
    },
    'unreliable-bands': {
      meaning: 'Credible bands may miss the truth more often than their level says.',
      remedy: 'Follow the message.',
    },
    'unsupported-factor': {
      meaning: 'Few assets load on a factor that the options asked for.',
      remedy: 'Leave its founder out.',
    },
    'vague-drift': {
      meaning: 'The rows do not determine a drift size of `bmdc`.',
      remedy: 'Do not read its mean as an estimate.',
    },
    'vague-dynamics': {
      meaning: 'The data say little about the correlations’ memory.',
      remedy: 'Use more rows or assets.',
    },
    'variance-inflated': {
      meaning: 'Shrinkage more than doubled some variances.',
      remedy: 'Shrink towards constant correlation.',
    },
    'volatility-collapsed': {
      meaning: 'An asset has lately moved far less than forecast, as under a takeover bid.',
      remedy: 'Judge its risk by the deal.',
    },
    'zero-returns': {
      meaning: 'Some returns are exactly zero, and an offset keeps their logarithm finite.',
      remedy: 'None.',
    },
  },
} satisfies Topic;
