// Results for people, and as CSV.
import { assetLines, matrixToCsv, toCsv } from '../core/csv.js';
import type { BacktestResult, CompactFitResult, FitResult, BacktestSeries } from '../index.js';
import { counted } from '../ingest/report.js';
import { fromRows, rowView, toCorrelation } from '../numerics/matrix.js';
import { bold, percent, printable, table } from './text.js';

const MATRIX_ASSETS = 10;
export const LISTED_ASSETS = 30;
/** A summary of more assets leaves out the correlations, so that no matrix is formed for it. */
export const MOST_SUMMARISED = 2000;

type Forecast = { assets: string[]; forecast: FitResult['forecast'] | CompactFitResult['forecast'] };

export function forecastRows({ assets, forecast }: Forecast): string {
  const { volatility } = forecast;
  const more = assets.length > LISTED_ASSETS ? `\n… and ${assets.length - LISTED_ASSETS} more` : '';
  const lead = (i: number): string[] => [assets[i], percent(volatility[i], 3)];
  if (!('covariance' in forecast))
    return (
      table(
        ['asset', 'volatility'],
        assets.slice(0, LISTED_ASSETS).map((_, i) => lead(i)),
      ) + more
    );
  const correlation = toCorrelation(fromRows(forecast.covariance));
  if (assets.length <= MATRIX_ASSETS) {
    const rows = assets.map((_, i) => [
      ...lead(i),
      ...Array.from(rowView(correlation, i), (value, j) => (j < i ? value.toFixed(2) : '')),
    ]);
    const numbered = rows.map(([name, ...rest], i) => [`${String(i + 1).padStart(2)} ${name}`, ...rest.slice(0, -1)]);
    return table(
      ['   asset', 'volatility', ...assets.slice(1).map((_, j) => (j === 0 ? 'correlation with 1' : String(j + 1)))],
      numbered,
    );
  }
  const rows = assets.slice(0, LISTED_ASSETS).map((_, i) => {
    const others = rowView(correlation, i).map((value, j) => (j === i ? 0 : value));
    const closest = others.reduce(
      (best, value, j) => (Math.abs(value) > Math.abs(others[best]) ? j : best),
      i === 0 ? 1 : 0,
    );
    const mean = others.reduce((total, value) => total + value) / (assets.length - 1);
    return [...lead(i), mean.toFixed(2), others[closest].toFixed(2), assets[closest]];
  });
  return table(['asset', 'volatility', 'mean correlation', 'strongest', 'with'], rows) + more;
}

export function fitSummary(
  result: (FitResult | CompactFitResult) & { modelId?: string },
  { save, alias }: { save?: string; alias?: string } = {},
): string {
  const { model, assets, rows, asOf, forecast, logLikelihood, diagnostics, modelId } = result;
  const outcome = diagnostics.converged ? 'Converged' : 'DID NOT CONVERGE';
  return [
    bold(
      `${model.name} on ${counted(rows, 'return')} of ${counted(assets.length, 'asset')}${asOf ? `, to ${asOf}` : ''}`,
    ),
    `${outcome} in ${diagnostics.seconds.toPrecision(2)} s. Log likelihood ${logLikelihood.toFixed(2)}, condition number ${Number(diagnostics.conditionNumber.toPrecision(3))}.`,
    ...(modelId ? [`The server keeps the model as ${alias ?? modelId}.`] : []),
    ...(save ? [`The model is saved as ${printable(save)}.`] : []),
    `\nForecast ${counted(forecast.horizon, 'period')} ahead, per period:\n`,
    forecastRows(result),
    'covariance' in forecast
      ? '\n--csv gives the covariance matrix, and --json the whole result.'
      : '\n--json gives the whole result, and --form says what its forecast holds.',
  ].join('\n');
}

/** A forecast without a matrix gives a line for each asset, whatever is asked for. */
export function fitCsv({ assets, forecast }: Forecast, what: 'covariance' | 'correlation' | 'volatility'): string {
  if (what === 'volatility') return assetLines(assets, { mean: forecast.mean, volatility: forecast.volatility });
  if (!('covariance' in forecast)) return assetLines(assets, forecast);
  const covariance = fromRows(forecast.covariance);
  return matrixToCsv(assets, what === 'covariance' ? covariance : toCorrelation(covariance));
}

