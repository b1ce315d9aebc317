import { learnDrift, type BmdcTruth } from '../../harness/simulate-bmdc.js';
import { mean, quantile, range } from '../../src/numerics/vector.js';
import type { Findings, Study } from '../lib/study.js';

const ROWS = 2000;
const SAMPLES = 5;
const NAMES = ['a', 'b', 'c'] as const;

/** The true drift sizes of a, b and C, the option `drift`, and the method. */
const SETTINGS: [number[], number, 'tempered' | 'printed'][] = [
  [[0, 0, 0], 0.02, 'printed'],
  [[0, 0, 0], 0.02, 'tempered'],
  [[0, 0, 0], 0.001, 'tempered'],
  [[0, 0, 0.005], 0.005, 'tempered'],
  [[0.005, 0.005, 0.005], 0.02, 'tempered'],
  [[0.005, 0.005, 0.005], 0.001, 'tempered'],
  [[0.005, 0.005, 0.005], 0.001, 'printed'],
];

async function runSetting([[a, b, c], drift, method]: (typeof SETTINGS)[number]): Promise<(string | number)[]> {
  const truth: BmdcTruth = { a: [0.15, 0.35], b: [0.975, 0.9], drift: { a, b, c } };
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
    [a, b, c].map((size) => 1000 * size).join(', '),
    1000 * drift,
    method,
    ...cells,
    `${covered} of ${NAMES.length * SAMPLES}`,
    `${Math.round(100 * mean(fits.map(({ aCovered }) => aCovered)))}%`,
    mean(fits.map(({ logLikelihood }) => logLikelihood)).toFixed(1),
  ];
}

async function run(): Promise<Findings[]> {
  const rows: Findings['rows'] = [];
  for (const setting of SETTINGS) rows.push(await runSetting(setting));
  const learned = NAMES.map((name) => `Drift of ${name}`);
  return [
    {
      header: ['True drift', '`drift`', '`method`', ...learned, 'Bands that cover', 'Path of a covered', 'log L'],
      rows,
    },
  ];
}

export const study: Study = {
  id: 'drift',
  title: 'Known drift, and none, for BMDC',
  method: `Two unlike assets, which start at (a, b) = (0.15, 0.975) and (0.35, 0.9), over ${ROWS.toLocaleString('en')} rows, with ${SAMPLES} samples for each line and the default 4,000 particles. Drift sizes are in thousandths: the posterior mean after the last row and its 95% band, each the median over the samples. The path of a is judged at every point of both assets’ bands.`,
  reading:
    'The tempered filter’s drift sizes follow the truth in both directions, where the printed filter’s stay near the option, and it gains 30–38 in log L. Its bands cover every true zero, but where all three drift it reports too little, most of all for a and b, and 22 of 30 bands cover. The bands for the path of a are still too narrow, the more so the smaller the option is, so err towards a large `drift`.',
  run,
};
