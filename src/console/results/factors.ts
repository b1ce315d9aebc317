import { positions } from '../charts/chart.js';
import { heatMap, heatMapHeight } from '../charts/heat-map.js';
import { lineChart, timeAxis } from '../charts/lines.js';
import type { Child } from '../dom.js';
import { csvButton, matrixCells } from '../download.js';
import { coefficient, fixed } from '../format.js';
import type { FitResult, Rows } from '../types.js';
import { card, choiceCard, hint } from '../widgets.js';

interface Factors {
  loadings?: Rows;
  inclusionProbabilities?: Rows;
  varianceShares?: { factors: Rows };
  founders?: string[];
  factorScores?: { firstRow: number; dates: string[] | null; values: Rows };
}

const factorName = (k: number): string => `Factor ${k + 1}`;

/** Groups the assets by the factor on which they load most, leaving aside a first factor that leads for most. */
function groupOrder(loadings: Rows): number[] {
  const sizes = loadings.map((row) => row.map(Math.abs));
  const leaderFrom = (first: number): number[] => sizes.map((row) => row.indexOf(Math.max(...row.slice(first)), first));
  const market = sizes[0].length > 1 && leaderFrom(0).filter((k) => k === 0).length > sizes.length / 2;
  const leader = leaderFrom(Number(market));
  return positions(sizes.length).sort((a, b) => leader[a] - leader[b] || sizes[b][leader[b]] - sizes[a][leader[a]]);
}

export function loadingsCard({ assets, parameters }: FitResult<Factors>): Child {
  const { loadings, inclusionProbabilities, varianceShares } = parameters;
  if (!loadings) return null;
  if (loadings[0].length === 0) return card({ title: 'Loadings' }, hint('The model has no factor.'));
  const order = groupOrder(loadings);
  const [rows, columns] = [order.map((i) => assets[i]), positions(loadings[0].length).map(factorName)];
  const views = [
    { quantity: 'Loading', values: loadings, format: coefficient },
    { quantity: 'Inclusion probability', values: inclusionProbabilities, format: fixed, limit: 1 },
    { quantity: 'Share of variance', values: varianceShares?.factors, format: fixed },
  ].filter(({ values }) => values);
  const head = {
    title: 'Loadings',
    caption: 'In the unit of the returns, for factors of variance 1. Assets are grouped by factor.',
    tools: [csvButton('loadings', () => matrixCells(assets, columns, loadings))],
  };
  const names = views.map(({ quantity }) => quantity);
  return choiceCard(head, 'Quantity shown', names, (index) => {
    const { values = [], ...look } = views[index];
    return [heatMap({ ...look, rows, columns, values: order.map((i) => values[i]) })];
  });
}

export function factorScoreCard({ assets, parameters: { factorScores, founders = [] } }: FitResult<Factors>): Child {
  if (!factorScores?.values[0]?.length) return null;
  const { firstRow, dates, values } = factorScores;
  const axis = timeAxis({ dates, rows: values.map((_, t) => firstRow + t + 1) });
  const height = heatMapHeight(assets.length);
  const names = positions(values[0].length).map(factorName);
  return choiceCard({ title: 'Factor scores' }, 'Factor shown', names, (k) => [
    hint('Posterior means.', founders[k] && ` ${founders[k]} defines this factor.`),
    lineChart({ quantity: 'Score', ...axis, lines: [{ name: names[k], values: values.map((row) => row[k]) }], height }),
  ]);
}
