// The report itself: all that prints.
import { box, element, type Child } from '../dom.js';
import { saveCsv } from '../download.js';
import { count, moment, percent, roundPercent } from '../format.js';
import { freshnessBadge, modelTitle } from '../model/names.js';
import { nounOf, overNext, yearly } from '../periods.js';
import type { Warning } from '../types.js';
import { button, card, figures, hint, slot, warningList } from '../widgets.js';
import { breachView } from './breaches.js';
import { assetParts, contributionCard, groupParts, total } from './contributions.js';
import { scenarioCard, type Wish } from './scenarios.js';
import { reportCells } from './sheet.js';
import type { Report } from './types.js';

const PAST_ROWS = 250;

function summary({ model, fileName, risk, format }: Report, tools: Child[]): HTMLElement {
  const {
    book,
    level,
    horizon,
    valueAtRisk,
    expectedShortfall,
    volatility,
    version,
    asOf,
    method = 'parametric',
  } = risk;
  const amounts = book.amounts.map(({ amount }) => amount);
  const [gross, net] = [total(amounts.map(Math.abs)), total(amounts)];
  const perYear = yearly(volatility, horizon, model);
  const span = count(horizon, nounOf(model));
  const facts = [
    `Model ${modelTitle(model)} (${model.name}, version ${version})`,
    `${method} method`,
    `made ${moment(new Date().toJSON())}`,
  ];
  const share =
    book.kind === 'positions' && model.returns !== 'difference'
      ? `, which is ${percent(valueAtRisk / gross)} of its gross exposure`
      : '';
  return card(
    { title: `Risk of ${fileName}${asOf ? ` as of ${asOf}` : ''}`, tools },
    box('actions', hint(facts.join(' · ')), freshnessBadge({ ...model, asOf })),
    box(
      'headline',
      figures([
        [`Value at risk, ${roundPercent(level)}, ${span}`, format(valueAtRisk)],
        [`Expected shortfall, ${span}`, format(expectedShortfall)],
        [`Volatility, ${span}`, format(volatility)],
        perYear !== undefined && ['Volatility, yearly', format(perYear)],
      ]),
    ),
    element(
      'p',
      {},
      `There is a ${roundPercent(1 - level)} chance that the book loses more than ${format(valueAtRisk)} ${overNext(horizon, model)}${share}. If it does, the loss averages ${format(expectedShortfall)}.`,
    ),
    box(
      'minor',
      figures([
        ['Assets held', `${amounts.filter((amount) => amount !== 0).length.toLocaleString('en-US')}`],
        ['Gross exposure', format(gross)],
        ['Net exposure', format(net)],
        ['Cash, without risk', format(book.cash)],
      ]),
    ),
  );
}

export function reportView(report: Report, wishes: Wish[]): Child[] {
  const { model, risk, ask } = report;
  const assets = assetParts(risk);
  const looking = ask({ pastRows: PAST_ROWS });
  const past = looking.then(
    (answer) => answer.past,
    () => undefined,
  );
  const breaches = slot();
  breaches.show(
    looking.then((answer) => [...(answer.past ? breachView(report, answer.past) : []), warningList(answer.warnings)]),
  );
  const scenarios = scenarioCard(report, assets, past, wishes);

  const download = async (): Promise<void> => {
    const lacking = (part: string, error: unknown): Warning[] => [
      { code: 'part-missing', message: `The ${part} are missing. ${(error as Error).message}` },
    ];
    const played = await scenarios
      .played()
      .catch((error: unknown) => ({ results: [], warnings: lacking('scenarios', error) }));
    const ofPast = await looking.then(
      ({ warnings }) => warnings,
      (error: unknown) => lacking('past breaches', error),
    );
    const cells = reportCells(report, assets, played.results, await past, [
      ...risk.warnings,
      ...played.warnings,
      ...ofPast,
    ]);
    saveCsv(['risk', model.alias, risk.asOf?.slice(0, 10)].filter(Boolean).join('-'), cells, {
      bom: true,
      quoted_string: true,
    });
  };
  const printWhole = async (): Promise<void> => {
    await scenarios.played().catch(() => undefined);
    // The chart is drawn in the frame after its data come.
    requestAnimationFrame(() => setTimeout(() => print()));
  };
  const notes = risk.book.notes.map((note) => element('li', {}, note));
  return [
    summary(report, [button('Print', printWhole, 'small'), button('Download CSV', download, 'small')]),
    warningList(risk.warnings, Infinity),
    contributionCard(report, 'Group', groupParts(assets)),
    contributionCard(report, 'Asset', assets),
    scenarios.node,
    card({ title: 'Past breaches' }, breaches.node),
    notes.length > 0 && card({ title: 'How the file was read' }, element('ul', { className: 'notes' }, ...notes)),
  ];
}
