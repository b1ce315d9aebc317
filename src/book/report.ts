// Measures a book, and gives its whole report as data.
import { assessConditioning } from '../analysis/conditioning.js';
import type { Figures } from '../analysis/measurement.js';
import { exposuresOf } from '../analysis/position.js';
import type { Warning } from '../core/errors.js';
import { calibrationOf } from '../live/calibration/report.js';
import type { Source } from '../live/call.js';
import { comingEvents } from '../live/coming-events.js';
import { signWarnings } from '../live/signs.js';
import type { LineRisk, RiskReport } from './answer.js';
import { attributor } from './attribution.js';
import { changeSince } from './baseline.js';
import { againstBenchmark } from './benchmark.js';
import { quotesOf, readBook, requireRisk, totalsOf } from './book.js';
import { bookWarnings } from './cautions.js';
import { asContributions, splitRisk } from './contributions.js';
import { describeFile } from './file-report.js';
import { breakDown, describeGroup, labellerOf, readGroupings, hasGroups } from './groups.js';
import { measure } from './methods.js';
import { pastBreaches } from './past-breaches.js';
import { questionOf, type Question } from './question.js';
import { methodOf, type RiskInput } from './request.js';
import { playScenarios } from './scenarios.js';

/** The report, with typed arrays where its JSON has lists of numbers. */
type Computed = {
  [Field in keyof RiskReport]: RiskReport[Field] | (number[] extends RiskReport[Field] ? Float64Array : never);
};

function describeLines({ book, input }: Question, byLine: readonly Figures[], whole: Figures): LineRisk[] {
  const label = labellerOf(input);
  return book.lines.map((line, k) => {
    const { holding, currency, price, value, exposure } = line;
    const { id, asset, type, tags } = holding;
    const group = hasGroups(input) ? label(line, 'group') : undefined;
    return { id, asset, type, currency, group, tags, price, value, exposure, ...asContributions(byLine[k], whole) };
  });
}

/** `earlier` is the version of the model that a baseline names. `notices` are about the model itself. */
export function reportRisk(input: RiskInput, source: Source, earlier?: Source, notices: Warning[] = []): Computed {
  const { live } = source;
  const { level, horizon } = input;
  const book = readBook(input, quotesOf(live));
  requireRisk(book);
  const file = input.file && describeFile(input.file, book, input);
  const { assets } = live.snapshot;
  const { flat, nested } = readGroupings(book, input);
  const question = questionOf(source, book, input);
  const { model, forecast } = question.market;
  const totals = totalsOf(book.lines, book);
  const exposures = exposuresOf(book.lines, assets.length);
  const compared = input.benchmark && againstBenchmark(input.benchmark, question, totals, exposures);
  const factors = input.factors && attributor(input.factors, question);
  const scenarios = input.scenarios && playScenarios(input.scenarios, question, nested ?? flat);
  const conditioning = assessConditioning(forecast, assets);

  const measured = measure(question);
  const { risk, approximate } = measured;
  const { expectedReturn, volatility, valueAtRisk, expectedShortfall } = risk;
  const { byLine, bySeries, currencies } = splitRisk(book, risk);
  const changed = input.baseline && changeSince(input.baseline, question, { book, valueAtRisk, byLine }, earlier);
  const looked = input.pastRows ? pastBreaches(question, input.pastRows) : undefined;
  const scheduled = comingEvents(model, horizon, book.held);
  const remarks = [conditioning, file, measured, scheduled, compared, factors, changed, scenarios, looked];
  return {
    ...{ assets, level, horizon, baseCurrency: book.baseCurrency, totals },
    ...{ expectedReturn, volatility, valueAtRisk, expectedShortfall },
    contributions: bySeries.volatility,
    valueAtRiskContributions: bySeries.valueAtRisk,
    expectedShortfallContributions: bySeries.expectedShortfall,
    marginalValueAtRisk: input.marginal ? risk.marginal() : undefined,
    method: methodOf(input),
    outcomes: risk.sample?.outcomes,
    standardError: risk.sample?.standardError,
    ...compared?.relative,
    lines: input.holdings ? describeLines(question, byLine, risk) : undefined,
    groups: flat?.map((group) => describeGroup(group, book, byLine, risk)),
    breakdown: nested && breakDown(nested, book, byLine, measured),
    currencies: currencies.length > 0 ? currencies : undefined,
    attribution: factors?.attribute(exposures, volatility),
    activeAttribution: compared && factors?.attribute(compared.active, compared.relative.trackingError),
    change: changed?.change,
    events: scheduled.events,
    scenarios: scenarios?.results,
    past: looked?.past,
    calibration: calibrationOf(live),
    book: file?.book,
    ...{ approximate, conditionNumber: conditioning.conditionNumber, version: live.version, asOf: live.asOf },
    warnings: [
      ...remarks.flatMap((part) => part?.warnings ?? []),
      ...bookWarnings(question, risk, bySeries.volatility, exposures),
      ...notices,
      ...signWarnings(live, model, horizon > 1, book.held),
    ],
  };
}
