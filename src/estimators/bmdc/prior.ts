// The particles before the first row.
import { cholesky } from '../../numerics/cholesky.js';
import { buildMatrix, rowView, zeros, type Matrix } from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import { Random } from '../../numerics/random.js';
import { clamp, dot } from '../../numerics/vector.js';
import { kernels } from '../../numerics/workspace.js';
import {
  DRIFT_SIZES,
  LARGEST_DRIFT,
  layoutOf,
  packedAt,
  TAIL_RANGE,
  writeTail,
  type Cloud,
  type Prior,
  type Tempering,
} from './cloud.js';

/** Of a² and of the rate of mean reversion 1 − a² − b², both log-normal: the median, the deviation that the assets share, and a cap. */
const ARCH_WEIGHT = { median: 0.05, shared: 0.6, largest: 0.49 };
const REVERSION = { median: 0.035, shared: 0.75, largest: 0.5 };
/** Volatility clusters, so the opening rows can miss the long-run level by far more than their number suggests. */
const LEVEL = { shared: 0.2, own: 0.15 };

export const openingRows = (assets: number): number => Math.max(50, 2 * assets);

/** Each resampling adds Monte Carlo error to the particles' mean, and takes a little from their spread. */
const INFLATION = { least: 0.005, most: 0.02 };

/** The entries of a, b and C. */
const parameterCount = (assets: number): number => 2 * assets + (assets * (assets + 1)) / 2;

/** With fewer particles, the loss of spread is more than inflation may make up. */
export const particlesNeeded = (assets: number): number =>
  Math.ceil(parameterCount(assets) / (INFLATION.most - INFLATION.least));

/**
 * Copies that stay alike pass one resampling's error on to the next, so the states move further than the drift sizes.
 * The loss of spread grows as the parameters for each particle, as in an ensemble Kalman filter, and has the same remedy.
 */
export function temperingFor(assets: number, particles: number, shrinkage: number): Tempering {
  const inflation = 1 + Math.min(INFLATION.most, INFLATION.least + parameterCount(assets) / particles);
  return { ownNews: 1, ownReversion: 0.8, stateShrinkage: shrinkage ** 4, inflation, jumpRate: 2e-4 };
}

/** Larger steps scramble a and b within days. Then no particle with small steps has good ones, and the cloud cannot return. */
export const driftCapFor = (drift: number): number => clamp(6 * drift, 0.03, LARGEST_DRIFT);

/** The median size after a jump, and the deviation of its logarithm. */
const JUMP = { median: 0.01, spread: 0.6 };

/**
 * Makes a few drift sizes jump, in place. Resampling soon loses the far tail of their prior, and without jumps no
 * evidence could bring it back.
 */
export function jumpDriftSizes(
  { particles: count, drift, jumpRate }: Prior,
  particles: Float64Array,
  driftScores: Float64Array,
  random: Random,
): void {
  if (drift === 0 || jumpRate === 0) return;
  const width = particles.length / count;
  // The gaps between jumps are geometric.
  const gap = (): number => Math.floor(-Math.log(random.uniform()) / jumpRate);
  for (let k = gap(); k < driftScores.length; k += 1 + gap()) {
    const size = JUMP.median * Math.exp(JUMP.spread * random.normal());
    driftScores[k] = kernels.bmdcDriftScore(size, drift);
    particles[Math.floor(k / DRIFT_SIZES) * width + (k % DRIFT_SIZES)] = size;
  }
}

/** Standard normal, with a correlation of ½ within a particle. */
function drawDriftScores(count: number, random: Random): Float64Array {
  const shared = random.normals(count);
  return random
    .normals(DRIFT_SIZES * count)
    .map((own, k) => Math.SQRT1_2 * (own + shared[Math.floor(k / DRIFT_SIZES)]));
}

/** Each asset's a² and a² + b², and the factor of the long-run covariance. */
interface Start {
  archWeights: number[];
  persistences: number[];
  factor: Matrix;
}

/** All assets alike: persistence is uniform on 0.9–0.995, and a² on 0.01–0.1. */
function drawCommonStart(factor: Matrix, random: Random): Start {
  const persistence = 0.9 + 0.095 * random.uniform();
  const archWeight = 0.01 + 0.09 * random.uniform();
  const each = (value: number): number[] => new Array<number>(factor.cols).fill(value);
  return { archWeights: each(archWeight), persistences: each(persistence), factor };
}

/** The assets differ, and the long-run correlations carry the sampling error of the opening rows. */
function drawVariedStart(opening: Matrix, random: Random, { ownNews, ownReversion }: Tempering): Start {
  const size = opening.cols;
  const logNormals = ({
    shared,
    own,
    median = 1,
    largest = Infinity,
  }: typeof LEVEL & Partial<typeof ARCH_WEIGHT>): number[] => {
    const common = shared * random.normal();
    return Array.from(random.normals(size), (z) => Math.min(largest, median * Math.exp(common + own * z)));
  };
  const error = 1 / Math.sqrt(openingRows(size));
  const noise = buildMatrix(size, size, (i, j) => (j < i ? error * random.normal() : Number(i === j)));
  const factor = multiply(opening, noise);
  logNormals(LEVEL).forEach((level, i) => {
    const [row, before] = [rowView(factor, i), rowView(opening, i)];
    const scale = level * Math.sqrt(dot(before, before) / dot(row, row));
    for (let j = 0; j <= i; j++) row[j] *= scale;
  });
  const archWeights = logNormals({ ...ARCH_WEIGHT, own: ownNews });
  const reversions = logNormals({ ...REVERSION, own: ownReversion });
  return { archWeights, persistences: reversions.map((rate) => 1 - Math.max(2e-4, rate)), factor };
}

/** log(ν − 2) is normal around ν = 8. */
export function drawCloud(prior: Prior, origin: Int32Array): Cloud {
  const { method, particles: count, student, drift, covariance } = prior;
  const size = covariance.cols;
  const { a, b, c, h, width } = layoutOf(size);
  const printed = method === 'printed';
  const random = new Random(origin.slice());
  const opening = cholesky(covariance);
  const particles = zeros(count, width);
  const driftScores = drawDriftScores(printed ? 0 : count, random);
  for (let k = 0; k < count; k++) {
    const particle = rowView(particles, k);
    for (let i = 0; i < DRIFT_SIZES; i++)
      particle[i] = printed
        ? drift * Math.abs(random.normal())
        : kernels.bmdcDriftSize(driftScores[DRIFT_SIZES * k + i], drift);
    const logTail = clamp(Math.log(6) + random.normal(), TAIL_RANGE[0], TAIL_RANGE[1]);
    writeTail(particle, size, student ? 2 + Math.exp(logTail) : undefined);
    const { archWeights, persistences, factor } = printed
      ? drawCommonStart(opening, random)
      : drawVariedStart(opening, random, prior);
    for (let i = 0; i < size; i++) {
      particle[a + i] = Math.sqrt(archWeights[i]);
      particle[b + i] = Math.sqrt(persistences[i] - archWeights[i]);
      for (let j = 0; j <= i; j++) {
        particle[c + packedAt(i, j)] = Math.sqrt(1 - persistences[i]) * factor.data[i * size + j];
        particle[h + packedAt(i, j)] = covariance.data[i * size + j];
      }
    }
  }
  const logWeights = new Float64Array(count).fill(printed ? 0 : -Math.log(count));
  return { particles, logWeights, driftScores, stream: random.state, origin };
}
