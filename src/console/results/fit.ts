// What every fit shows, whatever its model. It is a record: nothing of a later version of the model appears.
import { ApiError, get, listEstimators } from '../api.js';
import { positions } from '../charts/chart.js';
import { box, type Child } from '../dom.js';
import { csvButton, matrixCells } from '../download.js';
import { duration, number } from '../format.js';
import { modelAddress, modelTitle } from '../model/names.js';
import { unitsOf, type Rhythm } from '../periods.js';
import type { FitResult, Model } from '../types.js';
import { badge, card, figures, linkButton, warningList } from '../widgets.js';
import { correlationCard, matrixCorrelation } from './correlation.js';
import { familyCards } from './families.js';
import { meanVolatility, pathsCard, volatilityTable } from './volatility.js';
import { weightsCard } from './weights.js';
import { valueList } from './values.js';

const MOST_DRAWN = 1000;

function headline(
  { assets, rows, asOf, forecast, logLikelihood, diagnostics }: FitResult,
  rhythm: Rhythm,
): HTMLElement {
  return box(
    'card',
    figures([
      ['Assets', number(assets.length)],
      ['Rows', number(rows)],
      ['As of', asOf ?? 'undated'],
      ...meanVolatility(forecast, rhythm),
      ['Log likelihood', number(logLikelihood)],
      ['Computed in', duration(diagnostics.seconds)],
      ['Convergence', diagnostics.converged ? badge('converged', 'good') : badge('not converged', 'bad')],
    ]),
  );
}

function whereNext(model: Model | undefined): HTMLElement {
  if (!model) return box('notice', 'The model has expired or was deleted, and its weights and paths went with it.');
  const { version, asOf } = model;
  const text =
    version === 1
      ? `The model ${modelTitle(model)} is ready for new rows and risk reports.`
      : `This page shows the fit alone. The model ${modelTitle(model)} is now at version ${version}${asOf ? `, as of ${asOf}` : ''}.`;
  return box('notice spread', text, linkButton('Open the model', modelAddress(model)));
}

export async function fitView(result: FitResult, tools: HTMLElement, left: AbortSignal): Promise<Child[]> {
  const { modelId, assets, forecast, parameters, diagnostics } = result;
  const estimator = (await listEstimators()).find(({ name }) => name === result.model.name);
  const model = await get<Model>(`v1/models/${modelId}`, left).catch((error: unknown) => {
    if (error instanceof ApiError && error.status === 404) return undefined;
    throw error;
  });
  const unchanged = model?.version === 1 && model;
  const warnings = [...result.warnings, ...((unchanged && model.warnings) || [])];
  const rhythm = model ?? unitsOf(result);
  const { covariance, horizon } = forecast;
  const { node: correlations, order } =
    covariance && assets.length <= MOST_DRAWN
      ? matrixCorrelation(assets, covariance, horizon, rhythm)
      : { node: unchanged && correlationCard(model, horizon, left), order: positions(assets.length) };
  const options = valueList({ ...result.model, modelId }, { schema: estimator?.options });
  if (covariance)
    tools.prepend(csvButton('covariance', () => matrixCells(assets, assets, covariance), 'Covariance CSV'));
  return [
    whereNext(model),
    headline(result, rhythm),
    warningList(warnings),
    box('cards', correlations, unchanged && weightsCard(model, horizon, left, warnings)),
    volatilityTable(result, forecast, rhythm),
    unchanged && estimator?.dynamic && pathsCard(model, left),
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
