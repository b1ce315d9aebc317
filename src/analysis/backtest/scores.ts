// What a backtest keeps of one model's forecasts: a few numbers for each. No covariance outlives its day.
import type { Warning } from '../../core/errors.js';
import { range, sum } from '../../numerics/vector.js';
import { LOSS_NAMES } from '../losses.js';
import { joinRiskRecords, type RiskRecord } from './calibration.js';
import { joinHoldings, type Rebalanced } from './holdings.js';
import type { BacktestOptions } from './options.js';

export const PORTFOLIOS = ['minVariance', 'targetReturn'] as const;
export type PortfolioKind = (typeof PORTFOLIOS)[number];

export interface Scores {
  /** NaN where no asset was scored. */
  logScore: number[];
  gaussianLogScore: number[];
  /** One series for each of `LOSS_NAMES`. */
  losses: number[][];
  minVariance: Rebalanced;
  targetReturn: Rebalanced;
  risk: Record<'equalWeights' | 'minVariance' | 'targetReturn', RiskRecord> & { books: RiskRecord[] };
  /** Of the portfolios less their benchmark, if there is one. */
  active: Record<PortfolioKind, RiskRecord>;
  /** The forecasts at which no portfolio met the target, or the bounds. */
  missed: { target: number; bounds: number };
  warnings: Warning[];
}

/** Consecutive parts as one. No parts give empty scores. */
export function joinScores(parts: Scores[], books: number): Scores {
  // A task that release 0.2.0 finished has no `active`.
  const active = (kind: PortfolioKind): RiskRecord =>
    joinRiskRecords(parts.flatMap((part: Partial<Scores>) => part.active?.[kind] ?? []));
  return {
    logScore: parts.flatMap(({ logScore }) => logScore),
    gaussianLogScore: parts.flatMap(({ gaussianLogScore }) => gaussianLogScore),
    losses: LOSS_NAMES.map((_, k) => parts.flatMap(({ losses }) => losses[k])),
    minVariance: joinHoldings(parts.map(({ minVariance }) => minVariance)),
    targetReturn: joinHoldings(parts.map(({ targetReturn }) => targetReturn)),
    risk: {
      equalWeights: joinRiskRecords(parts.map(({ risk }) => risk.equalWeights)),
      minVariance: joinRiskRecords(parts.map(({ risk }) => risk.minVariance)),
      targetReturn: joinRiskRecords(parts.map(({ risk }) => risk.targetReturn)),
      books: range(books).map((k) => joinRiskRecords(parts.map(({ risk }) => risk.books[k]))),
    },
    active: { minVariance: active('minVariance'), targetReturn: active('targetReturn') },
    missed: {
      target: sum(parts.map(({ missed }) => missed.target)),
      bounds: sum(parts.map(({ missed }) => missed.bounds)),
    },
    warnings: parts.flatMap(({ warnings }) => warnings),
  };
}

/** Of the portfolio that `valueAtRisk.portfolio` names. */
export function exposedRisk({ risk }: Scores, { valueAtRisk }: BacktestOptions): RiskRecord {
  return valueAtRisk?.portfolio === 'min-variance' ? risk.minVariance : risk.equalWeights;
}
