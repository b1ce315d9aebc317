import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../../harness/processes.js';
import { scaleOf, type LimitedProgram } from '../../harness/random-programs.js';
import { toPlain } from '../../src/core/plain.js';
import { cholesky } from '../../src/numerics/cholesky.js';
import { runScript } from './peer.js';

export const CLARABEL = 'cvxpy with Clarabel';

/** Each program's minimum, if the peer is installed. It is given the factors, or the matrix already factorised. */
export function solveWithClarabel(
  programs: LimitedProgram[],
  mode: 'exact' | 'timed',
): { seconds: number; minimum: number }[] | undefined {
  const file = join(scratchFolder(), 'programs.json');
  const plain = programs.map((program) => {
    const { sigma, ...rest } = program;
    return toPlain({ ...rest, ...(sigma.factors ?? { root: cholesky(sigma.dense()) }), scale: scaleOf(program) });
  });
  writeFileSync(file, JSON.stringify(plain));
  return runScript(CLARABEL, 'portfolio.py', file, mode)?.map((line) => {
    const [seconds, minimum] = line.split(' ').map(Number);
    return { seconds, minimum };
  });
}
