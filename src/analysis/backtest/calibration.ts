// The risk that a model stated for a portfolio, against what the portfolio then did.
import type { Component } from '../../estimators/contract/predictive.js';
import { mean } from '../../numerics/vector.js';
import { testCoverage } from '../comparison/coverage.js';
import { stateTail, testShortfall, type StatedTail } from '../comparison/shortfall.js';
import { mixtureMoments } from '../tail.js';
import type { RiskTests } from './result.js';

export interface StatedRisk extends StatedTail {
  volatility: number;
}

/** One number of each kind for each forecast, NaN where the portfolio had no return. `loss` is −w′r. */
export type RiskRecord = Record<keyof StatedRisk | 'loss', number[]>;

export const NO_RISK: StatedRisk = {
  volatility: NaN,
  meanLoss: NaN,
  valueAtRisk: NaN,
  expectedShortfall: NaN,
  tailVariance: NaN,
};
const FIELDS = Object.keys(NO_RISK) as (keyof StatedRisk)[];

export function joinRiskRecords(parts: RiskRecord[]): RiskRecord {
  const fields = [...FIELDS, 'loss'] as const;
  return Object.fromEntries(fields.map((field) => [field, parts.flatMap((part) => part[field])])) as RiskRecord;
}

/** From the distribution of a portfolio's return. Without a level it has only the volatility. */
export function stateRisk(parts: readonly Component[], level?: number): StatedRisk {
  return { ...NO_RISK, volatility: mixtureMoments(parts).deviation, ...(level && stateTail(parts, level)) };
}

export function recordInPlace(record: RiskRecord, stated: StatedRisk, loss: number): void {
  for (const field of FIELDS) record[field].push(stated[field]);
  record.loss.push(Number.isNaN(stated.volatility) ? NaN : loss);
}

/** 1, 0 or NaN. */
export function breachesOf({ loss, valueAtRisk }: RiskRecord): number[] {
  return loss.map((value, t) => (Number.isNaN(value + valueAtRisk[t]) ? NaN : Number(value > valueAtRisk[t])));
}

/** The tests count every `stride`-th forecast: those that overlap are dependent even under the true model. */
export function calibrationOf(record: RiskRecord, stride: number, level?: number): RiskTests {
  const { loss, volatility, meanLoss, valueAtRisk, expectedShortfall, tailVariance } = record;
  const days = loss.flatMap((value, t) => (Number.isNaN(value) ? [] : [t]));
  const bias = Math.sqrt(mean(days.map((t) => (loss[t] / volatility[t]) ** 2)));
  const separate = days.filter((t) => t % stride === 0);
  if (!level || separate.length === 0) return { bias };
  const breached = separate.map((t) => loss[t] > valueAtRisk[t]);
  const outcomes = separate.map((t) => ({
    loss: loss[t],
    meanLoss: meanLoss[t],
    valueAtRisk: valueAtRisk[t],
    expectedShortfall: expectedShortfall[t],
    tailVariance: tailVariance[t],
  }));
  return {
    bias,
    valueAtRisk: { level, ...testCoverage(breached, level) },
    expectedShortfall: testShortfall(outcomes, level),
  };
}
