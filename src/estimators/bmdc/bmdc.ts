// Wu, Hernández-Lobato and Ghahramani (2013), "Dynamic covariance models for multivariate financial time series".
import { z } from 'zod';
import type { Context, Task } from '../../core/context.js';
import type { Shape } from '../../core/panel.js';
import { tryCholesky } from '../../numerics/cholesky.js';
import {
  buildMatrix,
  combine,
  diagonal,
  rowView,
  sliceRows,
  toCorrelation,
  type Matrix,
} from '../../numerics/matrix.js';
import { gram } from '../../numerics/product.js';
import { clamp, logSumExp, mean, range, sum } from '../../numerics/vector.js';
import type { Cost, Estimator, Fit, Sample } from '../contract/estimator.js';
import { distributionOption } from '../contract/schemas.js';
import { advanceAuxiliary } from './auxiliary.js';
import { layoutOf, type Cloud, type Prior } from './cloud.js';
import { drawMixture, forecastMixture, predictiveMixture, type BmdcState } from './mixture.js';
import { describeBands, drawParameters, drawsPerFilter, pathRows, pathsSchema } from './paths.js';
import { drawCloud, driftCapFor, openingRows, temperingFor } from './prior.js';
import { advanceTempered } from './tempered.js';
import { bandWarnings, capWarnings, COLLAPSED, collapseWarnings, vagueDriftWarnings } from './warnings.js';

const FILTERS = { tempered: advanceTempered, printed: advanceAuxiliary };

const options = z
  .strictObject({
    method: z
      .enum(['tempered', 'printed'])
      .default('tempered')
      .describe(
        'The filter. That of Wu, Hernández-Lobato and Ghahramani (2013), printed, reports drift sizes that stay near the option drift, whatever the data.',
      ),
    particles: z.int().min(10).max(200_000).default(4000).describe('The number of particles in each filter.'),
    filters: z
      .int()
      .min(1)
      .max(64)
      .optional()
      .describe(
        'Independent filters, run on any workers and pooled with equal weights. Default 1; from 5 assets, up to 3 tempered ones within 12,000 particles.',
      ),
    distribution: distributionOption
      .unwrap()
      .default('student')
      .describe(
        'The distribution of the shocks. With normal, a crash leaves few particles, and the answer varies with the seed.',
      ),
    drift: z
      .number()
      .min(0)
      .max(0.1)
      .default(0.005)
      .describe(
        'The prior standard deviation of the drift sizes at the first row, for assets of unit variance. 0 keeps the parameters constant.',
      ),
    sharedDrift: z
      .number()
      .min(0)
      .max(1)
      .optional()
      .describe(
        'For the tempered filter: the share of each step’s variance that all assets have in common. Default 0.5. With 0 the steps are independent, as the printed filter’s are.',
      ),
    shrinkage: z
      .number()
      .min(0.5)
      .max(1)
      .default(0.95)
      .describe('Liu and West’s a: the share of its drift sizes that a particle keeps each time that it is resampled.'),
    credibleLevel: z.number().min(0.5).max(0.999).default(0.95).describe('The probability within the paths’ bands.'),
  })
  .refine(({ method, sharedDrift }) => method === 'tempered' || !sharedDrift, {
    path: ['sharedDrift'],
    error: 'must be 0 for the printed filter',
  });
type Options = z.output<typeof options>;

/** Among many parameters one cloud wanders, and its forecast with it. Pooled clouds average that out. */
function filtersFor(assets: number, { filters, particles, method }: Options): number {
  return filters ?? (assets < 5 || method === 'printed' ? 1 : clamp(Math.floor(12_000 / particles), 1, 3));
}

interface FilterRun {
  cloud: Cloud;
  logDensities: Float64Array;
  effectiveSizes: Float64Array;
  draws: Float32Array[];
}

const runFilterTask: Task<number, FilterRun, { prior: Prior; rows: Matrix; draws: number }> = {
  name: 'bmdc-filter',
  run(_, { prior, rows, draws }, context) {
    const cloud = drawCloud(prior, context.random.state.slice());
    const points = pathRows(rows.rows);
    const run: FilterRun = {
      cloud,
      logDensities: new Float64Array(rows.rows),
      effectiveSizes: new Float64Array(rows.rows),
      draws: [],
    };
    FILTERS[prior.method](cloud, prior, null, rows, ({ t, logDensity, particles, weights, effectiveSize }) => {
      run.logDensities[t] = logDensity;
      run.effectiveSizes[t] = effectiveSize;
      if (t === points[run.draws.length]) run.draws.push(drawParameters(particles, weights, rows.cols, draws));
      context.progress(t / rows.rows);
    });
    return run;
  },
};

/**
 * The covariance of the first rows, which sets the prior and the filter's units; so later rows change neither.
 * The window doubles while an asset stands nearly still in it, given the others.
 */
function openingCovariance({ returns, covariance: whole }: Sample): Matrix {
  for (let rows = openingRows(returns.cols); rows < returns.rows; rows *= 2) {
    const covariance = gram(sliceRows(returns, 0, rows), 1 / rows);
    if (typeof tryCholesky(combine(1, covariance, -1e-4, whole)) !== 'number') return covariance;
  }
  return gram(returns, 1 / returns.rows);
}

