// What the cards of a report share. The service gives every figure, and they lay it out.
import { box, type Child } from '../dom.js';
import { money } from '../format.js';
import type { Book, FileRisk, Question } from '../forms/book-step.js';
import { returnFormat } from '../periods.js';
import type { Model, Risk } from '../types.js';
import { card, failure, loading, slot, warningList, type CardHead } from '../widgets.js';

export interface Report {
  model: Model;
  fileName: string;
  question: Question;
  risk: FileRisk;
  /** In the book's own unit: money, or a share of the capital. */
  format(amount: number): string;
  /** A further question about the same book and version, with only the warnings that the report lacks. */
  ask(further: Question): Promise<Risk>;
  /** Aborted once another report has replaced this one. */
  signal: AbortSignal;
}

export function bookFormat({ book, totals }: FileRisk, model: Model): Report['format'] {
  const size = Math.max(totals.grossExposure, Math.abs(totals.net));
  return book.kind === 'weights' ? returnFormat(model) : (amount) => money(amount, size);
}

export async function measureBook(model: Model, book: Book, asked: Question, signal: AbortSignal): Promise<Report> {
  const question = { ...asked, version: model.version };
  const risk = await book.measure(question, signal);
  const said = new Set(risk.warnings.map(({ message }) => message));
  const ask = async (further: Question): Promise<Risk> => {
    const answer = await book.measure({ ...question, ...further }, signal);
    return { ...answer, warnings: answer.warnings.filter(({ message }) => !said.has(message)) };
  };
  return { model, fileName: book.file.name, question, risk, format: bookFormat(risk, model), ask, signal };
}

/** The fields that a further question adds to the report. */
export type Addition = Partial<Risk> & Pick<Risk, 'warnings'>;

/** A card with a question of its own, so that the report neither waits for it nor fails with it. */
export interface Part {
  node: HTMLElement;
  /** Without a report, it asks again about the last one. */
  show(report?: Report): Promise<void>;
  addition(): Promise<Addition>;
}

interface Plan {
  /** Undefined if there is nothing to ask. */
  ask(report: Report): Promise<Addition | undefined>;
  draw(addition: Addition, report: Report): Child[];
  explain?(error: unknown): Child[];
  /** They stay in place from one report to the next. */
  controls?: Child;
}

export function part(head: CardHead, { ask, draw, explain = (error) => [failure(error)], controls }: Plan): Part {
  const content = slot();
  const node = card(head, content.node, box('stack screen-only', controls));
  let last: Report | undefined;
  let asked: Promise<Addition | undefined> = Promise.resolve(undefined);
  const show = async (report: Report | undefined = last): Promise<void> => {
    if (!report) return;
    [last, asked] = [report, ask(report)];
    const drawn = (found?: Addition): Child[] => (found ? [...draw(found, report), warningList(found.warnings)] : []);
    await content.show(asked.then(drawn, (error: unknown) => (report.signal.aborted ? [loading()] : explain(error))));
    node.classList.toggle('screen-only', content.node.childElementCount === 0);
  };
  const addition = (): Promise<Addition> =>
    asked.then(
      (found) => found ?? { warnings: [] },
      (error: Error) => ({
        warnings: [{ code: 'part-missing', message: `“${head.title}” is missing. ${error.message}` }],
      }),
    );
  return { node, show, addition };
}
