// The kernel of Liu and West (2001, "Combined parameter and state estimation in simulation-based filtering") for whole
// particles of bmdc.ts: x becomes m + a(x − m) ± √(1 − a²)(y − m), where m is the mean and y is another particle. That
// keeps the mean and the covariance without forming the latter.
import { BMDC_DRIFT_SIZES, BMDC_NU, BMDC_START_OF_A, bmdcStartOfB, bmdcWidth, bmdcWriteTail, BMDC_LOG_TAIL, BMDC_LOG_CONSTANT } from './bmdc';
import { at, axpy, clear, get, mulAdd, put } from './lib/vector';

/** The deviation of a drift size's logarithm, the share of `drift` that is taken off, which leaves a sixth at zero. */
const DRIFT_SPREAD = 1.5, DRIFT_OFFSET = 1.0 / 40;
export const BMDC_LARGEST_DRIFT: f64 = 0.3;
/** Each drift size's strata meet at these normal scores, in the cloud's deviations from its mean. */
const LOW = -0.2, MIDDLE = 0.5, HIGH = 1.2;
const STRATA_OF_ONE = 4, STRATA = STRATA_OF_ONE * STRATA_OF_ONE * STRATA_OF_ONE;
/**
 * A drift size spreads by luck when its particle's a, b and C fit well, so resampling narrows the drift sizes more than the
 * data warrant. Each move gives back this share of the variance that they have lost against the prior.
 */
const RESTORED = 0.015;

@inline
function integerAt(p: usize, k: i32): i32 {
  return load<i32>(p + 4 * <usize>k);
}

@inline
function putInteger(p: usize, k: i32, value: i32): void {
  store<i32>(p + 4 * <usize>k, value);
}

/** For a standard normal score its root mean square is `drift`, to 1%, but it spans three orders of magnitude. */
export function bmdcDriftSize(score: f64, drift: f64): f64 {
  return min(BMDC_LARGEST_DRIFT, max(0, drift * (Math.exp(DRIFT_SPREAD * (score - DRIFT_SPREAD)) - DRIFT_OFFSET)));
}

/** The inverse of `bmdcDriftSize`. */
export function bmdcDriftScore(size: f64, drift: f64): f64 {
  return DRIFT_SPREAD + Math.log(size / drift + DRIFT_OFFSET) / DRIFT_SPREAD;
}

/** One drift score of each ancestor, each particle's stratum and the particles by stratum, and where each stratum ends. */
export function bmdcDriftScratch(count: i32): i32 {
  return 2 * count + STRATA;
}

/**
 * Replaces `scores`, a row of drift scores for each particle, by their ancestors' moved with standard `normals`. Then
 * picks with `uniforms` a partner for each particle, among the ancestors that drift about as much. Particles that drift
 * more are more widely spread, which is the evidence on drift, and such a partner keeps it.
 */
export function bmdcMoveDriftScores(
  scores: usize, ancestors: usize, count: i32, shrinkage: f64, normals: usize, uniforms: usize, scratch: usize, partners: usize,
): void {
  const own = scratch, strata = at(own, count), members = strata + 4 * <usize>count, ends = at(strata, count);
  clear(strata, count + STRATA);
  for (let i = 0; i < BMDC_DRIFT_SIZES; i++, normals = at(normals, count)) {
    let centre = 0.0, variance = 0.0;
    for (let k = 0; k < count; k++) {
      put(own, k, get(scores, BMDC_DRIFT_SIZES * integerAt(ancestors, k) + i));
      centre += get(own, k);
    }
    centre /= count;
    for (let k = 0; k < count; k++) variance += (get(own, k) - centre) * (get(own, k) - centre);
    variance /= count;
    const deviation = Math.sqrt(variance), noise = Math.sqrt((1 - shrinkage * shrinkage) * variance + RESTORED * max(0, 1 - variance));
    for (let k = 0; k < count; k++) {
      const gap = get(own, k) - centre;
      put(scores, BMDC_DRIFT_SIZES * k + i, centre + shrinkage * gap + noise * get(normals, k));
      const stratum = i32(gap > LOW * deviation) + i32(gap > MIDDLE * deviation) + i32(gap > HIGH * deviation);
      putInteger(strata, k, STRATA_OF_ONE * integerAt(strata, k) + stratum);
    }
  }
  // A counting sort. Each stratum's entry in `ends` holds the size of the one before, then its start, then its end.
  for (let k = 0; k < count; k++) putInteger(ends, integerAt(strata, k) + 1, integerAt(ends, integerAt(strata, k) + 1) + 1);
  for (let s = 1; s < STRATA; s++) putInteger(ends, s, integerAt(ends, s) + integerAt(ends, s - 1));
  for (let k = 0; k < count; k++) {
    const place = integerAt(ends, integerAt(strata, k));
    putInteger(members, place, integerAt(ancestors, k));
    putInteger(ends, integerAt(strata, k), place + 1);
  }
  for (let k = 0; k < count; k++) {
    const s = integerAt(strata, k), start = s == 0 ? 0 : integerAt(ends, s - 1);
    putInteger(partners, k, integerAt(members, start + <i32>(get(uniforms, k) * (integerAt(ends, s) - start))));
  }
}

