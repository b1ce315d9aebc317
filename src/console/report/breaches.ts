// How today's book would have fared against its value at risk on past rows.
import { COLOURS, positions } from '../charts/chart.js';
import { lineChart, timeAxis, type Line } from '../charts/lines.js';
import type { Child } from '../dom.js';
import { count, number, percent, pValue, roundPercent } from '../format.js';
import { pagedTable } from '../long-lists.js';
import { nounOf, returnTicks } from '../periods.js';
import { trafficLight } from '../results/calibration.js';
import type { Schemas } from '../types.js';
import { badge, figures, hint } from '../widgets.js';
import { part, type Part, type Report } from './report.js';

type Past = Schemas['PastBreaches'];

const PAST_ROWS = 250;
const SIGNIFICANCE = 0.05;

/** Which of the rows the model was tuned on. */
function sampleNote({ model }: Report, { profit, fittedRows }: Past): string {
  const rows = count(profit.length, nounOf(model));
  if (fittedRows === 0) return `All ${rows} came after the model’s last fit.`;
  const some = fittedRows === profit.length ? `All ${rows}` : `The first ${number(fittedRows)} of the ${rows}`;
  return `${some} were among those that the model was fitted to, which flatters it.`;
}

function verdict({ kupiec, rate, level }: Past['coverage']): HTMLElement {
  if (kupiec.pValue >= SIGNIFICANCE) return badge('within chance', 'good');
  return rate > 1 - level ? badge('too many', 'bad') : badge('too few', 'late');
}

function breachView(report: Report, past: Past): Child[] {
  const { model, risk, format } = report;
  const { dates, profit, valueAtRisk, coverage } = past;
  const marks = profit.map((value, t) => (-value > valueAtRisk[t] ? value : null));
  const axis = timeAxis({ dates, rows: positions(profit.length).map((t) => t + 1) });
  const lines: Line[] = [
    { name: 'Profit or loss', values: profit, colour: COLOURS.muted, look: 'dots' },
    { name: 'Value at risk', values: valueAtRisk.map((loss) => -loss), colour: COLOURS.positive },
    { name: 'Breach', values: marks, colour: COLOURS.alarm, look: 'marks' },
  ];
  const tickFormat = risk.book.kind === 'weights' ? returnTicks(model) : number;
  const list = pagedTable({
    label: 'Breaches',
    head: [dates ? 'Date' : 'Row', 'Loss', 'Value at risk'],
    items: positions(profit.length)
      .filter((t) => marks[t] !== null)
      .reverse(),
    text: (t) => `${axis.x[t]}`,
    cells: (t) => [`${axis.x[t]}`, format(-profit[t]), format(valueAtRisk[t])],
    pageSize: 20,
  });
  const noun = nounOf(model);
  return [
    hint(
      `Today’s book on each past ${noun}, against the parametric one-${noun} value at risk from the rows before it. An asset without a return for that ${noun} alone is left out of both. ${sampleNote(report, past)}`,
    ),
    figures([
      ['Breaches', `${number(coverage.breaches)} of ${number(coverage.observations)}`],
      [`Rate, where ${roundPercent(1 - coverage.level)} is expected`, percent(coverage.rate, 1)],
      ['Kupiec p-value', pValue(coverage.kupiec.pValue)],
      ['Their number is', verdict(coverage)],
      ['Basel traffic light', trafficLight(coverage.trafficLight)],
    ]),
    lineChart({ quantity: 'Profit and value at risk', ...axis, lines, format, tickFormat, height: 240 }),
    coverage.breaches > 0 && list,
  ];
}

export const breachPart = (): Part =>
  part(
    { title: 'Past breaches' },
    {
      ask: ({ ask }) => ask({ pastRows: PAST_ROWS }).then(({ past, warnings }) => ({ past, warnings })),
      draw: ({ past }, report) => breachView(report, past as Past),
    },
  );
