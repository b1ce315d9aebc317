// The Gibbs sampler for x = Dh + Bf + ν: §6.3, with the regressors h of appendix B, of Carvalho (2006), Structure and
// Sparsity in High-Dimensional Multivariate Analysis.
import { zeros, type Matrix } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { positiveNormal } from '../../numerics/variates.js';
import { withWorkspace } from '../../numerics/workspace.js';
import type { Evidence } from './evidence.js';
import type { Prior } from './options.js';
import { walkRidges } from './ridges.js';
import { ScoreStep } from './scores.js';
import { slideFactors } from './slides.js';
import { tally, type FactorState, type Moments } from './state.js';

/** Draws each loading (eqs. 6.11–6.14), then each ψ (6.22), and returns the inclusion probabilities. */
function updateMembers(state: FactorState, moments: Moments, evidence: Evidence, prior: Prior, random: Random): Matrix {
  const { loadings, noise, slabVariances, baseRates } = state;
  const { rows: members, cols: terms, data: beta } = loadings;
  const cross = moments.cross.data;
  const square = moments.square.data;
  const inclusion = zeros(members, terms);
  const against = baseRates.map((rate) => 1 / (rate * prior.inclusionMean) - 1);
  // X′G − βG′G: what the present loadings leave of the member's products with the terms.
  const rest = new Float64Array(terms);
  const move = (j: number, change: number): void => {
    for (let l = 0; l < terms; l++) rest[l] -= change * square[j * terms + l];
  };
  for (let g = 0; g < members; g++) {
    const row = g * terms;
    const founded = state.founders.indexOf(g);
    const last = founded < 0 ? terms - 1 : evidence.regressors + founded;
    for (let j = 0; j < terms; j++) rest[j] = cross[row + j];
    for (let j = 0; j < terms; j++) if (beta[row + j] !== 0) move(j, beta[row + j]);
    const precision = 1 / noise[g];
    // One uniform serves a whole run of zeros: a loading is drawn once the chance of that run falls below it.
    let bar = random.uniform();
    let allZero = 1;
    for (let j = 0; j <= last; j++) {
      const own = square[j * terms + j];
      const narrowing = 1 + own * precision * slabVariances[j];
      const variance = slabVariances[j] / narrowing;
      const score = (rest[j] + own * beta[row + j]) * precision;
      const mean = variance * score;
      let probability = 1;
      let value = 0;
      if (founded >= 0 && j === last) value = positiveNormal(random, mean, Math.sqrt(variance));
      else {
        // A base rate that underflowed to 0 gives ∞ × 0.
        probability = 1 / (1 + against[j] * Math.sqrt(narrowing) * Math.exp(-0.5 * mean * score)) || 0;
        allZero *= 1 - probability;
        if (allZero < bar) {
          value = mean + Math.sqrt(variance) * random.normal();
          bar = random.uniform();
          allZero = 1;
        }
      }
      inclusion.data[row + j] = probability;
      if (value !== beta[row + j]) move(j, value - beta[row + j]);
      beta[row + j] = value;
    }
    let squares = evidence.squares[g];
    for (let j = 0; j < terms; j++) squares -= beta[row + j] * (cross[row + j] + rest[j]);
    noise[g] =
      (prior.noiseScale + Math.max(0, squares)) / random.chiSquare(prior.noiseDegreesOfFreedom + evidence.count);
  }
  return inclusion;
}

/** Draws τ (eq. 6.20) and ρ (6.23). Of each π, ρ's conditional needs only whether it is 0 (6.16). */
function updateTerms(state: FactorState, regressors: number, prior: Prior, random: Random): void {
  const { loadings, slabVariances, baseRates, founders } = state;
  for (let j = 0; j < loadings.cols; j++) {
    const { loaded, squares } = tally(loadings, j);
    slabVariances[j] = (prior.loadingScale + squares) / random.chiSquare(prior.loadingDegreesOfFreedom + loaded.length);
    const factor = j - regressors;
    const free = loadings.rows - Math.max(0, Math.min(factor + 1, founders.length));
    const chosen = loaded.length - Number(factor >= 0 && factor < founders.length);
    const unlucky = (baseRates[j] * (1 - prior.inclusionMean)) / (1 - baseRates[j] * prior.inclusionMean);
    let eligible = chosen;
    // The zero loadings whose π is not 0 lie geometric gaps apart.
    const gap = (): number => 1 + Math.floor(Math.log(random.uniform()) / Math.log1p(-unlucky));
    for (let g = chosen + gap(); g <= free; g += gap()) eligible++;
    const { baseRate, baseRateWeight } = prior;
    baseRates[j] = random.beta(baseRateWeight * baseRate + eligible, baseRateWeight * (1 - baseRate) + free - eligible);
  }
}

/** One iteration, in place. Returns each loading's probability of not being 0, given the rest. */
export type Sweep = (state: FactorState) => Matrix;

/** Lends `work` the sampler for this evidence. */
export function withSampler<Result>(
  evidence: Evidence,
  prior: Prior,
  random: Random,
  work: (sweep: Sweep) => Result,
): Result {
  return withWorkspace((space) => {
    const scores = new ScoreStep(evidence, space);
    return work((state) => {
      const moments = scores.draw(state, random);
      const inclusion = updateMembers(state, moments, evidence, prior, random);
      slideFactors(state, moments, evidence, random);
      // This leaves some scores out of date: the next iteration begins by drawing them afresh.
      walkRidges(state, moments, evidence, prior, random);
      updateTerms(state, evidence.regressors, prior, random);
      return inclusion;
    });
  });
}
