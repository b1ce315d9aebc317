// Ways in which a portfolio may not be what its request meant.
import { brief } from '../../analysis/portfolio/bounds.js';
import { budgetOf, type Mandate } from '../../analysis/portfolio/mandate.js';
import { distance } from '../../analysis/portfolio/program.js';
import { HIGH_LEVERAGE } from '../../analysis/portfolio/units.js';
import { field, say } from '../../core/advice.js';
import { listNames, warning, warningsWhere, type Warning } from '../../core/errors.js';
import type { Forecast } from '../../estimators/contract/model.js';
import { quantile } from '../../numerics/vector.js';
import { isParity, type PortfolioRequest } from './schemas.js';

export function objectiveCautions(
  request: PortfolioRequest,
  { chosen, assets }: Mandate,
  { volatility }: Forecast,
  { means, weights }: { means: Float64Array; weights: Float64Array },
): Warning[] {
  const { objective, expectedReturns, riskAversion, costs, horizon, groups, limits = [] } = request;
  const seeksReturn = objective === 'mean-variance';
  const noisy = say`The expected returns are estimates from past rows, whose errors these weights magnify. Give your own as ${field('expectedReturns')}.`;
  const none = say`Every expected return is 0, so only risk and costs count. Give your own as ${field('expectedReturns')}.`;
  const ratio = seeksReturn
    ? quantile(
        chosen.map((j) => Math.abs(means[j]) / volatility[j]),
        0.5,
      )
    : 0;
  const large = say`The typical expected return is ${ratio.toPrecision(2)} times its asset’s volatility over the ${field('horizon')} of ${horizon}. They must be fractions over that span, not percentages or yearly rates.`;
  const weigh = isParity(request) ? '' : say` Set ${field('riskAversion')} to weigh them against the variance.`;
  const [gross, budget] = [distance(weights), Math.abs(budgetOf(request) ?? 0) || 1];
  const unlimited = seeksReturn && (request.maxGross ?? request.maxTurnover) === undefined;
  const levered = say`The positions add up to ${brief(gross)}, long and short. Check the unit of the expected returns, or set ${field('maxGross')}.`;
  const grouped = new Set(groups?.map(([asset]) => asset));
  const loose = limits.some(({ group }) => group)
    ? chosen.filter((j) => weights[j] !== 0 && !grouped.has(assets[j]))
    : [];
  const names = loose.map((j) => assets[j]);
  return [
    ...warningsWhere([
      [
        (seeksReturn || objective === 'target-return') && !expectedReturns,
        'estimated-means',
        means.some(Boolean) ? noisy : none,
      ],
      [gross === 0, 'empty-portfolio', 'The best that the limits allow is to hold nothing.'],
      [ratio > 1, 'implausible-unit', large],
      [unlimited && gross > HIGH_LEVERAGE * budget, 'implausible-unit', levered],
      [
        costs !== undefined && !seeksReturn && riskAversion === undefined,
        'costs-not-weighed',
        say`The costs are reported, but had no part in choosing the weights.${weigh}`,
      ],
    ]),
    ...(loose.length > 0
      ? [
          warning(
            'ungrouped-assets',
            `${listNames(names)} are held, but are in no group, so no group’s limit covers them.`,
            names,
          ),
        ]
      : []),
  ];
}
