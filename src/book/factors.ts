// A request's factors as portfolios of the model's series.
import { independentOf, mimickingPortfolios, regressionOn, type Regression } from '../analysis/attribution.js';
import { field, say } from '../core/advice.js';
import { codedError, listNames, warning, type Warning } from '../core/errors.js';
import { locateAssets, unknownAssets } from '../ingest/by-name.js';
import type { Covariance } from '../numerics/covariance.js';
import { column, submatrix, transpose, zeros, type Matrix } from '../numerics/matrix.js';
import { addScaledInPlace, range, sum } from '../numerics/vector.js';
import type { Book } from './book.js';
import type { FactorRequest } from './request.js';

const MOST_FACTORS = 500;
/** The market is added unless the named factors leave less than this share of its variance. */
const MARKET_LEFT = 0.1;
/** A factor with less than this share of its variance to itself has an unsteady exposure. */
const NEARLY_COLLINEAR = 0.02;
const NO_GROUP = '(no group)';

interface Factor {
  name: string;
  weights: Float64Array;
  /** For a group: its share of the assets. The groups' returns, weighted by these, sum to zero. */
  size?: number;
}

export interface FactorModel {
  factors: Factor[];
  regression: Regression;
  /** Those to regress on. The others are combinations of them. */
  kept: number[];
  warnings: Warning[];
}

/** A column for each. */
function sideBySide(vectors: readonly Float64Array[], size: number): Matrix {
  const matrix = zeros(vectors.length, size);
  vectors.forEach((vector, k) => matrix.data.set(vector, k * size));
  return transpose(matrix);
}

/** The exposures that the request gives, over the model's assets. Names that it lacks are passed over. */
function crossSection(
  { groups = [], exposures }: FactorRequest,
  assets: readonly string[],
): { market: Float64Array; dummies: Factor[]; styles: Factor[]; unknown: string[] } {
  const places = new Map(assets.map((name, j) => [name, j]));
  const [market, unknown] = [new Float64Array(assets.length), new Set<string>()];
  const locate = (asset: string): number => {
    const j = places.get(asset) ?? -1;
    if (j < 0) unknown.add(asset);
    else market[j] = 1;
    return j;
  };
  const located = exposures?.assets.map(locate) ?? [];
  const styles = (exposures?.columns ?? []).map(({ name, places: own, values }): Factor => {
    const weights = new Float64Array(assets.length);
    for (let k = 0; k < own.length; k++) if (located[own[k]] >= 0) weights[located[own[k]]] = values[k];
    return { name, weights };
  });
  const groupOf = new Map(groups.map(([asset, name]) => [locate(asset), name]));
  groupOf.delete(-1);
  if (groupOf.size > 0) market.forEach((covered, j) => covered && !groupOf.has(j) && groupOf.set(j, NO_GROUP));
  const members = new Map<string, Float64Array>();
  for (const [j, name] of groupOf) {
    if (!members.has(name)) members.set(name, new Float64Array(assets.length));
    members.get(name)?.fill(1, j, j + 1);
  }
  const dummies = Array.from(members, ([name, weights]) => ({ name, weights, size: sum(weights) / groupOf.size }));
  return { market, dummies, styles, unknown: [...unknown] };
}

/** The portfolios of a cross-section. One that depends on earlier ones has none. */
function portfoliosOf(factors: readonly Factor[], size: number): Factor[] {
  if (factors.length === 0) return [];
  const { portfolios, kept } = mimickingPortfolios(
    sideBySide(
      factors.map(({ weights }) => weights),
      size,
    ),
  );
  return factors.map((factor, k) => ({
    ...factor,
    weights: kept.includes(k) ? column(portfolios, kept.indexOf(k)) : new Float64Array(size),
  }));
}

/** The market is the mean of the groups by their sizes, and each group's return is its lead on that. */
function aroundMarket(groups: readonly Factor[], name: string): Factor[] {
  const market = new Float64Array(groups[0].weights.length);
  for (const { weights, size = 0 } of groups) addScaledInPlace(market, size, weights);
  const lead = (weights: Float64Array): Float64Array => {
    const own = weights.slice();
    addScaledInPlace(own, -1, market);
    return own;
  };
  return [{ name, weights: market }, ...groups.map((group) => ({ ...group, weights: lead(group.weights) }))];
}

