import { learnDrift, type BmdcTruth } from '../../harness/simulate-bmdc.js';
import { mean, quantile, range } from '../../src/numerics/vector.js';
import type { Findings, Study } from '../lib/study.js';

const ROWS = 2000;
const NAMES = ['a', 'b', 'c'] as const;

interface Setting {
  /** Of a, b and C. */
  sizes: number[];
  options: Record<string, string | number>;
  samples: number;
}

const SETTINGS: Setting[] = [
  { sizes: [0, 0, 0], options: { drift: 0.02, method: 'printed' }, samples: 4 },
  { sizes: [0, 0, 0], options: { drift: 0.02 }, samples: 6 },
  { sizes: [0, 0, 0.01], options: {}, samples: 24 },
  { sizes: [0, 0, 0.01], options: { sharedDrift: 0 }, samples: 12 },
  { sizes: [0.005, 0.005, 0.005], options: {}, samples: 12 },
  { sizes: [0.005, 0.005, 0.005], options: { drift: 0.001, method: 'printed' }, samples: 4 },
];

async function runSetting({ sizes: [a, b, c], options, samples }: Setting): Promise<(string | number)[]> {
  const truth: BmdcTruth = { a: [0.15, 0.35], b: [0.975, 0.9], drift: { a, b, c } };
  const fits: Awaited<ReturnType<typeof learnDrift>>[] = [];
  for (const sample of range(samples)) fits.push(await learnDrift(truth, ROWS, options, 100 + sample));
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
    Object.entries(options)
      .map(([name, value]) => `\`${name}\` ${value}`)
      .join(', ') || 'defaults',
    ...cells,
    `${covered} of ${NAMES.length * samples}`,
    `${Math.round(100 * mean(fits.map(({ aCovered }) => aCovered)))}%`,
    fits.flatMap((fit) => NAMES.filter((name) => !fit.drift[name].covers && !fit.drift[name].doubted)).length,
  ];
}

async function run(): Promise<Findings[]> {
  const rows: Findings['rows'] = [];
  for (const setting of SETTINGS) rows.push(await runSetting(setting));
  const learned = NAMES.map((name) => `Drift of ${name}`);
  return [
    {
      header: ['True drift', 'Options', ...learned, 'Bands that cover', 'Path of a covered', 'Missed unwarned'],
      rows,
    },
  ];
}

export const study: Study = {
  id: 'drift',
  title: 'Known drift, and none, for BMDC',
  method: `Two assets’ parameters take independent steps over ${ROWS.toLocaleString('en')} rows. Drift sizes are in thousandths: the last posterior mean and its 95% band, each the median over the samples. Wherever a band missed, the fit warned.`,
  reading:
    'The tempered filter’s sizes follow the truth, where the printed filter’s stay near `drift`. But 2,000 rows do not tell a drift of 10 thousandths from none: the typical band starts at zero, and its mean is half the truth. Where a itself drifts, its path is covered too seldom.',
  omit: ['Missed unwarned'],
  run,
};
