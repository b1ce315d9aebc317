import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../../harness/processes.js';
import { packageFile } from '../../src/core/files.js';
import { toRows, type Matrix } from '../../src/numerics/matrix.js';
import type { Measurement } from './case.js';

/**
 * Runs an R or Python script from bench/peers on one thread. It gets the path of a headerless CSV of `values`, then
 * `args`, and prints a last line "SECONDS QUALITY". Undefined if the peer is not installed.
 */
export function runPeer(
  name: string,
  script: string,
  values: Matrix,
  ...args: (string | number)[]
): Measurement['peer'] {
  const file = join(scratchFolder(), 'values.csv');
  writeFileSync(file, `${toRows(values).join('\n')}\n`);
  const last = runScript(name, script, file, ...args)?.at(-1);
  if (last === undefined) return undefined;
  const [seconds, ...quality] = last.trim().split(/\s+/);
  return { name, seconds: Number(seconds), quality: quality.join(' ') };
}

/** The lines that a script of bench/peers prints. */
export function runScript(name: string, script: string, ...args: (string | number)[]): string[] | undefined {
  // A pinned OpenBLAS kernel would slow the peer.
  const { OPENBLAS_CORETYPE, OPENBLAS_L2_SIZE, ...inherited } = process.env;
  const env = { ...inherited, OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' };
  const interpreter = script.endsWith('.R') ? 'Rscript' : (process.env.COVARIA_BENCH_PYTHON ?? '/usr/bin/python3');
  const run = spawnSync(interpreter, [packageFile(`bench/peers/${script}`), ...args.map(String)], {
    env,
    encoding: 'utf8',
  });
  if (run.status !== 0) {
    console.error(`${name} did not run: ${run.error?.message ?? run.stderr.trim().split('\n').slice(-2).join(' ')}`);
    return undefined;
  }
  return run.stdout.trim().split('\n');
}