async function fit(sample: Sample, chosen: Options, context: Context): Promise<Fit<Options, BmdcState>> {
  const { returns, dates, scales } = sample;
  const { method, particles, drift, shrinkage, credibleLevel } = chosen;
  const filters = filtersFor(returns.cols, chosen);
  const student = chosen.distribution === 'student';
  const opening = openingCovariance(sample);
  const units = diagonal(opening).map(Math.sqrt);
  const { sharedDrift = method === 'printed' ? 0 : 0.5 } = chosen;
  const largestDrift = method === 'printed' ? undefined : driftCapFor(drift);
  const tempering = { ...temperingFor(returns.cols, particles, shrinkage), sharedDrift, largestDrift };
  const prior = { method, particles, student, drift, shrinkage, ...tempering, covariance: toCorrelation(opening) };
  const rows = buildMatrix(returns.rows, returns.cols, (t, j) => returns.data[t * returns.cols + j] / units[j]);
  const runs = await context.map(runFilterTask, range(filters), { prior, rows, draws: drawsPerFilter(filters) });
  const days = range(rows.rows);
  const logDensities = days.map((t) => logSumExp(runs.map((run) => run.logDensities[t])) - Math.log(filters));
  const effectiveSizes = days.map((t) => sum(runs.map((run) => run.effectiveSizes[t])));
  const points = pathRows(rows.rows);
  const lowest = points.map((t, k) =>
    effectiveSizes.slice(k === 0 ? 0 : points[k - 1] + 1, t + 1).reduce((x, y) => Math.min(x, y)),
  );
  const bands = describeBands(
    runs.map((run) => run.draws),
    units.map((unit, j) => unit * scales[j]),
    credibleLevel,
    student,
  );
  const warnings = [
    ...collapseWarnings(effectiveSizes, dates, prior),
    ...bandWarnings(prior, bands.drift),
    ...vagueDriftWarnings(prior, bands.drift, rows.rows),
  ];
  const state = { prior, units, clouds: runs.map(({ cloud }) => cloud), last: rowView(rows, rows.rows - 1).slice() };
  const collapses = effectiveSizes.filter((size) => size < COLLAPSED).length;
  return {
    state,
    logLikelihood: sum(logDensities) - rows.rows * sum(units.map(Math.log)),
    parameters: {
      paths: { rows: points, dates: dates && points.map((t) => dates[t]), ...bands, effectiveSampleSize: lowest },
      degreesOfFreedom: bands.degreesOfFreedom?.mean.at(-1),
    },
    diagnostics: {
      converged: collapses <= 0.02 * rows.rows && capWarnings(state).length === 0,
      effectiveSampleSize: { lowest: Math.min(...lowest), mean: mean(effectiveSizes), last: effectiveSizes.at(-1) },
    },
    warnings,
    resolved: { filters, sharedDrift },
  };
}

function cost({ rows, assets }: Shape, chosen: Options): Cost {
  const { particles, method } = chosen;
  const filters = filtersFor(assets, chosen);
  const step = (method === 'printed' ? 1 : 1.3) * (1.2e-7 + 6e-9 * assets ** 2 + 1.6e-10 * assets ** 3);
  const cloud = 8 * particles * (layoutOf(assets).width + 8);
  return {
    seconds: 0.05 + filters * particles * rows * step,
    bytes: (3 + 2 * filters) * cloud + 6e5 * assets + 32 * rows * assets,
  };
}

export const bmdc: Estimator<Options, BmdcState> = {
  name: 'bmdc',
  summary: 'Diagonal BEKK whose parameters drift, learned row by row with a particle filter.',
  options,
  parameters: z.strictObject({
    paths: pathsSchema,
    degreesOfFreedom: z.number().optional().describe('The posterior mean after the last row.'),
  }),
  diagnostics: {
    effectiveSampleSize: z
      .strictObject({ lowest: z.number(), mean: z.number(), last: z.number() })
      .describe('Of the particles, over the rows.'),
  },
  scaling: 'per-asset',
  dynamic: true,
  stateVersion: 4,
  // Version 1 knew only the printed filter, version 2 one tempering, and version 3 no shared drift or cap of its own.
  migrate(stored, version) {
    const state = stored as BmdcState;
    if (version === 3) return state;
    const tempering = {
      ownNews: 0.5,
      ownReversion: 0.5,
      stateShrinkage: state.prior.shrinkage,
      inflation: 1,
      jumpRate: 0,
    };
    const prior = { ...state.prior, ...tempering };
    if (version > 1) return { ...state, prior };
    const clouds = state.clouds.map((cloud) => ({ ...cloud, driftScores: new Float64Array(0) }));
    return { ...state, prior: { ...prior, method: 'printed' }, clouds };
  },
  tasks: [runFilterTask as Task],
  backtestDefaults: () => ({ filters: 1 }),
  // C is triangular, and the random steps are dealt out by position.
  orderEquivariant: () => false,
  needs: (assets) => ({ rows: openingRows(assets), fullRank: true }),
  cost,
  fit,
  update(state, row) {
    const data = row.map((value, j) => value / state.units[j]);
    for (const cloud of state.clouds)
      FILTERS[state.prior.method](cloud, state.prior, state.last, { rows: 1, cols: data.length, data });
    state.last = data;
  },
  rewind: (state) => ({
    ...state,
    clouds: state.clouds.map(({ origin }) => drawCloud(state.prior, origin)),
    last: null,
  }),
  forecast: forecastMixture,
  predictive: predictiveMixture,
  drawCovariances: drawMixture,
  doubts: capWarnings,
};
