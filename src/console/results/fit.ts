// What every fit shows, whatever its model.
import { listEstimators } from '../api.js';
import { heatMap } from '../charts/heat-map.js';
import { clusterOrder, correlationOf, reorder } from '../cluster.js';
import { box, type Child } from '../dom.js';
import { csvButton, matrixCells } from '../download.js';
import { count, duration, fixed, number, percent } from '../format.js';
import type { FitResult, Rows } from '../types.js';
import { badge, card, figures, warningList } from '../widgets.js';
import { familyCards } from './families.js';
import { volatilityCard } from './volatility.js';
import { weightsCard } from './weights.js';
import { valueList } from './values.js';

function correlationCard({ assets, forecast }: FitResult, correlation: Rows, order: number[]): HTMLElement {
  const names = order.map((i) => assets[i]);
  const values = reorder(correlation, order);
  return card(
    {
      title: 'Correlation',
      caption: `Forecast ${count(forecast.horizon, 'period')} ahead, with like assets side by side.`,
      tools: [csvButton('correlation', () => matrixCells(assets, assets, correlation))],
    },
    heatMap({ quantity: 'Correlation', rows: names, columns: names, values, limit: 1, format: fixed }),
  );
}

function headline({ assets, rows, asOf, forecast, logLikelihood, diagnostics }: FitResult): HTMLElement {
  const mean = forecast.volatility.reduce((total, value) => total + value) / assets.length;
  return box(
    'card',
    figures([
      ['Assets', number(assets.length)],
      ['Rows', number(rows)],
      ['As of', asOf ?? 'undated'],
      ['Mean forecast volatility', percent(mean)],
      ['Log likelihood', number(logLikelihood)],
      ['Computed in', duration(diagnostics.seconds)],
      ['Convergence', diagnostics.converged ? badge('converged', 'good') : badge('not converged', 'bad')],
    ]),
  );
}

export async function fitView(result: FitResult, tools: HTMLElement, left: AbortSignal): Promise<Child[]> {
  const { assets, forecast, model, parameters, diagnostics } = result;
  const estimator = (await listEstimators()).find(({ name }) => name === model.name);
  const correlation = correlationOf(forecast.covariance);
  const order = clusterOrder(correlation);
  const options = valueList({ ...model, modelId: result.modelId }, { schema: estimator?.options });
  tools.prepend(csvButton('covariance', () => matrixCells(assets, assets, forecast.covariance), 'Covariance CSV'));
  return [
    headline(result),
    warningList(result.warnings),
    box('cards', correlationCard(result, correlation, order), weightsCard(result, left)),
    volatilityCard(result, estimator?.dynamic ?? true, left),
    box('cards', ...familyCards(result, order)),
    box(
      'cards details',
      card({ title: 'Parameters' }, valueList(parameters, { schema: estimator?.parameters, assets })),
      box(
        'stack',
        card({ title: 'Diagnostics' }, valueList(diagnostics)),
        card({ title: 'Model', caption: estimator?.summary }, options),
      ),
    ),
  ];
}
