// `auto` once more, in plain loops, as a reference for the fast filter. It takes complete rows without events or ties,
// and every tuning constant from the settings. ml-matrix inverts and diagonalises.
import { EigenvalueDecomposition, Matrix, CholeskyDecomposition, inverse } from 'ml-matrix';
import type { SETTINGS } from '../../src/estimators/ensemble/settings.js';

type Vector = number[];
type Rows = number[][];

function fill<Value>(count: number, entry: (k: number) => Value): Value[] {
  const values = [];
  for (let k = 0; k < count; k++) values.push(entry(k));
  return values;
}
function total(count: number, term: (k: number) => number): number {
  let sum = 0;
  for (let k = 0; k < count; k++) sum += term(k);
  return sum;
}
const square = (size: number, entry: (i: number, j: number) => number) =>
  fill(size, (i) => fill(size, (j) => entry(i, j)));
const dot = (x: Vector, y: Vector) => total(x.length, (k) => x[k] * y[k]);
const times = (rows: Rows, x: Vector) => rows.map((row) => dot(row, x));
const symmetric = (rows: Rows) => square(rows.length, (i, j) => (rows[i][j] + rows[j][i]) / 2);
const invert = (rows: Rows) => symmetric(inverse(new Matrix(rows)).to2DArray());
const clamp = (x: number, low: number, high: number) => Math.min(Math.max(x, low), high);
const clip = (x: number, bound: number) => clamp(x, -bound, bound);
const decay = (halfLife: number) => 0.5 ** (1 / halfLife);

/** An exponentially weighted mean whose first values fade faster. */
function average(halfLife: number) {
  return {
    mean: 0,
    mass: 0,
    take(value: number) {
      this.mass = Math.min(decay(halfLife) * this.mass, Math.max(this.mass - 0.5, this.mass / 2)) + 1;
      this.mean += (value - this.mean) / this.mass;
    },
  };
}

