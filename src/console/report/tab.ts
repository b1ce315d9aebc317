// A positions file, the question asked of it, and its report.
import { riskSheet } from '../../client/risk-sheet.js';
import { loadForms } from '../api.js';
import { box, element, fill, type Child } from '../dom.js';
import { saveCsv, stemOf } from '../download.js';
import { roundPercent } from '../format.js';
import { heldBook } from '../forms/book-step.js';
import { kept } from '../forms/kept.js';
import { liveForm, settled } from '../forms/live-form.js';
import { calibrationCard } from '../results/calibration.js';
import type { Model, Risk } from '../types.js';
import { button, card, loading, warningList } from '../widgets.js';
import { breachPart } from './breaches.js';
import { changePart } from './change.js';
import { contributionCards } from './contributions.js';
import { factorPart } from './factors.js';
import { questionForm } from './question.js';
import { measureBook, type Addition, type Report } from './report.js';
import { scenarioPart } from './scenarios.js';
import { summaryCard } from './summary.js';

function download({ fileName, risk }: Report, additions: Addition[]): void {
  const warnings = [risk, ...additions].flatMap((own) => own.warnings);
  const whole = Object.assign({}, risk, ...additions, { warnings }) as Risk;
  const name = ['risk', stemOf(fileName), risk.method, roundPercent(risk.level), risk.horizon].join('-');
  saveCsv(name, riskSheet(whole), { bom: true, quoted_string: true });
}

function readingCard(notes: string[]): Child {
  const list = element('ul', { className: 'notes' }, ...notes.map((note) => element('li', {}, note)));
  return notes.length > 0 && card({ title: 'How the file was read' }, list);
}

export async function reportTab(model: Model, left: AbortSignal, changed: () => Promise<void>): Promise<Child[]> {
  const { positions } = await loadForms();
  const step = heldBook(model, positions);
  const question = kept(`question ${model.id}`, () => questionForm(model));
  const breaches = breachPart();
  const [change, factors, scenarios] = [changePart(model, positions), factorPart(model), scenarioPart(model, breaches)];
  const [status, head, tail] = [box('stack'), box('slot'), box('slot')];
  const body = box('slot', head, change.node, factors.node, scenarios.node, breaches.node, tail);
  const parts = [breaches, change, factors, scenarios];
  let report: Report | undefined;
  let asking: AbortController | undefined;

  /** Acts once the report is whole, and answers what the forms now ask. */
  const onceWhole = (act: (shown: Report, additions: Addition[]) => void) => async (): Promise<void> => {
    const shown = (await settled()) && report;
    const additions = await Promise.all(parts.map((part) => part.addition()));
    if (shown && !shown.signal.aborted) act(shown, additions);
  };
  // The chart is drawn in the frame after its data come.
  const printWhole = onceWhole(() => requestAnimationFrame(() => setTimeout(() => print())));
  const tools = [button('Print', printWhole, 'small'), button('Download CSV', onceWhole(download), 'small')];

  async function run(): Promise<void> {
    asking?.abort();
    const signal = AbortSignal.any([left, (asking = new AbortController()).signal]);
    const book = step.read();
    question.use(book?.file);
    body.hidden = !book || !report;
    body.ariaBusy = 'true';
    fill(status, book && !report && loading('Measuring the risk…'));
    report = undefined;
    if (!book) return;
    try {
      await changed();
      report = await measureBook(model, book, question.read(), signal);
    } catch (error) {
      if (signal.aborted) return;
      body.hidden = true;
      return fill(status, ...step.explain(error, model));
    }
    const { risk } = report;
    question.offer(risk);
    fill(status);
    fill(head, summaryCard(report, tools), warningList(risk.warnings, Infinity), ...contributionCards(report));
    fill(tail, calibrationCard(risk.calibration, model), readingCard(risk.book.notes));
    Object.assign(body, { hidden: false, ariaBusy: null });
    for (const part of parts) void part.show(report);
  }
  void run();
  return [box('card screen-only', liveForm(run, step.node, question.node), status), body];
}
