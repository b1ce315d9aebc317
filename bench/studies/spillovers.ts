import { countSpillovers, type Planting } from '../../harness/simulate-bekk.js';
import { mean, range, sum } from '../../src/numerics/vector.js';
import type { Findings, Study } from '../lib/study.js';

interface Setting extends Partial<Planting> {
  assets: number;
  rows: number;
  count: number;
  samples: number;
}

const PLANTED: Setting[] = [
  { assets: 6, rows: 2000, count: 3, samples: 72 },
  { assets: 6, rows: 2000, count: 3, samples: 6, degreesOfFreedom: 8 },
  { assets: 6, rows: 2000, count: 3, samples: 6, matrix: 'b', weight: 0.06 },
  { assets: 18, rows: 2000, count: 4, samples: 6 },
  { assets: 50, rows: 1000, count: 10, samples: 2 },
  { assets: 100, rows: 1000, count: 20, samples: 1 },
];

const NONE: Setting[] = [
  { assets: 6, rows: 2000, count: 0, samples: 40 },
  { assets: 6, rows: 2000, count: 0, samples: 40, degreesOfFreedom: 5 },
  { assets: 18, rows: 520, count: 0, samples: 15 },
  { assets: 50, rows: 1000, count: 0, samples: 2 },
];

async function runSetting({ rows, samples, ...chosen }: Setting): Promise<(string | number)[]> {
  const planting: Planting = { matrix: 'a', weight: 0.15, ...chosen };
  const { assets, count, matrix, weight, degreesOfFreedom } = planting;
  const outcomes: Awaited<ReturnType<typeof countSpillovers>>[] = [];
  for (const sample of range(samples)) outcomes.push(await countSpillovers(planting, rows, 1000 + sample));
  const weights = outcomes.flatMap(({ found }) => found);
  return [
    `${assets} × ${rows.toLocaleString('en')}`,
    degreesOfFreedom ? `t, ν = ${degreesOfFreedom}` : 'normal',
    count > 0 ? `${count} of ${weight} in ${matrix.toUpperCase()}` : 'none',
    count > 0 ? `${weights.length} of ${count * samples}` : '',
    weights.length > 0 ? mean(weights).toFixed(3) : '',
    sum(outcomes.map(({ falseEdges }) => falseEdges)),
    `${outcomes.filter(({ falseEdges }) => falseEdges > 0).length} of ${samples}`,
    `${outcomes.filter(({ converged }) => converged).length} of ${samples}`,
  ];
}

async function run(): Promise<Findings[]> {
  const rows: Findings['rows'] = [];
  for (const setting of [...PLANTED, ...NONE]) rows.push(await runSetting(setting));
  const found = ['Found', 'Their mean size', 'False edges', 'Samples with one'];
  return [{ header: ['Assets × rows', 'Shocks', 'Planted', ...found, 'Converged'], rows }];
}

export const study: Study = {
  id: 'spillovers',
  title: 'Planted spillovers, and none, for sparse BEKK',
  method:
    'The truth is a BEKK with a = 0.22, b = 0.96 and spillovers at random places, and it is fitted with the defaults. A spillover counts as found only in the right matrix, place and direction.',
  reading: 'Every fit converged. Without spillovers, 2 of 97 samples had a false edge.',
  omit: ['Their mean size', 'Samples with one', 'Converged'],
  run,
};
