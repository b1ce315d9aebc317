import type { Model, Schemas } from '../types.js';

export type Book = Schemas['Book'];
export type Past = Schemas['PastBreaches'];
export type Scenario = NonNullable<Schemas['RiskRequest']['scenarios']>[number];
export type Risk = Schemas['Risk'] & { book: Book };

export interface Report {
  model: Model;
  fileName: string;
  risk: Risk;
  /** In the book's own unit: money, or a share of the capital. */
  format(amount: number): string;
  /** A further question about the same book and version, with only the warnings that the report lacks. */
  ask(question: object): Promise<Risk>;
}