/**
 * Writes the moved ancestors, which are in order, to `out`, with their spread times `inflation`. It spoils `particles`.
 * In place of b it moves √(1 − a² − b²), to which C is proportional at a given long-run covariance. `centre` is scratch
 * for one particle.
 */
export function bmdcRejuvenate(
  particles: usize, ancestors: usize, partners: usize, count: i32, n: i32, shrinkage: f64, inflation: f64,
  scores: usize, drift: f64, cap: f64, lowestTail: f64, highestTail: f64, centre: usize, out: usize,
): void {
  const width = bmdcWidth(n), b = bmdcStartOfB(n), leastRoot = Math.sqrt(1 - cap);
  clear(centre, width);
  for (let k = 0, copies = 1; k < count; k++, copies++) {
    if (k + 1 < count && integerAt(ancestors, k + 1) == integerAt(ancestors, k)) continue;
    const particle = at(particles, integerAt(ancestors, k) * width);
    for (let i = 0; i < n; i++) {
      const ai = get(particle, BMDC_START_OF_A + i), bi = get(particle, b + i);
      put(particle, b + i, Math.sqrt(max(0, 1 - ai * ai - bi * bi)));
    }
    axpy(<f64>copies / count, particle, centre, width);
    copies = 0;
  }
  const kept = inflation * shrinkage;
  for (let k = 0, spread = inflation * Math.sqrt(1 - shrinkage * shrinkage); k < count; k++, spread = -spread, out = at(out, width)) {
    const own = at(particles, integerAt(ancestors, k) * width), other = at(particles, integerAt(partners, k) * width);
    const ofCentre = f64x2.splat(1 - kept - spread), ofOwn = f64x2.splat(kept), ofOther = f64x2.splat(spread);
    for (let i: usize = 0, end = at(0, width); i < end; i += 16)
      v128.store(out + i, mulAdd(mulAdd(f64x2.mul(ofCentre, v128.load(centre + i)), ofOwn, v128.load(own + i)), ofOther, v128.load(other + i)));
    for (let i = 0; i < BMDC_DRIFT_SIZES; i++) put(out, i, bmdcDriftSize(get(scores, BMDC_DRIFT_SIZES * k + i), drift));
    if (get(own, BMDC_NU) == 0) put(out, BMDC_LOG_CONSTANT, get(own, BMDC_LOG_CONSTANT));
    else bmdcWriteTail(out, n, min(highestTail, max(lowestTail, get(out, BMDC_LOG_TAIL))));
    for (let i = 0; i < n; i++) {
      const root = min(1, leastRoot + abs(get(out, b + i) - leastRoot));
      const persistence = 1 - root * root, ai = min(abs(get(out, BMDC_START_OF_A + i)), Math.sqrt(persistence));
      put(out, BMDC_START_OF_A + i, ai);
      put(out, b + i, Math.sqrt(max(0, persistence - ai * ai)));
    }
  }
}
