// Seeded portfolio programs, each built around weights that meet its limits. Recorded optima depend on every draw here.
import { activeVariance, distance, makeProgram, type Limit, type Program } from '../src/analysis/portfolio/program.js';
import { DenseCovariance, FactorCovariance, type Covariance } from '../src/numerics/covariance.js';
import { buildMatrix } from '../src/numerics/matrix.js';
import { Random } from '../src/numerics/random.js';
import { dot, maxAbs, quantile, range, sum } from '../src/numerics/vector.js';

export const PROGRAM_KINDS = [
  'plain',
  'degenerate',
  'redundant',
  'tight',
  'badly-scaled',
  'linear',
  'volatility-limit',
] as const;
export type ProgramKind = (typeof PROGRAM_KINDS)[number];

export type LimitedProgram = Program & { maxVolatility?: number };

/** The usual size of the objective, by which a difference between two minima is judged. */
export function scaleOf({ sigma, riskAversion, means, costs }: Program): number {
  return maxAbs(means) + maxAbs(costs) + (riskAversion * quantile(sigma.variances(), 0.5)) / sigma.size;
}

function randomCovariance(size: number, kind: ProgramKind, random: Random): Covariance {
  const wild = kind === 'badly-scaled';
  const scales = random.normals(size).map((z) => 0.01 * Math.exp((wild ? 2 : 0.4) * z));
  const loadings = buildMatrix(
    size,
    1 + random.integer(5),
    (i, k) => scales[i] * (Number(k === 0) + random.normal() / 2),
  );
  const specific = scales.map(
    (scale) => scale ** 2 * (wild ? 10 ** (-5 * random.uniform() ** 2) : 0.3 + random.uniform()),
  );
  const factors = new FactorCovariance({ loadings, specific });
  return random.integer(2) ? factors : new DenseCovariance(factors.dense());
}

export function randomProgram(kind: ProgramKind, seed: number, size: number = 3 + (seed % 38)): LimitedProgram {
  const random = Random.fromSeed(seed).split(kind);
  const chance = (probability: number): boolean => random.uniform() < probability;
  const vector = (entry: (i: number) => number): Float64Array => Float64Array.from(range(size), entry);
  const shares = (): Float64Array => {
    const drawn = vector((i) => (i > 0 && chance(0.3) ? 0 : kind === 'degenerate' ? 1 : Math.exp(random.normal())));
    return drawn.map((value) => value / sum(drawn));
  };
  const sigma = randomCovariance(size, kind, random);
  const longOnly = chance(0.6);
  const [current, benchmark, other] = [shares(), shares(), shares()];
  const planted = longOnly ? current.map((w, i) => 0.7 * w + 0.3 * other[i]) : current.map((w, i) => w - other[i]);
  const exact = kind === 'tight' ? 0.8 : kind === 'degenerate' ? 0.4 : 0.05;
  const room = (most: number): number => (chance(exact) ? (chance(0.7) ? 0 : 1e-7 * most) : most * random.uniform());
  const around = (of: Float64Array, most: number): Limit => {
    const unit = kind === 'badly-scaled' ? 10 ** (4 * random.normal()) : 1;
    const [min, max] = [-1, 1].map((side) =>
      chance(0.2) ? side * Infinity : unit * (dot(of, planted) + side * room(most)),
    );
    return { of: of.map((value) => unit * value), min, max };
  };

  const groups = 1 + random.integer(Math.min(size, 8));
  const limits = range(groups).map((g) =>
    around(
      vector((i) => Number(i % groups === g)),
      0.05,
    ),
  );
  if (chance(0.9)) limits.push({ of: vector(() => 1), min: sum(planted), max: sum(planted) });
  for (let k = random.integer(3); k > 0; k--) limits.push(around(random.normals(size), 0.1));
  if (kind === 'redundant')
    for (const { of } of limits.slice()) {
      const [own, first] = [of, limits[0].of] as Float64Array[];
      for (const copy of [own, own.map((value, i) => 3 * value - first[i])])
        limits.push({ of: copy, min: dot(copy, planted) - Number(chance(0.5)), max: dot(copy, planted) });
    }
  if (chance(0.5) || kind === 'linear')
    limits.push({ of: 'gross', min: -Infinity, max: distance(planted) + room(0.5) });
  if (chance(0.6)) limits.push({ of: 'turnover', min: -Infinity, max: distance(planted, current) + room(0.3) });

  const linear = kind === 'linear' || kind === 'volatility-limit';
  const gains = linear || chance(0.6);
  const rounded = kind === 'degenerate' || (kind === 'linear' && chance(0.5));
  const capped = chance(0.7);
  const program = makeProgram(sigma, {
    riskAversion: linear ? 0 : 10 ** (kind === 'badly-scaled' ? 2 * random.normal() : 2 * random.uniform()),
    benchmark: chance(0.6) ? benchmark : undefined,
    means: gains ? random.normals(size).map((z) => 5e-4 * (rounded ? Math.round(z) : z)) : undefined,
    current,
    costs: chance(0.5) ? vector(() => (rounded ? 5e-4 : 5e-4 * random.uniform() ** 2)) : undefined,
    lower: planted.map((weight) => (longOnly ? 0 : capped ? weight - room(3 / size) : -Infinity)),
    upper: planted.map((weight) => (capped ? weight + room(3 / size) : Infinity)),
    limits,
  });
  if (kind !== 'volatility-limit') return program;
  return {
    ...program,
    maxVolatility: Math.sqrt(activeVariance(program, planted)) * (1 + random.uniform() ** 2) + 1e-5,
  };
}
