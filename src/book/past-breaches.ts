// Today's book on past rows: what it would have made, against the value at risk from the rows before each.
import { testCoverage } from '../analysis/comparison/coverage.js';
import { marketOf } from '../analysis/market.js';
import { parametricRisk } from '../analysis/parametric/parametric.js';
import { bearsRisk, profitOf } from '../analysis/position.js';
import { codedError, listNames, warningsWhere, type Warning } from '../core/errors.js';
import { spansAt } from '../core/panel.js';
import { rowView } from '../numerics/matrix.js';
import { Random } from '../numerics/random.js';
import { sum } from '../numerics/vector.js';
import { widthOf } from '../live/open.js';
import { requireHistory, rerun } from '../analysis/rerun.js';
import type { PastBreaches } from './answer.js';
import type { Line } from './line.js';
import type { Question } from './question.js';

/** Each row's forecast costs a Cholesky factor, in the exit gate. This bounds rows × assets³. */
const MOST_WORK = 1e11;
/** A share of the book's gross exposure that is worth a warning. */
const MATERIAL = 0.02;
/** For a book that needs draws. */
const DRAWS_A_ROW = 2 ** 13;

export function pastBreaches(
  { live, book, market, input, history, resumed }: Question,
  asked: number,
): { past: PastBreaches; warnings: Warning[] } {
  const { level, seed, mean } = input;
  const latest = market.model;
  const panel = requireHistory(history, 'pastRows');
  const { assets, dates, values } = panel;
  const before = rerun(latest, panel, resumed);
  const costly = latest.estimator.dynamic && widthOf(latest).factors === undefined;
  const length = Math.min(asked, values.rows, costly ? Math.ceil(MOST_WORK / assets.length ** 3) : Infinity);
  const lines = book.lines.filter(bearsRisk);
  const [rows, profit, valueAtRisk]: number[][] = [[], [], []];
  const absences = new Int32Array(assets.length);
  const sizeOf = (some: readonly Line[]): number => sum(some.map(({ exposure, value }) => Math.abs(exposure || value)));
  let left = 0;

  for (let t = values.rows - length; t < values.rows; t++) {
    // A line without its returns for this one period counts in neither the profit nor the value at risk.
    const [row, spans] = [rowView(values, t), spansAt(panel, t)];
    const lacks = (j: number): boolean => j >= 0 && (Number.isNaN(row[j]) || (spans?.[j] ?? 1) > 1);
    const held = lines.filter(({ column, rates }) => !lacks(column) && !rates.some((rate) => lacks(rate.column)));
    for (const j of book.held) absences[j] += Number(lacks(j));
    left += sizeOf(lines) - sizeOf(held);
    if (held.length === 0) continue;
    const model = before(t);
    const then = marketOf(model, model.forecast(), book.types, mean === 'zero');
    rows.push(t);
    profit.push(sum(held.map((line) => profitOf(line, (j) => then.valuations[j].gain(row[j])))));
    valueAtRisk.push(parametricRisk(held, then, level, Random.fromSeed(seed), DRAWS_A_ROW).valueAtRisk);
  }
  if (rows.length === 0)
    throw codedError('too-few-rows', `No asset of the book has a return in the last ${length} rows.`);

  const absent = left / (length * sizeOf(lines));
  const lacking = book.held.filter((j) => absences[j] > 0).sort((a, b) => absences[b] - absences[a]);
  const breached = profit.map((value, k) => -value > valueAtRisk[k]);
  return {
    past: {
      dates: dates && rows.map((t) => dates[t]),
      profit,
      valueAtRisk,
      fittedRows: rows.filter((t) => t < live.fittedRows).length,
      coverage: { level, ...testCoverage(breached, level) },
    },
    warnings: warningsWhere([
      [
        absent > MATERIAL,
        'partial-books',
        `On past rows, ${Math.round(100 * absent)}% of the book had no return on average, and was left out of both the profit and the value at risk: ${listNames(lacking.map((j) => assets[j]))}.`,
      ],
      [
        length < Math.min(asked, values.rows),
        'past-shortened',
        `Only the last ${length} past rows were measured, since each takes long with a matrix of ${assets.length} assets.`,
      ],
    ]),
  };
}
