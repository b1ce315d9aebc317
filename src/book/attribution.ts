// A book's volatility, and its tracking error, by factor.
import type { Warning } from '../core/errors.js';
import type { Covariance } from '../numerics/covariance.js';
import { multiplyVector } from '../numerics/matrix.js';
import { dot, sum } from '../numerics/vector.js';
import type { Attribution } from './answer.js';
import type { Book } from './book.js';
import { looksLikeRate } from './currencies.js';
import { readFactors, type FactorModel } from './factors.js';
import type { Question } from './question.js';
import type { FactorRequest } from './request.js';

/** A factor's part of w′Σw. */
interface Part {
  name: string;
  exposure: number | null;
  variance: number;
}

function namedParts({ factors, regression, kept }: FactorModel, exposures: Float64Array): Part[] {
  const { betas, covariances } = regression.fit(exposures, kept);
  // The groups' exposures are fixed only up to a multiple of their sizes. They are made to sum to zero, as active weights do.
  const excess = sum(betas.filter((_, k) => factors[k].size !== undefined));
  return factors.map(({ name, size = 0 }, k) => {
    const exposure = betas[k] - excess * size;
    return { name, exposure, variance: exposure * covariances[k] };
  });
}

/** The market is the equal-weight portfolio of the model's prices, without exchange rates if there are others. */
function ownParts({ quotes: { assets, types } }: Book, sigma: Covariance, exposures: Float64Array): Part[] {
  const prices = types.map((type) => type !== 'difference');
  const members = [prices.map((price, j) => price && !looksLikeRate(assets[j])), prices].find((some) =>
    some.includes(true),
  );
  const marks = Float64Array.from(assets, (_, j) => Number(members?.[j] ?? true));
  const count = sum(marks);
  const market = marks.map((mark) => mark / count);
  const covariance = dot(exposures, sigma.multiply(market));
  const beta = covariance / sigma.varianceOf(market);
  const parts: Part[] = [{ name: 'market', exposure: beta, variance: beta * covariance }];
  if (!sigma.factors) return parts;
  const rest = exposures.map((exposure, j) => exposure - beta * market[j]);
  const { loadings } = sigma.factors;
  const moves = multiplyVector(loadings, rest, 'transposed');
  // A factor that few assets load on is one asset's own risk, which a fund that tracks it shares.
  const loaded = new Int32Array(loadings.cols);
  for (let i = 0; i < loadings.rows; i++)
    for (let k = 0; k < loadings.cols; k++) loaded[k] += Number(loadings.data[i * loadings.cols + k] !== 0);
  const variance = sum(moves.map((move, k) => (2 * loaded[k] > loadings.rows ? move * move : 0)));
  return [...parts, { name: 'other common', exposure: null, variance }];
}

/** Gives a function that splits a `total` by the shares that the factors have of some exposures' variance. */
export function attributor(
  request: FactorRequest,
  { book, market }: Question,
): { attribute(exposures: Float64Array, total: number): Attribution; warnings: Warning[] } {
  const { sigma } = market.forecast;
  const named = [request.series, request.groups, request.exposures?.columns].some((given) => given?.length);
  const model = named ? readFactors(request, book, sigma) : undefined;
  return {
    warnings: model?.warnings ?? [],
    attribute(exposures, total) {
      const whole = sigma.varianceOf(exposures);
      const parts = model ? namedParts(model, exposures) : ownParts(book, sigma, exposures);
      const factors = parts.map(({ name, exposure, variance }) => {
        const share = variance / whole || 0;
        return { name, exposure, contribution: share * total, share };
      });
      const specificShare = 1 - sum(factors.map(({ share }) => share));
      return { factors, specific: specificShare * total, specificShare };
    },
  };
}
