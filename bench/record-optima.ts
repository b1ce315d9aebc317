// Writes the minima that cvxpy with Clarabel finds for the tests' random programs.
import { writeFileSync } from 'node:fs';
import { PROGRAM_KINDS, randomProgram } from '../harness/random-programs.js';
import { packageFile } from '../src/core/files.js';
import { range } from '../src/numerics/vector.js';
import { solveWithClarabel } from './lib/clarabel.js';

const SEEDS = 50;

const minima = PROGRAM_KINDS.map((kind) => {
  const found = solveWithClarabel(
    range(SEEDS).map((seed) => randomProgram(kind, seed)),
    'exact',
  );
  if (!found) throw new Error('Set COVARIA_BENCH_PYTHON to a Python that has cvxpy and Clarabel.');
  return [kind, found.map(({ minimum }) => Number(minimum.toPrecision(12)))];
});
writeFileSync(packageFile('test/fixtures/clarabel-minima.json'), JSON.stringify(Object.fromEntries(minima)));
