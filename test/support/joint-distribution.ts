// Geweke's (2004) test of a posterior sampler. Parameters and data can be drawn jointly in two ways: from the prior and
// then the model, or by alternating the sampler with fresh data. They agree only if every conditional is right.
import { diagnoseChains } from '../../src/numerics/chain-diagnostics.js';
import { mean, range } from '../../src/numerics/vector.js';

export interface JointModel<Parameters, Data> {
  drawPrior(): Parameters;
  drawData(parameters: Parameters): Data;
  step(parameters: Parameters, data: Data, iteration: number): Parameters;
  statistics(parameters: Parameters, data: Data): Record<string, number>;
}

/**
 * The same question without a long chain: a few steps from a joint draw must leave a joint draw, however slowly they mix.
 * Returns the statistics whose mean change lies over four standard errors from zero.
 */
export function driftingStatistics<Parameters, Data>(
  model: JointModel<Parameters, Data>,
  draws: number,
  steps: number,
) {
  const changes = range(draws).map(() => {
    let parameters = model.drawPrior();
    const data = model.drawData(parameters);
    const before = model.statistics(parameters, data);
    for (const iteration of range(steps)) parameters = model.step(parameters, data, iteration);
    const after = model.statistics(parameters, data);
    return Object.fromEntries(Object.keys(before).map((name) => [name, after[name] - before[name]]));
  });
  const distances = Object.keys(changes[0]).map((name) => {
    const own = changes.map((change) => change[name]);
    return [name, mean(own) / Math.sqrt(mean(own.map((value) => value * value)) / draws)] as const;
  });
  return Object.fromEntries(distances.filter(([, distance]) => !(Math.abs(distance) < 4)));
}

/** The statistics whose two means lie over four standard errors apart, with those distances. */
export function jointDisagreements<Parameters, Data>(model: JointModel<Parameters, Data>, draws: number) {
  const direct = range(draws).map(() => {
    const parameters = model.drawPrior();
    return model.statistics(parameters, model.drawData(parameters));
  });
  let parameters = model.drawPrior();
  const chained = range(draws).map((iteration) => {
    const data = model.drawData(parameters);
    parameters = model.step(parameters, data, iteration);
    return model.statistics(parameters, data);
  });
  const distances = Object.keys(direct[0]).map((name) => {
    const [a, b] = [direct, chained].map((rows) => Float64Array.from(rows, (row) => row[name]));
    const centre = mean(a);
    const variance = mean(a.map((value) => (value - centre) ** 2));
    const { effectiveSampleSize } = diagnoseChains([b]);
    // A chain that hardly moves would pass by its wide standard error, so it gets no such credit.
    const error = Math.sqrt(variance / draws + variance / Math.max(effectiveSampleSize, draws / 100));
    return [name, (mean(b) - centre) / error] as const;
  });
  return Object.fromEntries(distances.filter(([, distance]) => !(Math.abs(distance) < 4)));
}
