// Hierarchical risk parity (López de Prado 2016): order the assets by single-linkage clustering of their correlations,
// then halve the list again and again, and share each weight between the halves inversely to their variances.
import type { Covariance } from '../../numerics/covariance.js';
import { rowView } from '../../numerics/matrix.js';
import { residentCopy, residentTimes } from '../../numerics/resident.js';
import { range, sum } from '../../numerics/vector.js';
import { withWorkspace } from '../../numerics/workspace.js';

interface Link {
  ends: [number, number];
  correlation: number;
}

/** Single linkage joins along the tree of highest correlations. Prim's method grows that from one row of Σ at a time. */
function spanningTree(sigma: Covariance): Link[] {
  const deviations = sigma.variances().map(Math.sqrt);
  const nearest = new Int32Array(sigma.size);
  const highest = deviations.map(() => -Infinity);
  const links: Link[] = [];
  withWorkspace(() => {
    const loadings = sigma.factors && residentCopy(sigma.factors.loadings);
    for (let newest = 0, outside = range(sigma.size).slice(1); outside.length > 0;) {
      const row = loadings
        ? withWorkspace(() => residentTimes(loadings, rowView(loadings, newest)).slice())
        : rowView(sigma.dense(), newest);
      let next = outside[0];
      for (const i of outside) {
        const correlation = row[i] / (deviations[i] * deviations[newest]);
        if (correlation > highest[i]) [highest[i], nearest[i]] = [correlation, newest];
        if (highest[i] > highest[next]) next = i;
      }
      links.push({ ends: [nearest[next], next], correlation: highest[next] });
      outside = outside.filter((i) => i !== next);
      newest = next;
    }
  });
  return links;
}

/** The leaves of the dendrogram, with the older of two clusters first. */
function clusterOrder(sigma: Covariance): number[] {
  const clusters = range(sigma.size).map((i) => ({ age: i, members: [i] }));
  spanningTree(sigma)
    .sort((a, b) => b.correlation - a.correlation)
    .forEach(({ ends }, k) => {
      const [first, second] = ends.map((i) => clusters[i]).sort((a, b) => a.age - b.age);
      const joined = { age: sigma.size + k, members: first.members.concat(second.members) };
      for (const i of joined.members) clusters[i] = joined;
    });
  return clusters[0].members;
}

/** Of the assets held inversely to their variances. */
function clusterVariance(sigma: Covariance): number {
  const inverses = sigma.variances().map((variance) => 1 / variance);
  return sigma.varianceOf(inverses) / sum(inverses) ** 2;
}

export function hierarchicalWeights(sigma: Covariance): Float64Array {
  const weights = new Float64Array(sigma.size);
  const share = (assets: number[], weight: number): void => {
    if (assets.length === 1) return void (weights[assets[0]] = weight);
    const halves = [assets.slice(0, assets.length >> 1), assets.slice(assets.length >> 1)];
    const variances = halves.map((half) => clusterVariance(sigma.subset(half)));
    halves.forEach((half, k) => share(half, (weight * variances[1 - k]) / sum(variances)));
  };
  share(clusterOrder(sigma), 1);
  return weights;
}