/** The best first, and those that failed last. */
function league({ models }: BacktestResult): BacktestResult['models'] {
  return models.toSorted((a, b) => (b.logScore ?? -Number.MAX_VALUE) - (a.logScore ?? -Number.MAX_VALUE));
}

function bookTable(result: BacktestResult): string[] {
  const rows = league(result).flatMap(({ label, books = [] }) =>
    books.map((book) => [
      book.label,
      label,
      book.bias?.toFixed(2) ?? '',
      String(book.valueAtRisk?.observations ?? ''),
      book.valueAtRisk ? `${book.valueAtRisk.breaches} (${percent(book.valueAtRisk.rate)})` : '',
      book.valueAtRisk?.kupiec.pValue.toFixed(3) ?? '',
      book.expectedShortfall?.pValue.toFixed(3) ?? '',
      book.valueAtRisk?.trafficLight ?? '',
    ]),
  );
  const header = ['book', 'model', 'bias', 'tested', 'breaches', 'their p-value', 'shortfall p-value', 'traffic light'];
  return rows.length > 0 ? ['', table(header, rows)] : [];
}

export function backtestSummary(result: BacktestResult): string {
  const { assets, forecasts, refits, firstDate, lastDate, confidenceSet, equalWeights, periodsPerYear } = result;
  const risk = (value?: number): string =>
    result.returns === 'difference' ? (value?.toPrecision(3) ?? '') : percent(value, 3);
  const rows = league(result).map(({ label, error, logScore, minVariance, valueAtRisk, inConfidenceSet }) => [
    label,
    logScore?.toFixed(4) ?? '',
    risk(minVariance?.volatility),
    minVariance?.bias?.toFixed(2) ?? '',
    percent(minVariance?.turnover, 1),
    percent(valueAtRisk?.rate),
    error ? 'failed' : inConfidenceSet ? 'yes' : 'no',
  ]);
  const level = result.models.find(({ valueAtRisk }) => valueAtRisk)?.valueAtRisk?.level;
  return [
    bold(
      `${counted(forecasts, 'forecast')} of ${counted(assets.length, 'asset')}${firstDate ? `, ${firstDate} to ${lastDate}` : ''}, from ${counted(refits, 'fit')} of each model`,
    ),
    '',
    table(['model', 'log score', 'volatility', 'bias', 'turnover', 'breaches', 'among the best'], rows),
    ...bookTable(result),
    '',
    'A higher log score is better. Volatility, bias and turnover are those of the minimum-variance portfolio;',
    `equal weights had a volatility of ${risk(equalWeights.volatility)}${periodsPerYear ? ' a year' : ' a period'}.${level ? ` Breaches of the value at risk should be ${percent(1 - level)}.` : ''}`,
    'Bias is realised over stated volatility: above 1, risk was understated.',
    `"Among the best" is the ${percent(confidenceSet.level, 0)} model confidence set.`,
  ].join('\n');
}

export function backtestCsv(result: BacktestResult): string {
  return toCsv([
    [
      'model',
      'logScore',
      'gaussianLogScore',
      'volatility',
      'turnover',
      'breachRate',
      'inConfidenceSet',
      'error',
      'bias',
    ],
    ...league(result).map(({ label, error, logScore, gaussianLogScore, minVariance, valueAtRisk, inConfidenceSet }) => [
      label,
      logScore,
      gaussianLogScore,
      minVariance?.volatility,
      minVariance?.turnover,
      valueAtRisk?.rate,
      String(inConfidenceSet),
      error?.detail,
      minVariance?.bias ?? undefined,
    ]),
  ]);
}

export function seriesCsv({ dates, columns }: BacktestSeries): string {
  const rows = columns[0].values.map((_, t) => [dates?.[t] ?? t + 1, ...columns.map(({ values }) => values[t])]);
  return toCsv([[dates ? 'date' : 'forecast', ...columns.map(({ name }) => name)], ...rows]);
}