export function plainFilter(n: number, settings: typeof SETTINGS) {
  let t = 0;

  /** Variances are drawn towards the assets' typical one for 120 rows. */
  function borrow(variances: Vector): Vector {
    if (t >= 120) return variances;
    const typical = t === 0 ? 1 : (total(n, (i) => Math.sqrt(variances[i])) / n) ** 2;
    const share = (settings.young.variance / (settings.young.variance + t)) * (1 - t / 120);
    return variances.map((variance) => {
      const own = t > 12 ? variance + 1e-12 * typical : Math.max(variance, typical * 0.1 ** t);
      return (1 + share ** 2) * own ** (1 - share) * typical ** share;
    });
  }

  /** A variance's factor 1 + slope × tilt, regressed on the moving mean of its standardised returns. */
  function leverage() {
    const { halfLife, memory, prior } = settings.leverage;
    let [tilt, products, squares] = [0, 0, 0];
    return {
      factor: () => clamp(1 + (products / (squares + prior)) * tilt, 0.6, 2),
      take(value: number) {
        const z = clip(value, 3.5);
        products = decay(memory) * products + tilt * (z * z - 1);
        squares = decay(memory) * squares + tilt * tilt;
        tilt += (1 - decay(halfLife)) * (z - tilt);
      },
    };
  }

  // Each asset's variance.
  const { halfLives, firstWeights, step, pooling } = settings.volatility;
  const assets = fill(n, () => ({ means: halfLives.map(average), mix: [...firstWeights], leverage: leverage() }));
  const mixOf = ({ means, mix }) => total(3, (k) => mix[k] * means[k].mean);
  const variances = () => ({
    best: borrow(assets.map((asset) => mixOf(asset) * asset.leverage.factor())),
    month: borrow(assets.map(({ means }) => means[1].mean)),
    year: borrow(assets.map(({ means }) => means[2].mean)),
  });
  function learnVariances(x: Vector) {
    const pooled = fill(3, (k) => (total(n, (i) => assets[i].mix[k]) + firstWeights[k]) / (n + 1));
    assets.forEach((asset, i) => {
      const [latest, variance] = [x[i] ** 2 + 1e-12, mixOf(asset)];
      if (asset.means[2].mass > 10) {
        const moved = asset.mix.map((weight, k) => {
          const gain = clip(step * (Math.min(latest / variance, 12) - 1) * (asset.means[k].mean / variance - 1), 0.3);
          return Math.max((weight + pooling * (pooled[k] - weight)) * (1 + gain), k === 2 ? 0.1 : 0.01);
        });
        asset.mix = moved.map((weight) => weight / total(3, (k) => moved[k]));
        asset.leverage.take(x[i] / Math.sqrt(variance));
      }
      for (const mean of asset.means) mean.take(latest);
    });
  }

  /** Specific variances: six predictors, whose shared weights are a gamma regression's. */
  function specific() {
    const { halfLives, firstWeights, priorErrors, memory, clips } = settings.specific;
    const [means, past] = [fill(n, () => halfLives.map(average)), fill(n, (): Vector => [])];
    const [weights, moments] = [[...firstWeights], square(7, () => 0)];
    const season = (i: number, near: number, far: number) =>
      total(far - near + 1, (k) => past[i][t - near - k] ?? 1) / (far - near + 1);
    const predictors = (i: number) => {
      const [fast, medium, slow] = means[i].map(({ mean }) => 2 * mean ** 2);
      return [fast, medium, slow, means[i][3].mean, slow * season(i, 61, 65), slow * season(i, 250, 253)];
    };
    return {
      variances: () => borrow(fill(n, (i) => dot(weights, predictors(i)))),
      take(errors: Vector, stated: Vector, shortRun: number) {
        if (t >= 10) {
          const terms = fill(n, (i) => [
            ...predictors(i).map((p) => p / stated[i]),
            Math.min(errors[i] ** 2 / stated[i] / shortRun, clips[1] ** 2),
          ]);
          for (let a = 0; a < 7; a++)
            for (let b = 0; b < 7; b++)
              moments[a][b] = decay(memory) * moments[a][b] + total(n, (i) => terms[i][a] * terms[i][b]);
          for (let sweep = 0; sweep < 4; sweep++)
            for (let a = 0; a < 6; a++) {
              const slope = moments[6][a] - dot(weights, moments[a]) + priorErrors * (firstWeights[a] - weights[a]);
              weights[a] = Math.max(a === 3 ? 0.1 : 0, weights[a] + slope / (moments[a][a] + priorErrors));
            }
        }
        means.forEach((own, i) => {
          const [size, bounded] = clips.map((bound) =>
            Math.min(Math.abs(errors[i]), own[2].mass > 2 ? bound * Math.sqrt(stated[i]) : Infinity),
          );
          // A surprise is remembered in sixteenths.
          past[i][t] =
            own[2].mass > 10 ? (Math.round(Math.min((16 * size) / (Math.SQRT2 * own[2].mean), 126)) / 16) ** 2 : 1;
          own.forEach((mean, k) => mean.take(k < 3 ? size : bounded ** 2));
        });
      },
    };
  }

  // Two sets of loadings, by online EM.
  const sets = settings.factors.sets.map((set) => ({
    ...set,
    products: fill(n, () => [0]),
    rows: 0,
    moments: [[5]],
    mass: 5,
    peers: [0.5],
    multipliers: [0.5],
  }));
  const [ofFactors, ofBlend] = [specific(), specific()];
  function factorModel() {
    const { best, year } = variances();
    const d = ofFactors.variances().map((variance, i) => variance + 1e-5 * best[i]);
    const units = sets.map(({ reactive }) => fill(n, (i) => Math.sqrt(reactive * best[i] + (1 - reactive) * year[i])));
    const L = fill(n, (i) =>
      sets.flatMap(({ products, rows, peers, multipliers, priorRows }, s) => {
        const prior = priorRows * Math.min(d[i] / best[i], 1);
        return peers.map(
          (peer, k) => ((units[s][i] * (products[i][k] + prior * peer)) / (rows + prior)) * Math.sqrt(multipliers[k]),
        );
      }),
    );
    return { L, d, units };
  }
  /** The factors' covariance and mean given a row: M⁻¹ and M⁻¹L′D⁻¹x, for M = I + L′D⁻¹L. */
  function regress(L: Rows, d: Vector, x: Vector) {
    const spread = invert(square(L[0].length, (a, b) => Number(a === b) + total(n, (i) => (L[i][a] * L[i][b]) / d[i])));
    return {
      spread,
      scores: times(
        spread,
        fill(L[0].length, (a) => total(n, (i) => (L[i][a] * x[i]) / d[i])),
      ),
    };
  }
  /** Makes a set's factors uncorrelated with unit variance, in the order of what they explain. */
  function rotate(set: (typeof sets)[number], weights: Vector) {
    const whitening = inverse(
      new CholeskyDecomposition(new Matrix(set.moments).div(set.mass)).lowerTriangularMatrix,
    ).transpose();
    const weighted = new Matrix(set.products).mulColumnVector(weights).mmul(whitening);
    const { eigenvectorMatrix } = new EigenvalueDecomposition(weighted.transpose().mmul(weighted), {
      assumeSymmetric: true,
    });
    const rotation = whitening.mmul(eigenvectorMatrix.flipRows());
    const peers = set.peers.map((peer, k) => (total(n, (i) => set.products[i][k]) + 100 * peer) / (n * set.rows + 100));
    set.peers = times(rotation.transpose().to2DArray(), peers);
    set.products = new Matrix(set.products).mmul(rotation).to2DArray();
  }
  function learnFactors(
    { L, d, units }: ReturnType<typeof factorModel>,
    raw: Vector,
    clipped: Vector,
    tamed: Vector,
    shortRun: number,
  ) {
    if (t === 0) return ofFactors.take(raw, d, shortRun);
    const { spread, scores } = regress(L, d, tamed);
    const [fitted, calm] = [times(L, scores), 1 / Math.sqrt(shortRun)];
    const errors = fill(n, (i) => clip(calm * (clipped[i] - fitted[i]), settings.factors.clip * Math.sqrt(d[i])));
    const robust = fill(n, (i) => calm * fitted[i] + errors[i]);
    sets.forEach((set, s) => {
      const [first, kept] = [s * sets[0].multipliers.length, decay(set.halfLife)];
      const own = regress(
        L.map((row) => set.multipliers.map((multiplier, k) => row[first + k] / Math.sqrt(multiplier))),
        d,
        robust,
      );
      set.products = set.products.map((row, i) =>
        row.map((value, k) => kept * value + (robust[i] / units[s][i]) * own.scores[k]),
      );
      set.moments = square(
        own.scores.length,
        (a, b) => kept * set.moments[a][b] + own.scores[a] * own.scores[b] + own.spread[a][b],
      );
      [set.rows, set.mass] = [kept * set.rows + 1, kept * set.mass + 1];
      if (t < 5) return;
      set.multipliers = set.multipliers.map((multiplier, k) => {
        const expected = 1 - spread[first + k][first + k];
        const excess = Math.min((calm * scores[first + k]) ** 2, 12 * expected) - expected;
        return clamp(
          multiplier * Math.exp((Math.max(settings.factors.multiplierStep, 1 / (t + 20)) * excess) / (expected + 0.1)),
          0.01,
          4,
        );
      });
    });
    const market = sets[0].multipliers[0] + sets[1].multipliers[0];
    sets.forEach((set, s) => {
      set.multipliers[0] /= market;
      const growing = set.peers.length < Math.min(set.most, Math.floor(n / 2));
      if (!growing && t % 8 !== 0) return;
      rotate(
        set,
        fill(n, (i) => units[s][i] / Math.sqrt(d[i] + 0.05 * units[s][i] ** 2)),
      );
      if (growing) {
        set.products.forEach((row, i) => row.push(errors[i] / units[s][i]));
        set.peers.push(0);
        set.multipliers.push(0.5);
      }
      set.moments = square(set.peers.length, (a, b) => (a === b ? set.mass : 0));
    });
    const residuals = fill(
      n,
      (i) => (raw[i] - fitted[i]) / Math.sqrt(Math.max(1 - dot(L[i], times(spread, L[i])) / d[i], 1e-6)),
    );
    ofFactors.take(residuals, d, shortRun);
  }

  // The members of the blend, and their weights.
  const pairs = settings.pairs.sets.map((set) => ({
    ...set,
    mass: 0.01,
    products: square(n, (i, j) => Number(i === j)),
  }));
  let [weights, spread] = [fill(pairs.length + 2, () => 1 / (pairs.length + 2)), 0];
  function members({ L, d }: ReturnType<typeof factorModel>): Rows[] {
    const [own, diagonal] = [variances(), ofBlend.variances()];
    const moving = pairs.map(({ products, variances: name }) => {
      const scales = fill(n, (i) => (name ? Math.sqrt(own[name][i] / products[i][i]) : 1));
      return square(n, (i, j) => scales[i] * products[i][j] * scales[j]);
    });
    return [
      ...moving,
      square(n, (i, j) => dot(L[i], L[j]) + (i === j ? d[i] : 0)),
      square(n, (i, j) => (i === j ? diagonal[i] + 1e-8 * own.best[i] : 0)),
    ];
  }
  /** Exponentiated gradient, up −log|B| − (n + 1)log(1 + x′B⁻¹x). */
  function learnWeights(all: Rows[], P: Rows, x: Vector) {
    const [y, normalised] = [
      times(P, x),
      (values: Vector) => values.map((value) => value / total(values.length, (k) => values[k])),
    ];
    const slopes = all.map((C) => ((n + 1) * dot(y, times(C, y))) / (1 + dot(x, y)) - total(n, (i) => dot(P[i], C[i])));
    const gains = slopes.map((slope) => slope - dot(weights, slopes));
    spread += Math.max(0.02, 1 / (t - 1)) * (total(gains.length, (k) => weights[k] * gains[k] ** 2) - spread);
    const length = Math.max(settings.weights.step, 0.5 / Math.sqrt(t + 3)) / Math.sqrt(spread + 1e-6);
    const moved = normalised(weights.map((weight, k) => weight * Math.exp(clip(length * gains[k], 0.5))));
    weights = normalised(moved.map((weight) => Math.max(weight, settings.weights.floor)));
  }

  /** A level times a GARCH(1,1) of the surprises, raised to a learned power. */
  function multiplier({ persistence, leastLevel }: typeof settings.multipliers.market) {
    const { memory, powerMemory } = settings.multipliers;
    let [level, swing, power, information] = [1, 1, 1, 0];
    return {
      level: () => level,
      shortRun: () => swing ** power,
      value: () => Math.max(level, leastLevel) * swing ** power,
      take(surprise: number, alpha: number) {
        const relative = Math.min(surprise / level, 16);
        if (powerMemory) {
          information = decay(powerMemory) * information + Math.log(swing) ** 2;
          power = clamp(power + (Math.log(swing) * (relative / swing ** power - 1)) / (information + 4), -1, 1.5);
        }
        swing = 1 - persistence + alpha * relative + (persistence - alpha) * swing;
        level += Math.max(1 - decay(memory), 2 / (t + 38)) * (Math.min(surprise, 16) - level);
      },
    };
  }
  const [m, r, marketLeverage] = [
    multiplier(settings.multipliers.market),
    multiplier(settings.multipliers.residual),
    leverage(),
  ];
  let direction = fill(n, () => 1);
  /** Of the minimum-variance portfolio's errors. */
  const errors = { product: 0, square: 1, level: 1, diversification: 0 };

  /** Σ = r(B − bb′) + m(b + s·v)(b + s·v)′ + c·vv′ */
  function assemble() {
    const factors = factorModel();
    const all = members(factors);
    const B = square(n, (i, j) => total(all.length, (k) => weights[k] * all[k][i][j]) * (i === j ? 1 + 1e-8 : 1));
    const p = fill(n, (i) => direction[i] / Math.sqrt(B[i][i]));
    const b = times(B, p).map((value) => value / Math.sqrt(dot(p, times(B, p))));
    const share = total(n, (i) => p[i]) / dot(p, b);
    const v = b.map((value) => 1 - share * value);
    const left = total(n, (i) => v[i] ** 2 / B[i][i]);
    const uncorrelated = left > 1e-10 * total(n, (i) => 1 / B[i][i]) ? 1 / left : 0;
    const unit = Math.sqrt(errors.diversification * uncorrelated);
    const s = clip((unit * errors.product) / errors.square, 1 / Math.abs(share));
    const c = Math.min(unit ** 2 * r.value() * Math.max(errors.level - 1, 0), 1 / share ** 2);
    const market = m.value() * marketLeverage.factor();
    const covariance = square(
      n,
      (i, j) => r.value() * (B[i][j] - b[i] * b[j]) + market * (b[i] + s * v[i]) * (b[j] + s * v[j]) + c * v[i] * v[j],
    );
    return { factors, all, B, b, v, uncorrelated, covariance };
  }
  function calibrate({ B, b, v, uncorrelated }: ReturnType<typeof assemble>, P: Rows, x: Vector) {
    // Under B⁻¹, b has length one and v is at right angles to it.
    const least = 1 / dot(v, times(P, v));
    const [market, value] = [dot(b, times(P, x)), dot(v, times(P, x)) * Math.sqrt(least)];
    const weight = Math.max(1 - decay(settings.optimised.memory), 3.5 / (t + 28));
    const error = value - (market * errors.product) / errors.square;
    const damping = Math.min(1, 9 / market ** 2);
    errors.level += weight * (Math.min(error ** 2 / r.value(), 16 * Math.max(errors.level, 1)) - errors.level);
    errors.product += weight * (damping * market * value - errors.product);
    errors.square += weight * (damping * market ** 2 - errors.square);
    const before = errors.diversification || Math.min(least / uncorrelated, 100);
    errors.diversification = before * (0.7 + 0.3 * clamp(least / uncorrelated / before, 0.25, 4));
    marketLeverage.take(market / Math.sqrt(m.level() * m.shortRun()));
    m.take(market ** 2, settings.multipliers.market.alpha);
    r.take((dot(x, times(P, x)) - market ** 2) / (n - 1), (settings.multipliers.residual.alpha * (n - 1)) / (n + 7));
    direction = fill(n, (i) => b[i] / Math.sqrt(B[i][i]));
  }

  /** The row, with its largest error cut down to size if it stands out from the others. */
  function cutSpike(P: Rows, x: Vector): Vector {
    const y = times(P, x);
    const squares = fill(n, (i) => y[i] ** 2 / P[i][i]);
    const i = squares.indexOf(Math.max(...squares));
    const { least, times: ratio } = settings.outliers.spike;
    const most = Math.max(r.value() * least ** 2, (ratio ** 2 * (dot(x, y) - squares[i])) / (n - 1));
    return x.with(i, x[i] - (y[i] / P[i][i]) * Math.max(0, 1 - most / squares[i]));
  }

  function update(x: Vector): void {
    const now = assemble();
    const [P, shortRun] = [invert(now.B), r.shortRun()];
    const bound = (row: Vector) => row.map((value, i) => clip(value, settings.outliers.clip * Math.sqrt(now.B[i][i])));
    const [clipped, tamed] = t < 3 ? [x, x] : [bound(x), bound(cutSpike(P, x))];
    if (t >= 3) calibrate(now, P, tamed);
    learnFactors(now.factors, x, clipped, tamed, shortRun);
    if (t >= 2) learnWeights(now.all, P, tamed);
    // (B⁻¹x)ᵢ/(B⁻¹)ᵢᵢ is the error in predicting asset i from the others.
    const unexplained = times(P, tamed).map((value, i) => value / P[i][i] + x[i] - tamed[i]);
    ofBlend.take(
      t > 0 ? unexplained : x,
      now.all.at(-1)!.map((row, i) => row[i]),
      shortRun,
    );
    learnVariances(clipped);
    t++;
    const own = variances();
    for (const set of pairs) {
      const z = clipped.map((value, i) =>
        set.variances ? clip(value / Math.sqrt(own[set.variances][i]), settings.pairs.clip) : value,
      );
      set.mass = decay(set.halfLife) * set.mass + 1;
      set.products = square(
        n,
        (i, j) => set.products[i][j] + (z[i] * z[j] + (i === j ? 1e-12 : 0) - set.products[i][j]) / set.mass,
      );
    }
  }

  return { update, forecast: () => assemble().covariance };
}
