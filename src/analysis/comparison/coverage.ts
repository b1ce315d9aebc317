// Likelihood-ratio tests of a series of value-at-risk breaches.
import { chiSquareCdf } from '../../numerics/distributions.js';

export interface TestResult {
  statistic: number;
  pValue: number;
}

export const TRAFFIC_LIGHTS = ['green', 'yellow', 'red'] as const;
export type TrafficLight = (typeof TRAFFIC_LIGHTS)[number];

export interface Coverage {
  observations: number;
  breaches: number;
  rate: number;
  trafficLight: TrafficLight;
  /** Kupiec (1995): the rate is the promised one. */
  kupiec: TestResult;
  /** Christoffersen (1998): a breach is no likelier after a breach. */
  independence: TestResult;
  /** Christoffersen's conditional coverage: both at once. */
  christoffersen: TestResult;
}

export function chiSquareTest(statistic: number, degreesOfFreedom: number): TestResult {
  const bounded = Math.max(statistic, 0);
  return { statistic: bounded, pValue: 1 - chiSquareCdf(bounded, degreesOfFreedom) };
}

/** The Bernoulli log likelihood, by default at its maximum. */
function bernoulli(hits: number, misses: number, rate: number = hits / (hits + misses)): number {
  return (hits && hits * Math.log(rate)) + (misses && misses * Math.log1p(-rate));
}

/**
 * The Basel Committee's zones: yellow once a right model has at most so many breaches with a probability of 95%, and red
 * from 99.99%. No breach at all is green, though in a few days that alone is 95% likely.
 */
export function trafficLight(breaches: number, observations: number, level: number): TrafficLight {
  let logTerm = observations * Math.log(level);
  let probability = Math.exp(logTerm);
  for (let k = 1; k <= breaches; k++) {
    logTerm += Math.log(((observations - k + 1) * (1 - level)) / (k * level));
    probability += Math.exp(logTerm);
  }
  return breaches === 0 || probability < 0.95 ? 'green' : probability < 0.9999 ? 'yellow' : 'red';
}

export function testCoverage(breached: readonly boolean[], level: number): Coverage {
  const observations = breached.length;
  const breaches = breached.filter(Boolean).length;
  const calm = observations - breaches;
  const moves = [0, 0, 0, 0];
  for (let t = 1; t < observations; t++) moves[2 * Number(breached[t - 1]) + Number(breached[t])]++;
  const [calmCalm, calmBreach, breachCalm, breachBreach] = moves;
  const rateRatio = 2 * (bernoulli(breaches, calm) - bernoulli(breaches, calm, 1 - level));
  const markov = bernoulli(calmBreach, calmCalm) + bernoulli(breachBreach, breachCalm);
  const clusterRatio = 2 * (markov - bernoulli(calmBreach + breachBreach, calmCalm + breachCalm));
  return {
    observations,
    breaches,
    rate: breaches / observations,
    trafficLight: trafficLight(breaches, observations, level),
    kupiec: chiSquareTest(rateRatio, 1),
    independence: chiSquareTest(clusterRatio, 1),
    christoffersen: chiSquareTest(rateRatio + clusterRatio, 2),
  };
}
