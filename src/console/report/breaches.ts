// How today's book would have fared against its value at risk on past rows.
import { COLOURS, positions } from '../charts/chart.js';
import { lineChart, timeAxis, type Line } from '../charts/lines.js';
import type { Child } from '../dom.js';
import { count, fixed, number, pValue, roundPercent } from '../format.js';
import { pagedTable } from '../long-lists.js';
import { nounOf } from '../periods.js';
import { badge, figures, hint } from '../widgets.js';
import type { Past, Report } from './types.js';

const SIGNIFICANCE = 0.05;

/** Which of the rows the model was tuned on. */
export function sampleNote({ model }: Report, { profit, fittedRows }: Past): string {
  const rows = count(profit.length, nounOf(model));
  if (fittedRows === 0) return `All ${rows} came after the model’s last fit.`;
  const some = fittedRows === profit.length ? `All ${rows}` : `The first ${number(fittedRows)} of the ${rows}`;
  return `${some} were among those that the model was fitted to, which flatters it.`;
}

export function breachView(report: Report, past: Past): Child[] {
  const { model, risk, format } = report;
  const { dates, profit, valueAtRisk, coverage } = past;
  const expected = profit.length * (1 - risk.level);
  const breached = positions(profit.length).filter((t) => -profit[t] > valueAtRisk[t]);
  const verdict =
    coverage.kupiec.pValue >= SIGNIFICANCE
      ? badge('within chance', 'good')
      : badge(breached.length > expected ? 'too many' : 'too few', breached.length > expected ? 'bad' : 'late');
  const axis = timeAxis({ dates, rows: positions(profit.length).map((t) => t + 1) });
  const marks = profit.map((value, t) => (breached.includes(t) ? value : null));
  const lines: Line[] = [
    { name: 'Profit or loss', values: profit, colour: COLOURS.muted, look: 'dots' },
    { name: 'Value at risk', values: valueAtRisk.map((loss) => -loss), colour: COLOURS.positive },
    { name: 'Breach', values: marks, colour: COLOURS.alarm, look: 'marks' },
  ];
  const tickFormat = risk.book.kind === 'weights' && model.returns !== 'difference' ? roundPercent : number;
  const list = pagedTable({
    label: 'Breaches',
    head: [dates ? 'Date' : 'Row', 'Loss', 'Value at risk', 'Ratio'],
    items: breached.toReversed(),
    text: (t) => `${axis.x[t]}`,
    cells: (t) => [`${axis.x[t]}`, format(-profit[t]), format(valueAtRisk[t]), fixed(-profit[t] / valueAtRisk[t])],
    pageSize: 20,
  });
  const noun = nounOf(model);
  return [
    hint(
      `Today’s book on each past ${noun}, against the parametric one-${noun} value at risk from the rows before it. An asset without a return for that ${noun} alone is left out of both. ${sampleNote(report, past)}`,
    ),
    figures([
      ['Breaches', `${number(breached.length)} of ${number(profit.length)}`],
      [`Expected at ${roundPercent(risk.level)}`, fixed(expected, 1)],
      ['Kupiec p-value', pValue(coverage.kupiec.pValue)],
      ['Their number is', verdict],
    ]),
    lineChart({ quantity: 'Profit and value at risk', ...axis, lines, format, tickFormat, height: 240 }),
    breached.length > 0 && list,
  ];
}
