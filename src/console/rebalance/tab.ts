// From today's positions to a list of trades.
import { tradeSheet } from '../../client/trade-sheet.js';
import { ask, loadForms } from '../api.js';
import { box, fill, type Child } from '../dom.js';
import { saveCsv, stemOf } from '../download.js';
import { bookStep, fromFile, heldBook, type Book, type BookStep } from '../forms/book-step.js';
import { kept } from '../forms/kept.js';
import { liveForm, revealAdvised, settled } from '../forms/live-form.js';
import type { Model, Risk, Schemas, Warning } from '../types.js';
import { button, disclosure, failure, loading, slot } from '../widgets.js';
import { asWeights, mandateForm, type Weighted } from './mandate.js';
import { rebalanceView, type Rebalance } from './trades.js';

export async function rebalanceTab(model: Model, left: AbortSignal, changed: () => Promise<void>): Promise<Child[]> {
  const { positions } = await loadForms();
  const held = heldBook(model, positions);
  const index = kept(`benchmark ${model.id}`, () =>
    bookStep(model, positions, 'Drop a benchmark here, to track it', () => 'index.csv'),
  );
  const mandate = kept(`mandate ${model.id}`, mandateForm);
  const [content, status] = [slot(), box('stack')];
  let shown: Rebalance | undefined;
  let asking: AbortController | undefined;

  async function solve(book: Book, signal: AbortSignal, blame: (step?: BookStep) => void): Promise<Rebalance> {
    await changed();
    const { id, version } = model;
    const warnings: Warning[] = [];
    const weigh = async (step: BookStep, own: Book): Promise<Weighted & { currency?: string }> => {
      blame(step);
      const risk = await own.measure({ version }, signal);
      warnings.push(...fromFile(own, risk.warnings));
      if (risk.currencies) {
        const message = `${own.file.name} is in several currencies. Its weights are right, but the risk of those currencies is in no figure here.`;
        warnings.push({ code: 'currencies-left-out', message });
      }
      return { ...asWeights(risk, model), currency: risk.baseCurrency };
    };
    const [current, tracked] = [await weigh(held, book), index.read()];
    const request = { ...mandate.read(current, tracked && (await weigh(index, tracked))), version };
    blame();
    const { horizon, benchmark } = request;
    const [portfolio, before] = await Promise.all([
      ask<Schemas['Portfolio']>(`v1/models/${id}/portfolio`, request, signal),
      ask<Risk>(`v1/models/${id}/risk`, { weights: current.weights, benchmark, horizon, version }, signal),
    ]);
    const { value, currency } = current;
    // What is also said of the bare weights is about the model, and not about a file.
    const ofFiles = warnings.filter(({ code }) => !before.warnings.some((other) => other.code === code));
    return {
      fileName: book.file.name,
      before,
      portfolio,
      value,
      currency,
      warnings: [...ofFiles, ...portfolio.warnings],
    };
  }

  const download = async (): Promise<void> => {
    if ((await settled()) && shown)
      saveCsv(`trades-${stemOf(shown.fileName)}`, tradeSheet(shown.portfolio, shown.value));
  };
  const printWhole = async (): Promise<void> => void ((await settled()) && shown && print());
  const tools = [button('Print', printWhole, 'small'), button('Download CSV', download, 'small')];

  async function draw(signal: AbortSignal): Promise<Child[]> {
    const book = held.read();
    fill(status, book && !shown && loading('Finding the trades…'));
    shown = undefined;
    if (!book) return [];
    let culprit: BookStep | undefined;
    try {
      shown = await solve(book, signal, (step) => (culprit = step));
      fill(status);
      return rebalanceView(model, shown, tools);
    } catch (error) {
      if (signal.aborted) return [];
      revealAdvised(entry, error);
      fill(status, ...(culprit?.explain(error, model) ?? [failure(error)]));
      return [];
    }
  }
  const run = (): Promise<void> => {
    asking?.abort();
    return content.show(draw(AbortSignal.any([left, (asking = new AbortController()).signal])));
  };
  const entry = liveForm(
    run,
    held.node,
    mandate.node,
    disclosure('Benchmark, costs and more limits', index.node, mandate.more),
  );
  void run();
  return [box('card screen-only', entry, status), content.node];
}
