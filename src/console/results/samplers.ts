// Markov chains and particle filters: their traces, and their paths with credible bands.
import { COLOURS } from '../charts/chart.js';
import { lineChart, timeAxis } from '../charts/lines.js';
import type { Child } from '../dom.js';
import { fixed, number } from '../format.js';
import type { FitResult, Rows } from '../types.js';
import { card, choiceCard, hint } from '../widgets.js';

interface Quantity {
  name: string;
  assets: string[];
}

type Band = Record<'mean' | 'lower' | 'upper', number[]>;

/** `rows` count from 0. */
interface Times {
  rows: number[];
  dates: string[] | null;
}

type PairPaths = Times & { series: (Band & { assets: string[] })[] };

interface Sampled {
  posterior?: (Quantity & { mean: number; rHat: number | null; effectiveSampleSize: number })[];
  traces?: { iterations: number[]; series: (Quantity & { chains: Rows })[] };
  correlationPaths?: PairPaths;
  coefficientPaths?: PairPaths;
  paths?: Times &
    Record<'a' | 'b' | 'c', Band[]> & {
      drift: Record<string, Band>;
      degreesOfFreedom?: Band;
      effectiveSampleSize: number[];
    };
}

const nameOf = ({ name, assets }: Quantity): string => (assets.length > 0 ? `${name}: ${assets.join(', ')}` : name);
const axisOf = ({ rows, dates }: Times): ReturnType<typeof timeAxis> =>
  timeAxis({ dates, rows: rows.map((t) => t + 1) });

function bandCard(title: string, caption: string, times: Times, bands: [string, Band][]): HTMLElement {
  const names = bands.map(([name]) => name);
  return choiceCard({ title, caption }, 'Path shown', names, (index) => {
    const [quantity, { mean, lower, upper }] = bands[index];
    const edge = { colour: COLOURS.faint, look: 'dashed' as const };
    const lines = [
      { name: 'Upper bound', values: upper, ...edge },
      { name: 'Posterior mean', values: mean, colour: COLOURS.positive },
      { name: 'Lower bound', values: lower, ...edge },
    ];
    return [lineChart({ quantity, ...axisOf(times), lines })];
  });
}

export function traceCard({ parameters: { traces, posterior = [] } }: FitResult<Sampled>): Child {
  if (!traces?.series.length) return null;
  const names = traces.series.map(nameOf);
  return choiceCard({ title: 'Sampler traces' }, 'Quantity traced', names, (index) => {
    const summary = posterior.find((quantity) => nameOf(quantity) === names[index]);
    const lines = traces.series[index].chains.map((values, chain) => ({ name: `Chain ${chain + 1}`, values }));
    const mixing =
      summary && `R-hat ${fixed(summary.rHat)}, ${Math.floor(summary.effectiveSampleSize)} effective draws`;
    return [
      hint('Thinned draws after the burn-in.', summary && ` Mean ${number(summary.mean)}, ${mixing}.`),
      lineChart({ quantity: names[index], x: traces.iterations, xName: 'Iteration', lines }),
    ];
  });
}

function pairPathCard(title: string, paths: PairPaths | undefined, joiner: string): Child {
  if (!paths?.series.length) return null;
  const bands = paths.series.map((band): [string, Band] => [band.assets.join(joiner), band]);
  return bandCard(title, 'Given the whole sample, with a credible band.', paths, bands);
}

export function pairPathCards({ parameters }: FitResult<Sampled>): Child[] {
  return [
    pairPathCard('Correlation paths', parameters.correlationPaths, ' × '),
    pairPathCard('Coefficient paths (φ)', parameters.coefficientPaths, ' on '),
  ];
}

export function particleCards({ assets, parameters: { paths } }: FitResult<Sampled>): Child[] {
  if (!paths?.drift) return [];
  const bands = (['a', 'b', 'c'] as const).flatMap((name) =>
    paths[name].map((band, j): [string, Band] => [`${name}: ${assets[j]}`, band]),
  );
  for (const [name, band] of Object.entries(paths.drift)) bands.push([`Drift of ${name}`, band]);
  if (paths.degreesOfFreedom) bands.push(['Degrees of freedom', paths.degreesOfFreedom]);
  const quantity = 'Effective sample size';
  const lines = [{ name: quantity, values: paths.effectiveSampleSize }];
  return [
    bandCard('Parameter paths', 'Given the rows so far, with a credible band.', paths, bands),
    card(
      { title: quantity, caption: 'Of the particles: the lowest since the point before.' },
      lineChart({ quantity, ...axisOf(paths), lines, range: { min: 0 }, height: 308 }),
    ),
  ];
}