function explainsMarket(factors: readonly Factor[], market: Float64Array, sigma: Covariance): boolean {
  if (factors.length === 0) return false;
  const { covariance } = regressionOn(
    sideBySide([...factors.map(({ weights }) => weights), market], sigma.size),
    sigma,
  );
  return independentOf(covariance).own[factors.length] < MARKET_LEFT;
}

/** Series first, then the market, the groups and the exposures. */
function gatherFactors(
  series: Factor[],
  { market, dummies, styles }: ReturnType<typeof crossSection>,
  sigma: Covariance,
): Factor[] {
  const { size } = sigma;
  const taken = [...series, ...dummies, ...styles].some(({ name }) => name === 'market');
  const name = taken ? 'equal-weight market' : 'market';
  if (dummies.length > 0) {
    const portfolios = portfoliosOf([...dummies, ...styles], size);
    const around = aroundMarket(portfolios.slice(0, dummies.length), name);
    return [
      ...series,
      ...around.slice(Number(explainsMarket(series, market, sigma))),
      ...portfolios.slice(dummies.length),
    ];
  }
  const alone = [...series, ...portfoliosOf(styles, size)];
  if (styles.length === 0 || explainsMarket(alone, market, sigma)) return alone;
  return [...series, ...portfoliosOf([{ name, weights: market }, ...styles], size)];
}

export function readFactors(
  request: FactorRequest,
  { quotes: { assets }, held }: Book,
  sigma: Covariance,
): FactorModel {
  const names = request.series ?? [];
  const groups = new Set(request.groups?.map(([, name]) => name));
  if (names.length + groups.size + (request.exposures?.columns.length ?? 0) > MOST_FACTORS)
    throw codedError('too-costly', say`${field('factors')} may name up to ${MOST_FACTORS} factors.`);
  const section = crossSection(request, assets);
  const { market, unknown } = section;
  if (unknown.length > 0 && !market.includes(1)) throw unknownAssets(unknown, assets);
  const own = locateAssets(names, assets);
  const series = own.map((j, k) => ({ name: names[k], weights: market.map((_, i) => Number(i === j)) }));
  const factors = gatherFactors(series, section, sigma);
  const regression = regressionOn(
    sideBySide(
      factors.map(({ weights }) => weights),
      assets.length,
    ),
    sigma,
  );

  // The last group follows from the others by design.
  const last = factors.findLastIndex(({ size }) => size !== undefined);
  const free = range(factors.length).filter((k) => k !== last);
  const { kept, own: shares } = independentOf(submatrix(regression.covariance, free, free));
  if (kept.length === 0 && last < 0)
    throw codedError('invalid-request', say`All the exposures in ${field('factors')} are zero.`);
  const among = (test: (k: number) => boolean): string[] => free.filter((_, k) => test(k)).map((j) => factors[j].name);
  const dropped = among((k) => !kept.includes(k));
  const unsteady = among((k) => kept.includes(k) && shares[k] < NEARLY_COLLINEAR);
  const bare = market.includes(1) ? held.filter((j) => market[j] === 0 && !own.includes(j)).map((j) => assets[j]) : [];
  const warnings = [
    dropped.length > 0 &&
      warning(
        'collinear-factors',
        `${listNames(dropped)} follow exactly from the factors before them, which were given their risk.`,
      ),
    unsteady.length > 0 &&
      warning(
        'collinear-factors',
        `${listNames(unsteady)} nearly follow from the factors before them. How their risk is shared is unsteady, though its sum is not.`,
      ),
    bare.length > 0 &&
      warning(
        'no-exposures',
        `${bare.length} of the assets held have no group or exposure: ${listNames(bare)}. Their risk goes to the factors that they move with, and the rest to the specific part.`,
        bare,
      ),
    unknown.length > 0 &&
      warning(
        'ignored-option',
        say`${field('factors')} names ${unknown.length} that the model lacks, which were passed over: ${listNames(unknown)}.`,
        unknown,
      ),
  ].filter((found) => found !== false);
  return { factors, regression, kept: kept.map((k) => free[k]), warnings };
}
