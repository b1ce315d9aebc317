// What every fit shows, whatever its model.
import { listEstimators } from '../api.js';
import { box, type Child } from '../dom.js';
import { csvButton, matrixCells } from '../download.js';
import { duration, number, percent } from '../format.js';
import type { FitResult } from '../types.js';
import { badge, card, figures, warningList } from '../widgets.js';
import { correlationView } from './correlation.js';
import { familyCards } from './families.js';
import { volatilityCard } from './volatility.js';
import { weightsCard } from './weights.js';
import { valueList } from './values.js';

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
  const { covariance } = forecast;
  const { node: correlations, order } = correlationView(result, left);
  const options = valueList({ ...model, modelId: result.modelId }, { schema: estimator?.options });
  if (covariance)
    tools.prepend(csvButton('covariance', () => matrixCells(assets, assets, covariance), 'Covariance CSV'));
  return [
    headline(result),
    warningList(result.warnings),
    box('cards', correlations, weightsCard(result, left)),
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
