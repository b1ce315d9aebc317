// The head of a report: its figures, and the totals by which to check it against its file.
import { box, element, type Child } from '../dom.js';
import { count, moment, number, roundPercent } from '../format.js';
import { eventInWords } from '../model/calendar.js';
import { someOf } from '../model/deeds.js';
import { freshnessBadge, modelTitle } from '../model/names.js';
import { nounOf, overNext, yearly } from '../periods.js';
import { card, figures, hint } from '../widgets.js';
import type { Report } from './report.js';

export function summaryCard({ model, fileName, question, risk, format }: Report, tools: Child[]): HTMLElement {
  const { totals, level, horizon, valueAtRisk, expectedShortfall, volatility, version, asOf, baseCurrency } = risk;
  const perYear = yearly(volatility, horizon, model);
  const span = count(horizon, nounOf(model));
  const facts = [
    `Model ${modelTitle(model)} (${model.name}, version ${version})`,
    `${risk.method} method${question.mean === 'zero' ? ', with a mean of zero' : ''}`,
    `made ${moment(new Date().toJSON())}`,
  ];
  return card(
    { title: `Risk of ${fileName}${baseCurrency ? ` in ${baseCurrency}` : ''}${asOf ? ` as of ${asOf}` : ''}`, tools },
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
      `There is a ${roundPercent(1 - level)} chance that the book loses more than ${format(valueAtRisk)} ${overNext(horizon, model)}. If it does, the loss averages ${format(expectedShortfall)}.`,
    ),
    risk.events &&
      hint(
        `The figures allow for ${count(risk.events.length, 'scheduled event')}: ${someOf(risk.events.map(eventInWords))}.`,
      ),
    box(
      'minor',
      figures([
        ['Positions', number(risk.lines.filter(({ asset }) => asset !== undefined).length)],
        ['Long', format(totals.long)],
        ['Short', format(totals.short)],
        ['Cash', format(totals.cash)],
        ['Net value', format(totals.net)],
        ['Gross exposure', format(totals.grossExposure)],
        ['Net exposure', format(totals.netExposure)],
      ]),
    ),
  );
}
