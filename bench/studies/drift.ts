import { learnDrift, type BmdcTruth } from '../../harness/simulate-bmdc.js';
import { mean, quantile, range } from '../../src/numerics/vector.js';
import type { Findings, Study } from '../lib/study.js';

const ROWS = 2000;
const SAMPLES = 8;
const NAMES = ['a', 'b', 'c'] as const;

/** The assets, the true drift sizes of a, b and C, the option `drift`, and the method. */
const SETTINGS: [number, number[], number, 'tempered' | 'printed'][] = [
  [2, [0, 0, 0], 0.02, 'printed'],
  [2, [0, 0, 0], 0.02, 'tempered'],
  [2, [0, 0, 0], 0.001, 'tempered'],
  [5, [0, 0, 0], 0.005, 'tempered'],
  [2, [0, 0, 0.01], 0.001, 'tempered'],
  [2, [0.005, 0.005, 0.005], 0.005, 'tempered'],
  [2, [0.005, 0.005, 0.005], 0.001, 'tempered'],
  [2, [0.005, 0.005, 0.005], 0.001, 'printed'],
];

async function runSetting([assets, [a, b, c], drift, method]: (typeof SETTINGS)[number]): Promise<(string | number)[]> {
  const between = (first: number, last: number): number[] =>
    range(assets).map((i) => first + ((last - first) * i) / (assets - 1));
  const truth: BmdcTruth = { a: between(0.15, 0.35), b: between(0.975, 0.9), drift: { a, b, c } };
  const fits: Awaited<ReturnType<typeof learnDrift>>[] = [];
  for (const sample of range(SAMPLES)) fits.push(await learnDrift(truth, ROWS, { drift, method }, 100 + sample));
  const cells = NAMES.map((name) => {
    const [centre, lower, upper] = (['mean', 'lower', 'upper'] as const).map((key) =>
      (
        1000 *
        quantile(
          fits.map((fit) => fit.drift[name][key]),
          0.5,
        )
      ).toFixed(1),
    );
    return `${centre} (${lower}–${upper})`;
  });
  const covered = fits.flatMap((fit) => NAMES.filter((name) => fit.drift[name].covers)).length;
  return [
    assets,
    [a, b, c].map((size) => 1000 * size).join(', '),
    1000 * drift,
    method,
    ...cells,
    `${covered} of ${NAMES.length * SAMPLES}`,
    `${Math.round(100 * mean(fits.map(({ aCovered }) => aCovered)))}%`,
    `${fits.filter(({ warnings }) => warnings.includes('unreliable-bands')).length} of ${SAMPLES}`,
    mean(fits.map(({ logLikelihood }) => logLikelihood)).toFixed(1),
  ];
}

async function run(): Promise<Findings[]> {
  const rows: Findings['rows'] = [];
  for (const setting of SETTINGS) rows.push(await runSetting(setting));
  const learned = NAMES.map((name) => `Drift of ${name}`);
  return [
    {
      header: [
        'Assets',
        'True drift',
        '`drift`',
        '`method`',
        ...learned,
        'Bands that cover',
        'Path of a covered',
        'Warned',
        'log L',
      ],
      rows,
    },
  ];
}

export const study: Study = {
  id: 'drift',
  title: 'Known drift, and none, for BMDC',
  method: `Unlike assets, whose (a, b) start evenly spaced from (0.15, 0.975) to (0.35, 0.9), over ${ROWS.toLocaleString('en')} rows, with ${SAMPLES} samples for each line and the default 4,000 particles. Drift sizes are in thousandths: the posterior mean after the last row and its 95% band, each the median over the samples. The path of a is judged at every point of every asset’s band. The warning counted is \`unreliable-bands\`.`,
  reading:
    'The tempered filter’s drift sizes follow the truth in both directions, whatever the option, where the printed filter’s stay near it. That of a is barely told from zero by 2,000 rows, so read its band. With constant a and b, the bands hold the path of a 92–96% of the time. Where all three drift, the filter reports about half of the drift of b and C, three in four of the sizes’ bands cover, and the path of a is covered 80–89% of the time; 15 of those 16 fits warn. So do 7 of the 24 without drift.',
  run,
};
