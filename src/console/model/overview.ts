// Every figure here is asked of one version, so an update meanwhile cannot mix two.
import { get, listEstimators } from '../api.js';
import { box, type Child } from '../dom.js';
import { number } from '../format.js';
import { calibrationCard } from '../results/calibration.js';
import { correlationCard } from '../results/correlation.js';
import { valueList } from '../results/values.js';
import { meanVolatility, pathsCard, volatilityTable } from '../results/volatility.js';
import { weightsCard } from '../results/weights.js';
import type { Model, Warning } from '../types.js';
import { card, figures, warningList } from '../widgets.js';

export async function overviewTab(model: Model, left: AbortSignal): Promise<Child[]> {
  const { id, assets, rows, fittedRows, refitEvery, version, warnings: open = [] } = model;
  const [{ volatility, warnings = [] }, estimators] = await Promise.all([
    get<{ volatility: number[]; warnings?: Warning[] }>(
      `v1/models/${id}/forecast?form=volatility&version=${version}`,
      left,
    ),
    listEstimators(),
  ]);
  const estimator = estimators.find(({ name }) => name === model.name);
  const unsaid = warnings.filter(({ code }) => !open.some((said) => said.code === code));
  const forecast = { horizon: 1, volatility };
  const headline = figures([
    ['Assets', number(assets.length)],
    ['Rows', number(rows)],
    ['Rows since the last fit', number(rows - (fittedRows ?? NaN))],
    ...meanVolatility(forecast, model),
  ]);
  const settings = { ...model.model, modelId: id, ...(refitEvery && { refitEvery }) };
  return [
    box('card', headline),
    warningList(unsaid),
    box('cards', correlationCard(model, 1, left), weightsCard(model, 1, left, [...open, ...warnings])),
    volatilityTable(model, forecast, model),
    calibrationCard(model.calibration, model),
    estimator?.dynamic && pathsCard(model, left),
    box(
      'cards details',
      card({ title: 'Parameters' }, valueList(model.parameters ?? {}, { schema: estimator?.parameters, assets })),
      card({ title: 'Model', caption: estimator?.summary }, valueList(settings, { schema: estimator?.options })),
    ),
  ];
}
