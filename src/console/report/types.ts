import type { Coverage, Model, Warning } from '../types.js';

export interface Book {
  kind: 'positions' | 'weights';
  amounts: { asset: string; amount: number; group?: string }[];
  cash: number;
  notes: string[];
}

export interface Past {
  dates: string[] | null;
  profit: number[];
  valueAtRisk: number[];
  fittedRows: number;
  coverage: Omit<Coverage, 'level'>;
}

export type Scenario = { label: string } & ({ given: Record<string, number> } | { from: string; to: string });

export interface Risk {
  assets: string[];
  level: number;
  horizon: number;
  method?: string;
  volatility: number;
  valueAtRisk: number;
  expectedShortfall: number;
  contributions: number[];
  valueAtRiskContributions: number[];
  expectedShortfallContributions: number[];
  scenarios?: { label: string; profit: number }[];
  past?: Past;
  book: Book;
  version: number;
  asOf: string | null;
  warnings: Warning[];
}

export interface Report {
  model: Model;
  fileName: string;
  risk: Risk;
  /** In the book's own unit: money, or a share of the capital. */
  format(amount: number): string;
  /** A further question about the same book and version, with only the warnings that the report lacks. */
  ask(question: object): Promise<Risk>;
}
