// Test 2 of Acerbi and Székely (2014), "Backtesting expected shortfall": Z₂ = 1 − Σ LₜIₜ/(TαESₜ), for losses L, breaches
// I and a tail of probability α. It is 0 on average if the model is right, and falls with breaches too many or too deep.
import type { Component } from '../../estimators/contract/predictive.js';
import { chiSquareCdf } from '../../numerics/distributions.js';
import { mean, sum } from '../../numerics/vector.js';
import { mixtureMoments, mixturePartialMean, mixturePartialSquare, mixtureQuantile } from '../tail.js';
import type { TestResult } from './coverage.js';

/** What a forecast says of a loss. */
export interface StatedTail {
  meanLoss: number;
  valueAtRisk: number;
  expectedShortfall: number;
  /** The variance of the loss, given a breach. */
  tailVariance: number;
}

/** From the distribution of the return. */
export function stateTail(parts: readonly Component[], level: number): StatedTail {
  const quantile = mixtureQuantile(parts, 1 - level);
  const tailMean = mixturePartialMean(parts, quantile) / (1 - level);
  return {
    meanLoss: -mixtureMoments(parts).mean,
    valueAtRisk: -quantile,
    expectedShortfall: -tailMean,
    tailVariance: mixturePartialSquare(parts, quantile, tailMean) / (1 - level),
  };
}

/** P(a sum ≥ total), for a binomial number of terms of mean 1, each `least` plus a gamma variable of this variance. */
function compoundTail(total: number, trials: number, chance: number, least: number, variance: number): number {
  const scale = variance / (1 - least);
  const shape = (1 - least) / scale;
  let probability = 0;
  let logWeight = trials * Math.log1p(-chance);
  for (let count = 1; count <= trials; count++) {
    logWeight += Math.log(((trials - count + 1) * chance) / (count * (1 - chance)));
    if (logWeight < -60) continue;
    const excess = Math.max(0, total - count * least);
    probability += Math.exp(logWeight) * (1 - chiSquareCdf((2 * excess) / scale, 2 * count * shape));
  }
  return Math.min(1, probability);
}

/**
 * Losses are measured from the forecast's mean, which keeps ES positive. The paper simulates every day's forecast for
 * its p-value. Here the number of breaches is binomial, and a breach's L/ES has the least value, the mean and the
 * variance that the forecasts gave it. The test is one-sided, against understated risk.
 */
export function testShortfall(days: readonly (StatedTail & { loss: number })[], level: number): TestResult {
  const shortfalls = days.map(({ expectedShortfall, meanLoss }) => expectedShortfall - meanLoss);
  const total = sum(
    days.map(({ loss, valueAtRisk, meanLoss }, t) => (loss > valueAtRisk ? (loss - meanLoss) / shortfalls[t] : 0)),
  );
  const least = mean(days.map(({ valueAtRisk, meanLoss }, t) => (valueAtRisk - meanLoss) / shortfalls[t]));
  const variance = mean(days.map(({ tailVariance }, t) => tailVariance / shortfalls[t] ** 2));
  return {
    statistic: 1 - total / (days.length * (1 - level)),
    pValue: total > 0 ? compoundTail(total, days.length, 1 - level, least, variance) : 1,
  };
}
