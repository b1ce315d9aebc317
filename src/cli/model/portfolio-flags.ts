// The flags of `portfolio`, as they are parsed.
import type { QuestionFlags } from './command.js';

/** A string is a file. */
export type Numbers = number | Record<string, number> | string;

export interface LimitFlag {
  name: string;
  min?: number;
  max?: number;
}

export interface PortfolioFlags extends QuestionFlags {
  objective?: string;
  expectedReturns?: Numbers;
  riskBudgets?: Numbers;
  minWeight?: Numbers;
  maxWeight?: Numbers;
  costs?: Numbers;
  budget?: number | 'free';
  current?: string;
  benchmark?: string;
  groups?: string;
  limit?: LimitFlag[];
  activeLimit?: LimitFlag[];
  riskAversion?: number;
  trades?: string;
}
