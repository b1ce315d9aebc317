import { say } from '../../core/advice.js';
import { get, send } from '../api.js';
import { colourAt, swatch } from '../charts/chart.js';
import { box, element, type Child } from '../dom.js';
import { save } from '../download.js';
import { count, fixed, number, percent, pValue } from '../format.js';
import { aloneAt, hasOwnUnit, nounOf, overNext, rhythmOfDates, unitsOf, yearly, type Rhythm } from '../periods.js';
import type { BacktestResult, ScoredModel } from '../types.js';
import { differingOptions } from '../variants.js';
import { badge, button, card, disclosure, failure, figures, hint, table, warningList } from '../widgets.js';
import { seriesCards, type Series } from './backtest-series.js';
import { trafficLight } from './calibration.js';
import { valueList } from './values.js';
import { LOSSES, verdict } from './verdict.js';

function leagueTable(result: BacktestResult, ranked: ScoredModel[], rhythm: Rhythm): HTMLElement {
  const { confidenceSet, equalWeights, periodsPerYear } = result;
  const held = result.cumulative ? result.horizon : 1;
  const inUnit = (value: number | null | undefined, digits: number): string =>
    hasOwnUnit(rhythm) ? number(value) : percent(value, digits);
  const rate = (volatility?: number): string =>
    inUnit(volatility && !periodsPerYear ? (yearly(volatility, held, rhythm) ?? volatility) : volatility, 3);
  const options = differingOptions(ranked.map(({ model }) => model));
  // A label that the service has numbered does not say what sets the model apart.
  const aside = (place: number): Child =>
    ranked[place].label.replace(/-\d+$/, '') === ranked[place].model.name && options[place] && hint(options[place]);
  const span = periodsPerYear || rhythm.periodsPerYear ? 'yearly' : `over ${count(held, nounOf(rhythm))}`;
  const chances = new Map(confidenceSet.pValues.map((entry) => [entry.label, entry.pValue]));
  const rows = ranked.map(({ label, inConfidenceSet, logScore, gaussianLogScore, minVariance }, place): Child[] => [
    box('', element('strong', {}, swatch(colourAt(place)), label), aside(place)),
    inConfidenceSet ? badge('in the set', 'good') : badge('out', 'plain'),
    pValue(chances.get(label)),
    fixed(logScore, 3),
    fixed(gaussianLogScore, 3),
    rate(minVariance?.volatility),
    percent(minVariance?.turnover, 1),
    inUnit(minVariance?.cumulativeReturn, 1),
  ]);
  const { volatility, turnover, cumulativeReturn } = equalWeights;
  const naive = [rate(volatility), percent(turnover, 1), inUnit(cumulativeReturn, 1)];
  const level = `${number(100 * confidenceSet.level)}%`;
  const head = ['Model', `${level} confidence set`, 'p-value', 'Log score', 'Gaussian log score'];
  const holdings = [`Volatility, ${span}`, 'Turnover', 'Cumulative return'];
  const caption =
    `Best log score first. The confidence set holds the models that cannot be told from the best by ` +
    `${LOSSES[confidenceSet.loss]}. The last three columns are of each model’s minimum-variance portfolio.`;
  const cells = [...rows, ['Equal weights', '', '', '', '', ...naive]];
  return card({ title: 'League table', caption }, table('League table', [...head, ...holdings], cells, 2));
}

function calibrationTable(ranked: ScoredModel[]): Child {
  const rows = ranked.flatMap(({ label, minVariance, books = [] }) =>
    [{ ...minVariance, label: 'Minimum variance' }, ...books]
      .filter(({ bias }) => bias !== undefined)
      .map((book) => [
        label,
        book.label,
        fixed(book.bias, 2),
        percent(book.valueAtRisk?.rate),
        trafficLight(book.valueAtRisk?.trafficLight),
        pValue(book.valueAtRisk?.kupiec.pValue),
        pValue(book.expectedShortfall?.pValue),
      ]),
  );
  const title = 'Stated and realised risk';
  const head = ['Model', 'Portfolio', 'Bias', 'Breaches', 'Traffic light', 'Kupiec p-value', 'Shortfall p-value'];
  const caption = 'Bias is realised over stated volatility. One is right; above one, risk was understated.';
  return rows.length > 0 && card({ title, caption }, table(title, head, rows, 2));
}

function pairTable({ dieboldMariano: { pairs } }: BacktestResult): Child {
  const rows = pairs.map((pair) => [
    pair.first,
    pair.second,
    number(pair.meanDifference),
    fixed(pair.statistic),
    pValue(pair.pValue),
  ]);
  const head = ['First', 'Second', 'First’s loss less second’s', 'Statistic', 'p-value'];
  return rows.length > 0 && disclosure('Diebold–Mariano tests', table('Diebold–Mariano tests', head, rows, 2));
}

export async function backtestView(
  id: string,
  result: BacktestResult,
  tools: HTMLElement,
  left: AbortSignal,
): Promise<Child[]> {
  const { assets, forecasts, refits, firstDate, lastDate, horizon, models, warnings } = result;
  const series = await get<Series>(`v1/jobs/${id}/series`, left);
  // Among prices, yields are left out of the portfolios.
  const rhythm = { ...rhythmOfDates(series.dates), returns: unitsOf(result).returns };
  const ranked = models.filter(({ error }) => !error).sort((a, b) => (b.logScore ?? 0) - (a.logScore ?? 0));
  const own = models.flatMap(({ label, warnings: list }) =>
    list.map(({ code, message }) => ({ code, message: `${JSON.stringify(label)}: ${message}` })),
  );
  const download = (): Promise<void> =>
    send(`v1/jobs/${id}/series?format=csv`)
      .then(async (response) => save('series.csv', await response.blob()))
      .catch((error: unknown) => tools.append(failure(error)));
  tools.prepend(button('Series CSV', download, 'small'));
  const headline = figures([
    ['Assets', number(assets.length)],
    ['Forecasts', number(forecasts)],
    ['From', firstDate ?? 'undated'],
    ['To', lastDate ?? 'undated'],
    ['Each forecast is', result.cumulative ? overNext(horizon, rhythm) : `for ${aloneAt(horizon, rhythm)}`],
    ...(result.window ? [['Window', number(result.window)] as [string, string]] : []),
    ['Fits of each model', number(refits)],
  ]);
  const details = models.map(({ label, warnings: _, ...rest }) => disclosure(label, valueList(rest)));
  return [
    box('card', element('p', { className: 'verdict' }, verdict(result)), headline),
    ...models.map(
      ({ label, error }) => error && failure(say`${label} failed: ${{ message: error.detail, advice: error.advice }}`),
    ),
    leagueTable(result, ranked, rhythm),
    warningList([...warnings, ...own]),
    calibrationTable(ranked),
    ranked.length > 0 && box('cards', ...seriesCards(series, ranked, rhythm)),
    card({ title: 'Details' }, pairTable(result), ...details),
  ];
}
