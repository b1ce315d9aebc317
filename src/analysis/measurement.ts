import type { Position } from './position.js';

/** Losses are positive. */
export interface Figures {
  volatility: number;
  valueAtRisk: number;
  expectedShortfall: number;
}

export const NO_RISK: Readonly<Figures> = { volatility: 0, valueAtRisk: 0, expectedShortfall: 0 };

/** The risk of some positions, by any method. */
export interface Measurement extends Figures {
  expectedReturn: number;
  /** Euler's: how each figure changes as the position grows. Over the positions measured, they sum to the figures. */
  contribution(position: Position): Figures;
  /** The change in the value at risk for a unit of each of the model's series, held or not. */
  marginal(): Float64Array;
  /** If the figures rest on a sample. `independent` counts the outcomes as if they shared no row. */
  sample?: { outcomes: number; independent: number; standardError: Omit<Figures, 'volatility'> };
}
