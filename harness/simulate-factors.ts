// Panels from a sparse factor model with a known truth.
import type { Panel } from '../src/core/panel.js';
import { buildMatrix, fromRows, multiplyVector, zeros, type Matrix } from '../src/numerics/matrix.js';
import type { Random } from '../src/numerics/random.js';
import { range } from '../src/numerics/vector.js';
import { panelOf } from './simulate.js';

/** x = Bf + ν, with the scores f beside the panel. */
export function simulateFactors(
  rows: number,
  loadings: Matrix,
  noise: ArrayLike<number>,
  random: Random,
): { panel: Panel; scores: Matrix } {
  const scores = range(rows).map(() => random.normals(loadings.cols));
  const values = scores.map((f) =>
    multiplyVector(loadings, f).map((x, g) => x + Math.sqrt(noise[g]) * random.normal()),
  );
  return { panel: panelOf(fromRows(values)), scores: fromRows(scores) };
}

/** How rows differ from independent normals: a Student-t's common scale, each value's own, or a scale that persists. */
export type Tails = 'normal' | 'common' | 'own' | 'clustered';

/** Assets of unit variance, the first `groups` × 5 in groups with correlations of 0.3, and with Student-t tails of ν = 4. */
export function simulateHeavyRows(
  shape: { rows: number; assets: number; groups: number },
  tails: Tails,
  random: Random,
): Panel {
  const { rows, assets, groups } = shape;
  const loadings = buildMatrix(assets, groups, (g, j) => (Math.floor(g / 5) === j ? Math.sqrt(0.3) : 0));
  const noise = range(assets).map((g) => (g < 5 * groups ? 0.7 : 1));
  const { values } = simulateFactors(rows, loadings, noise, random).panel;
  const student = (): number => Math.sqrt(2 / random.chiSquare(4));
  let level = 0;
  const scales = range(rows).map(() => {
    level = 0.98 * level + 0.12 * random.normal();
    return { normal: 1, own: 1, common: student(), clustered: Math.exp(level) }[tails];
  });
  return panelOf(
    buildMatrix(rows, assets, (t, j) => (tails === 'own' ? student() : scales[t]) * values.data[t * assets + j]),
  );
}

/** The variables [from, to) that load on each factor: a main one, three that half overlap it, three that do less. */
export const PATHWAYS = [
  [0, 45],
  [0, 8, 45, 53],
  [8, 16, 53, 61],
  [16, 24, 61, 69],
  [24, 29, 69, 77],
  [29, 34, 77, 85],
  [34, 39, 85, 93],
].map((ends) => range(93).filter((g) => ends.filter((end) => end <= g).length % 2 === 1));

/**
 * After Carvalho (2006, §6.5.1): 100 rows of 200 variables, of which the first 93 load on 7 factors. Loadings are
 * ±0.6 to 1.2, the "zeros" have a standard deviation of 0.02, and noise variances are 0.2 to 0.6. The start is seven
 * variables of the main factor and three that load on none.
 */
export function simulatePathways(random: Random): { panel: Panel; start: string[] } {
  const loadings = zeros(200, PATHWAYS.length);
  loadings.data.set(random.normals(loadings.data.length).map((value) => 0.02 * value));
  PATHWAYS.forEach((variables, j) => {
    for (const g of variables)
      loadings.data[g * loadings.cols + j] = Math.sign(random.normal()) * (0.6 + 0.6 * random.uniform());
  });
  const noise = range(200).map(() => 0.2 + 0.4 * random.uniform());
  const { panel } = simulateFactors(100, loadings, noise, random);
  const start = [
    ...random.permutation(45).slice(0, 7),
    ...random
      .permutation(107)
      .slice(0, 3)
      .map((g) => 93 + g),
  ];
  return { panel, start: start.map((g) => panel.assets[g]) };
}

/**
 * Ten assets of unit variance on a market. The first two share a second factor, on which the third loads a little, so
 * the data hardly say how that factor divides between the two.
 */
export function simulateNearPair(rows: number, random: Random): Panel {
  const loadings = buildMatrix(10, 2, (g, j) => (j === 0 ? 0.6 : ([0.55, 0.55, 0.12][g] ?? 0)));
  const noise = range(10).map((g) => 0.64 - loadings.data[2 * g + 1] ** 2);
  return simulateFactors(rows, loadings, noise, random).panel;
}
