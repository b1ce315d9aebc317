// The tests of single entries take BEKK's form for granted. Where correlations move otherwise, or a common factor drives
// the variances, entries off the diagonal mend that and pass for spillovers. Two models without spillovers check the form,
// and a test of each variance alone does without it.
import { localContext } from '../../core/context.js';
import { solveCholesky } from '../../numerics/cholesky.js';
import { column, fromRows, multiplyVector, type Matrix } from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import { clamp, dot, mean, range, sum } from '../../numerics/vector.js';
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
  return sample.assets.length > 2 && sum(sample.covariance.data) > 1e-6 * sample.assets.length
    ? fitMarket(sample, {})
    : undefined;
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

const factorOf = (rows: Matrix): Matrix => ridgedFactor(multiply(rows, rows, { b: true }));

/** A score test of an asset's variance: xₜ²/hₜ − 1, and ∂ log hₜ by the weights of terms in its recursion. */
interface VarianceTest {
  surprises: Float64Array;
  /** Of its own GARCH, and of the market's shocks and variance. */
  known: Float64Array[];
  /** For each source j, of xⱼ² and xᵢxⱼ. */
  bySource: Float64Array[][];
}

function varianceTestOf(series: Float64Array[], own: Float64Array, market?: MarketFit): VarianceTest {
  const garch = fitGarch(own);
  const variances = variancePath(garch, own).subarray(0, own.length);
  // An asset's own shocks may tell little of its memory, so other terms are given a usual one.
  const slope = (term: Float64Array, memory: number = clamp(garch.beta, 0.8, 0.97)): Float64Array => {
    let carried = mean(term) / (1 - memory);
    return term.map((value, t) => {
      const before = carried;
      carried = value + memory * carried;
      return before / variances[t];
    });
  };
  const termsOf = (source: Float64Array): Float64Array[] => [slope(times(source, source)), slope(times(source, own))];
  const squares = times(own, own);
  const known = [...[own.map(() => 1), squares, variances].map((term) => slope(term, garch.beta)), slope(squares)];
  if (market) {
    const path = variancePath(market.factor.margins.garch[0], market.series);
    known.push(
      ...termsOf(market.series),
      variances.map((variance, t) => path[t] / variance),
    );
  }
  return { surprises: squares.map((square, t) => square / variances[t] - 1), known, bySource: series.map(termsOf) };
}

/** Each source's robust score statistic (Wooldridge 1990): about χ² with two degrees of freedom, without a spillover. */
function testSources({ surprises, known, bySource }: VarianceTest, sources: number[]): number[] {
  const terms = fromRows(known);
  const factor = factorOf(terms);
  const unexplained = (values: Float64Array): Float64Array => {
    const fitted = multiplyVector(terms, solveCholesky(factor, multiplyVector(terms, values)), 'transposed');
    return values.map((value, t) => value - fitted[t]);
  };
  const errors = unexplained(surprises);
  return sources.map((source) => {
    const scores = bySource[source].map((slopes) => times(errors, unexplained(slopes)));
    const totals = Float64Array.from(scores, sum);
    return dot(totals, solveCholesky(factorOf(fromRows(scores)), totals));
  });
}

/**
 * Whether each source's past helps to forecast each receiver's variance: [to][from]. All pairs share `significance`. The
 * strongest source is admitted first, since others can stand in for it.
 */
export function confirmedPairs(returns: Matrix, significance: number, market?: MarketFit): boolean[][] {
  const { cols } = returns;
  const series = range(cols).map((j) => column(returns, j));
  // P(χ²₂ > s) = exp(−s/2)
  const bar = 2 * Math.log((cols * (cols - 1)) / significance);
  return series.map((own, to) => {
    const test = varianceTestOf(series, own, market);
    const confirmed = series.map(() => false);
    for (;;) {
      const open = range(cols).filter((from) => from !== to && !confirmed[from]);
      const statistics = testSources(test, open);
      const strongest = Math.max(...statistics);
      if (!(strongest > bar)) return confirmed;
      const source = open[statistics.indexOf(strongest)];
      confirmed[source] = true;
      test.known.push(...test.bySource[source]);
    }
  });
}
