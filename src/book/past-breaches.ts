// Today's book on past rows: what it would have made, against the value at risk from the rows before each.
import { testCoverage } from '../analysis/comparison/coverage.js';
import { revaluedLoss } from '../analysis/outcomes/parametric.js';
import { portfolioRisk } from '../analysis/risk.js';
import { codedError, listNames, warningsWhere, type Warning } from '../core/errors.js';
import { spansAt } from '../core/panel.js';
import { rowView } from '../numerics/matrix.js';
import { sum } from '../numerics/vector.js';
import { widthOf } from '../live/open.js';
import { requireHistory, rerun } from '../analysis/rerun.js';
import type { Question } from './methods.js';
import type { PastBreaches } from './schemas.js';

/** Each row's forecast costs a Cholesky factor, in the exit gate. This bounds rows × assets³. */
const MOST_WORK = 1e11;
/** A share of the book's gross exposure that is worth a warning. */
const MATERIAL = 0.02;

export function pastBreaches(
  { model: latest, book, level, history, resumed }: Question,
  asked: number,
  fittedRows: number,
): { past: PastBreaches; warnings: Warning[] } {
  const panel = requireHistory(history, 'pastRows');
  const { assets, dates, values } = panel;
  const before = rerun(latest, panel, resumed);
  const costly = latest.estimator.dynamic && widthOf(latest).factors === undefined;
  const length = Math.min(asked, values.rows, costly ? Math.ceil(MOST_WORK / assets.length ** 3) : Infinity);
  const { linear, gain } = book.valuation(1);
  const [rows, profit, valueAtRisk]: number[][] = [[], [], []];
  const absences = new Int32Array(assets.length);

  for (let t = values.rows - length; t < values.rows; t++) {
    // A position without a return for this one period counts in neither the profit nor the value at risk.
    const [row, spans] = [rowView(values, t), spansAt(panel, t)];
    const amounts = book.amounts.map((amount, j) => (Number.isNaN(row[j]) || (spans?.[j] ?? 1) > 1 ? 0 : amount));
    const held = book.held.filter((j) => amounts[j] !== 0);
    for (const j of book.held) absences[j] += Number(amounts[j] === 0);
    if (held.length === 0) continue;
    const model = before(t);
    const forecast = model.forecast();
    const risk = portfolioRisk(model.predictive(), forecast, amounts, level);
    rows.push(t);
    profit.push(sum(held.map((j) => amounts[j] * gain(row[j]))));
    valueAtRisk.push(linear ? risk.valueAtRisk : revaluedLoss(forecast, amounts, risk));
  }
  if (rows.length === 0)
    throw codedError('too-few-rows', `No asset of the book has a return in the last ${length} rows.`);

  const exposure = (share: (j: number) => number): number =>
    sum(book.held.map((j) => share(j) * Math.abs(book.amounts[j])));
  const absent = exposure((j) => absences[j] / length) / exposure(() => 1);
  const lacking = book.held.filter((j) => absences[j] > 0).sort((a, b) => absences[b] - absences[a]);
  const breached = profit.map((value, k) => -value > valueAtRisk[k]);
  return {
    past: {
      dates: dates && rows.map((t) => dates[t]),
      profit,
      valueAtRisk,
      fittedRows: rows.filter((t) => t < fittedRows).length,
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
