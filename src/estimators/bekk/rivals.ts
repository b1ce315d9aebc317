// The tests of single entries take BEKK's form for granted. Where correlations move otherwise, or a common factor drives
// the variances, entries off the diagonal mend that and pass for spillovers. Two models without spillovers check the form,
// and a test of each variance alone does without it.
import { localContext } from '../../core/context.js';
import { solveCholesky } from '../../numerics/cholesky.js';
import { column, fromRows, multiplyVector, type Matrix } from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import { dot, mean, range, sum } from '../../numerics/vector.js';
import type { Sample } from '../contract/estimator.js';
import { fitMarket, type MarketFit } from '../dcc/market-factor.js';
import { fitTwoStep, twoStepOptions } from '../dcc/two-step.js';
import { fitGarch, variancePath } from '../garch/garch.js';
import { ridgedFactor } from './edge-tests.js';

export interface Rival {
  /** As `dcc` calls them: 1 for a market factor with its own GARCH. */
  factors: number;
  logLikelihood: number;
}

/** Of two assets, a market factor cannot be told from a spillover. */
export function marketOf(sample: Sample): MarketFit | undefined {
  return sample.assets.length > 2 && sum(sample.covariance.data) > 1e-6 * sample.assets.length ? fitMarket(sample, {}) : undefined;
}

/** The better of DCC and DCC around the market. */
export function bestRival(sample: Sample, distribution: string, market?: MarketFit): Rival {
  const options = twoStepOptions.parse({ distribution });
  const fit = (factor?: MarketFit): Rival => ({
    factors: Number(factor !== undefined),
    logLikelihood: fitTwoStep(sample, options, 'composite', localContext(), factor).logLikelihood as number,
  });
  const [plain, withMarket] = [fit(), market && fit(market)];
  return withMarket && withMarket.logLikelihood > plain.logLikelihood ? withMarket : plain;
}

const times = (x: Float64Array, y: Float64Array): Float64Array => x.map((value, t) => value * y[t]);

const productsOf = (rows: Matrix): Matrix => multiply(rows, rows, { b: true });

/**
 * For each source j, the robust score statistic (Wooldridge 1990) of xⱼ² and xᵢxⱼ in the GARCH of asset i, given the
 * market's shocks and variance. Without a spillover it is about χ² with two degrees of freedom.
 */
function testSources(series: Float64Array[], receiver: number, market?: MarketFit): number[] {
  const own = series[receiver];
  const garch = fitGarch(own);
  const variances = variancePath(garch, own).subarray(0, own.length);
  // An asset's own shocks may tell little of its memory, so a source's shocks are given at least a usual one.
  const decay = Math.min(Math.max(garch.beta, 0.8), 0.97);
  /** ∂ log hₜ by the weight of a term in the recursion. */
  const slope = (term: Float64Array, memory: number = decay): Float64Array => {
    const usual = mean(term);
    let carried = usual / (1 - memory);
    return term.map((value, t) => {
      const before = carried;
      carried = value + memory * carried;
      return before / variances[t];
    });
  };
  const ownTerms = [own.map(() => 1), times(own, own), variances].map((term) => slope(term, garch.beta));
  const marketTerms = market
    ? [
        slope(times(market.series, market.series)),
        slope(times(market.series, own)),
        variancePath(market.factor.margins.garch[0], market.series).subarray(0, own.length).map((h, t) => h / variances[t]),
      ]
    : [];
  const known = fromRows([...ownTerms, slope(times(own, own)), ...marketTerms]);
  const factor = ridgedFactor(productsOf(known));
  const unexplained = (values: Float64Array): Float64Array => {
    const fitted = multiplyVector(known, solveCholesky(factor, multiplyVector(known, values)), 'transposed');
    return values.map((value, t) => value - fitted[t]);
  };
  const surprises = unexplained(own.map((value, t) => (value * value) / variances[t] - 1));
  return series.map((source, j) => {
    if (j === receiver) return 0;
    const scores = [source, own].map((other) => times(surprises, unexplained(slope(times(source, other)))));
    const totals = Float64Array.from(scores, sum);
    return dot(totals, solveCholesky(ridgedFactor(productsOf(fromRows(scores))), totals));
  });
}

/** Whether each source's past helps to forecast each receiver's variance: [to][from]. All pairs share `significance`. */
export function confirmedPairs(returns: Matrix, significance: number, market?: MarketFit): boolean[][] {
  const { cols } = returns;
  const series = range(cols).map((j) => column(returns, j));
  // P(χ²₂ > s) = exp(−s/2)
  const bar = 2 * Math.log((cols * (cols - 1)) / significance);
  return range(cols).map((to) => testSources(series, to, market).map((statistic) => statistic > bar));
}
